"""Runs tasks in chunks: here, in local processes, or on any executor.

Every way goes through `_work`, so the results are the same. A worker is sent the job, with its
cycles and files, only when it answers that it has none; that covers workers that join later too.
"""

import os
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Future,
    wait,
)
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from evsim.allocator import keep_freed_memory
from evsim.errors import EvsimError
from evsim.studies.batch.cluster import Roll
from evsim.studies.batch.progress import Executor, Monitor, Where
from evsim.version import VERSION

# Long enough to hide the cost of sending a chunk, short enough for progress and Ctrl-C.
_CHUNK_SECONDS = 0.25
_MOST_LOSSES = 3
_MOST_PROCESSES = 61  # on Windows
_WORKERS_IF_UNKNOWN = 32
_KEPT_JOBS = 4
_PATIENCE_SECONDS = 2.0

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_Job = Callable[[Any], Any]
_jobs: dict[str, _Job] = {}
_jobs_lock = threading.Lock()


class _Outcome(NamedTuple):
    answers: list[Any]
    seconds: float


class Workers(Generic[Task, Answer]):
    """Made by `working`."""

    def __init__(
        self,
        job: Callable[[Task], Answer],
        count: int,
        executor: Executor | None,
        monitor: Monitor,
        own: ExitStack,
    ) -> None:
        self._job, self._count, self._executor = job, count, executor
        self._monitor, self._own = monitor, own
        self._token = os.urandom(16).hex()
        self._chunk_size = 1
        own.callback(_jobs.pop, self._token, None)

    def run(self, tasks: Mapping[int, Task]) -> Iterator[dict[int, Answer]]:
        """The answers to the tasks by their numbers, a chunk at a time, in any order."""
        left = dict(tasks)
        losses: Counter[int] = Counter()
        while left:
            try:
                here = self._executor is None and min(self._count, len(tasks)) == 1
                for finished in self._here(left) if here else self._elsewhere(left):
                    for number in finished:
                        del left[number]
                    yield finished
            except BrokenExecutor:
                losses[len(left)] += 1
                self._recover(losses[len(left)])

    def _here(self, tasks: Mapping[int, Task]) -> Iterator[dict[int, Answer]]:
        waiting = deque(tasks)
        while waiting:
            chunk = self._next_chunk(waiting)
            yield self._accept(chunk, _timed(self._job, [tasks[number] for number in chunk]))

    def _elsewhere(self, tasks: Mapping[int, Task]) -> Iterator[dict[int, Answer]]:
        executor = self._executor = self._executor or self._start_processes()
        waiting = deque(tasks)
        running: dict[Future[_Outcome | None], list[int]] = {}
        failures: Counter[int] = Counter()
        roll = Roll(executor, self._monitor)

        def submit(chunk: list[int], job: _Job | None) -> None:
            sent = [tasks[number] for number in chunk]
            # As one opaque callable, or Dask would search the tasks for tasks of its own.
            call = partial(_work, VERSION, self._token, job, sent)
            with _explained():
                running[executor.submit(call)] = chunk

        try:
            while waiting or running:
                while waiting and len(running) < 2 * self._count:
                    submit(self._next_chunk(waiting), None)
                done = wait(running, _PATIENCE_SECONDS, FIRST_COMPLETED).done
                with _explained():
                    roll.call(progressed=bool(done))
                for future in done:
                    chunk = running.pop(future)
                    with _explained():
                        outcome = None if _may_retry(future, chunk, failures) else future.result()
                    if outcome is None:
                        submit(chunk, self._job)
                    else:
                        yield self._accept(chunk, outcome)
        finally:
            for future in running:
                future.cancel()

    def _next_chunk(self, waiting: deque[int]) -> list[int]:
        """Chunks shrink towards the end, so that all workers finish together."""
        size = min(self._chunk_size, len(waiting) // (2 * self._count) + 1)
        return [waiting.popleft() for _ in range(size)]

    def _accept(self, chunk: Sequence[int], outcome: _Outcome) -> dict[int, Answer]:
        fitting = int(len(chunk) * _CHUNK_SECONDS / max(outcome.seconds, 1e-6))
        self._chunk_size = max(1, min(fitting, 2 * self._chunk_size, 200))
        return dict(zip(chunk, outcome.answers, strict=True))

    def _start_processes(self) -> Executor:
        from concurrent.futures import ProcessPoolExecutor

        pool = ProcessPoolExecutor(self._count, initializer=_become_worker)
        # Not with cancel_futures, which can hang after a task that could not be pickled.
        self._own.callback(pool.shutdown)
        return pool

    def _recover(self, losses_without_progress: int) -> None:
        if losses_without_progress >= _MOST_LOSSES:
            raise EvsimError(
                "the worker processes keep dying. Memory may be short (use fewer jobs), a plug-in "
                "may crash, or a script may lack `if __name__ == '__main__':` round its call."
            ) from None
        self._monitor.note("a worker process was lost. New local processes take over its work.")
        self._count = min(self._count, _cores())
        self._executor = self._start_processes()


@contextmanager
def working(job: Callable[[Task], Answer], where: Where) -> Iterator[Workers[Task, Answer]]:
    jobs, executor, monitor = where
    if jobs is not None and jobs < 1:
        raise EvsimError(f"jobs must be 1 or more, not {jobs}. Leave it out to use every core.")
    if hasattr(executor, "get_executor"):  # a Dask client, whose own futures cannot be waited for
        executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
    if executor is None:
        count = min(jobs or _cores(), _MOST_PROCESSES if os.name == "nt" else 4 * _cores())
    else:
        count = jobs or int(getattr(executor, "_max_workers", _WORKERS_IF_UNKNOWN))
    with ExitStack() as own:
        yield Workers(job, count, executor, monitor, own)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _may_retry(future: Future[Any], chunk: Sequence[int], failures: Counter[int]) -> bool:
    """Dask's executor can fail a task whose worker is lost just as its result is fetched."""
    error = future.exception()
    if error is None or isinstance(error, BrokenExecutor | EvsimError):
        return False
    failures[chunk[0]] += 1
    return failures[chunk[0]] < _MOST_LOSSES


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (BrokenExecutor, EvsimError):
        raise
    except CancelledError:
        raise EvsimError(
            "the runs were cancelled: the scheduler or the executor has stopped. Start it again."
        ) from None
    except Exception as error:
        raise EvsimError(
            f"a worker could not do its runs ({type(error).__name__}: {error}). Workers must be "
            "reachable, have evsim installed, and be able to import any class of your own."
        ) from error


def _work(version: str, token: str, job: _Job | None, tasks: Sequence[Any]) -> _Outcome | None:
    """On a worker. None asks for the job."""
    if version != VERSION:
        raise EvsimError(f"a worker has evsim {VERSION}. Install {version} there too.")
    with _jobs_lock:
        if job is not None:
            _jobs[token] = job
            for old in list(_jobs)[:-_KEPT_JOBS]:
                del _jobs[old]
        job = _jobs.get(token)
    if job is None:
        return None
    with _on_one_core():
        return _timed(job, tasks)


def _on_one_core() -> AbstractContextManager[object]:
    """In a worker process, the threads of NumPy's matrix products would fight the other workers.

    The limit holds for a whole process, so it is not set where other threads may share that.
    """
    from multiprocessing import parent_process

    from threadpoolctl import threadpool_limits

    is_alone = parent_process() and threading.current_thread() is threading.main_thread()
    limit: AbstractContextManager[object] = threadpool_limits(1) if is_alone else nullcontext()
    return limit


def _timed(job: _Job, tasks: Sequence[Any]) -> _Outcome:
    start = time.perf_counter()
    answers = [job(task) for task in tasks]
    return _Outcome(answers, time.perf_counter() - start)


def _become_worker() -> None:
    """Leaves Ctrl-C to the parent, and ends this process if the parent is killed."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    keep_freed_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
