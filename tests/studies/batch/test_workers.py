import io
import multiprocessing
import pickle
import shutil
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from pathlib import PurePath

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import evsim
from evsim import EvsimError
from evsim.studies.batch import workers
from evsim.studies.batch.progress import Where, logging_monitor
from evsim.studies.batch.running import running
from evsim.studies.batch.study import study_of
from evsim.studies.sweep.sweeping import sweep

VARY = {
    "drive.motor": ["parts/motor.toml", "parts/strong.toml", "parts/none.toml"],
    "drive.reducer.ratio": "-1:7:20",
}


@pytest.fixture
def expected(car, trip):
    rows = sweep(car, VARY, cycles=trip, jobs=1).rows
    assert rows[39]["feasible"] and "no such file" in rows[-1]["error"]
    return rows


@pytest.fixture(params=sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def start_method(request):
    before = multiprocessing.get_start_method()
    multiprocessing.set_start_method(request.param, force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


def test_processes_give_the_same_rows_without_the_files(car, trip, expected, start_method):
    def remove_files(done, total):
        shutil.rmtree(car.parent, ignore_errors=True)

    assert sweep(car, VARY, cycles=trip, jobs=2, progress=remove_files).rows == expected


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_same_rows_and_stays_open(car, trip, expected, kind):
    with kind(2) as executor:
        assert sweep(car, VARY, cycles=trip, executor=executor).rows == expected
        assert executor.submit(abs, -1).result() == 1


def test_a_lost_process_changes_nothing(car, trip, expected, caplog):
    others, killed = set(multiprocessing.active_children()), []

    def kill_one(done, total):
        own = set(multiprocessing.active_children()) - others
        if own and not killed:
            killed.append(own.pop())
            killed[0].kill()

    caplog.set_level("INFO", "evsim")
    assert sweep(car, VARY, cycles=trip, jobs=2, progress=kill_one).rows == expected
    assert "was lost" in caplog.text


def test_a_chunk_that_fails_on_the_way_is_sent_again(car, trip, expected):
    class Flaky(ThreadPoolExecutor):
        sent = 0

        def submit(self, task):
            self.sent += 1
            return super().submit((lambda: 1 / 0) if self.sent in (1, 9) else task)

    with Flaky(2) as executor:
        assert sweep(car, VARY, cycles=trip, executor=executor).rows == expected


def test_a_reducer_that_cannot_be_sent_is_explained(car, trip):
    class Local:
        modes = evsim.load_vehicle(car).drives[0].reducer.modes

        def operate(self):
            raise NotImplementedError

    with pytest.raises(EvsimError, match="class of your own"):
        sweep(car, {"drive.reducer": [Local(), Local()]}, cycles=trip, jobs=2)


def test_processes_that_keep_dying_end_the_sweep(car, trip, monkeypatch):
    class Dying(ThreadPoolExecutor):
        def submit(self, *arguments):
            raise BrokenExecutor

    monkeypatch.setattr(workers.Workers, "_start_processes", lambda self: Dying())
    with pytest.raises(EvsimError, match="keep dying"):
        sweep(car, VARY, cycles=trip, jobs=2)


def test_an_executor_that_is_shut_down_is_explained(car, trip):
    with ThreadPoolExecutor(1) as executor:
        pass
    with pytest.raises(EvsimError, match="after shutdown"):
        sweep(car, VARY, cycles=trip, executor=executor)


def most_threads(_):
    return max(pool["num_threads"] for pool in threadpool_info())


def test_a_worker_process_keeps_to_one_core_and_the_callers_own_is_left_alone():
    with threadpool_limits(2):
        before = most_threads(None)
        with running(most_threads, Where(2, None, logging_monitor(None))) as batch:
            assert batch.answers({0: None, 1: None}) == {0: 1, 1: 1}
        with (
            ThreadPoolExecutor(2) as threads,
            running(most_threads, Where(2, threads, logging_monitor(None))) as batch,
        ):
            assert batch.answers({0: None, 1: None}) == {0: before, 1: before}


def test_a_worker_with_another_version_refuses():
    with pytest.raises(EvsimError, match=r"Install 0\.0\.0 there"):
        workers._work("0.0.0", "token", None, [])


def test_no_path_object_is_sent_to_a_worker(car, trip, expected):
    """A Path of Windows cannot be unpickled on Linux, nor the other way round."""

    class PathFree(pickle.Pickler):
        def reducer_override(self, value):
            assert not isinstance(value, PurePath), value
            return NotImplemented

    class Inspecting(ThreadPoolExecutor):
        def submit(self, task):
            PathFree(io.BytesIO()).dump(task)
            return super().submit(task)

    vary = VARY | {"drive.motor": [car.parent / name for name in VARY["drive.motor"]]}
    with Inspecting(2) as executor:
        rows = sweep(car, vary, cycles=[trip, "wltp"], executor=executor).rows
    assert [row["wh_per_km"] for row in rows[::2]] == [row["wh_per_km"] for row in expected]


@pytest.mark.parametrize(
    "motor",
    [
        "parts/motor.toml",
        r"Parts\Motor.toml",
        r"C:\Users\me\car\parts\motor.toml",
        r"\\nas\x\m.toml",
    ],
)
def test_a_worker_finds_the_files_of_a_windows_client(car, trip, motor):
    strong = (car.parent / "parts" / "strong.toml").read_bytes()
    files = {
        "C:/Users/me/car/parts/motor.toml": b'base = "strong.toml"',
        "C:/Users/me/car/parts/strong.toml": strong,
        "//nas/x/m.toml": strong,
    }
    evaluator = study_of(car).amended(cycles=trip).evaluator()
    (here,) = evaluator({"drive.motor": "parts/strong.toml"})
    (there,) = replace(evaluator, folder="C:/Users/me/car", files=files)({"drive.motor": motor})
    assert there.get("error") is None
    assert there["wh_per_km"] == here["wh_per_km"]
