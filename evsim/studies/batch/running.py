"""Gives a job its tasks: each once, on the workers, and with progress and resuming.

A job is any function of one task that can be pickled. It holds all that it needs, and reads files
only from those that it carries (`sendable`, `replayed`). To be resumed, its answers must be JSON.
"""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, TypeVar

from evsim.studies.batch.partial_file import Name, PartialFile
from evsim.studies.batch.progress import Monitor, Where
from evsim.studies.batch.workers import Answer, Task, Workers, working

_Name = TypeVar("_Name", bound=Name)


class Batch(Generic[Task, Answer]):
    """Made by `running`."""

    def __init__(
        self,
        workers: Workers[Sequence[Task], list[Answer]],
        monitor: Monitor,
        partial: PartialFile | None,
        runs_each: int,
    ) -> None:
        self._workers, self._monitor, self._partial = workers, monitor, partial
        self._runs_each = runs_each
        self._known: dict[Name, Answer] = partial.resume(monitor, runs_each) if partial else {}

    @property
    def runs(self) -> int:
        return len(self._known) * self._runs_each

    def know(self, answers: Mapping[_Name, Answer]) -> None:
        """Answers that need no worker."""
        self._known.update(answers.items())

    def answers(
        self,
        tasks: Mapping[_Name, Task],
        *,
        last: bool = False,
        bundles: Sequence[Sequence[_Name]] | None = None,
    ) -> dict[_Name, Answer]:
        """By the tasks' names, in their order. A name that has been answered is not run again.

        A search may call this round after round. With `last`, progress has a total. The tasks of
        each of `bundles` are done together, and anew unless all of them have been answered.
        """
        unknown = {name for name in tasks if name not in self._known}
        bundles = bundles or [[name] for name in tasks]
        left = [bundle for bundle in bundles if unknown.intersection(bundle)]
        total = self.runs + len(unknown) * self._runs_each if last else None
        if last:
            self._monitor.progress(self.runs, total)
        sent = {n: [tasks[name] for name in bundle] for n, bundle in enumerate(left)}
        for finished in self._workers.run(sent):
            named: dict[Name, Answer] = {}
            for n, answers in finished.items():
                named.update(zip(left[n], answers, strict=True))
            if self._partial:
                self._partial.append(named)
            self._known |= named
            self._monitor.progress(self.runs, total)
        return {name: self._known[name] for name in tasks}


@contextmanager
def running(
    job: Callable[[Task], Answer],
    where: Where,
    partial: PartialFile | None = None,
    *,
    runs_each: int = 1,
    together: Callable[[Sequence[Task]], list[Answer]] | None = None,
) -> Iterator[Batch[Task, Answer]]:
    """Write the outcome inside: the partial file goes once this ends without an error.

    `together` does the job for a bundle of tasks.
    """
    with working(together or functools.partial(_one_by_one, job), where) as workers:
        yield Batch(workers, where.monitor, partial, runs_each)
    if partial:
        partial.remove()


def _one_by_one(job: Callable[[Task], Answer], tasks: Sequence[Task]) -> list[Answer]:
    return [job(task) for task in tasks]


def sendable(recording: Mapping[Path, bytes]) -> dict[str, bytes]:
    """The files of `recorded` by text: a Path of Windows cannot be unpickled on Linux."""
    return {path.as_posix(): content for path, content in recording.items()}
