"""Times evsim beside FASTSim 3.1 on WLTC 3b, and exits with 1 if a bar is missed.

Each row is timed in a new Python process that does nothing else, as a user's script would be. The
two sides take turns, so that a busy machine slows both alike. Unix only.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import evsim

PEER = Path(__file__).with_name("fastsim_peer.py")
EVSIM = [sys.executable, "-m", "evsim"]
HEAVY = {"body.payload_kg": 2500}
EIGHT_SPEEDS = {"drive.reducer": {"type": "train", "train": "zf-8hp70", "losses": "physical"}}
SWEPT = {
    "body.payload_kg": "0:350:500",
    "drive.reducer.ring": "54:72:4",
    "drive.motor.peak_torque_nm": "62:70:5",
}
SWEEP_RUNS, SWEEP_JOBS = 10_000, 2
# The two sides take turns for at least so many rounds and seconds: a machine's pace wanders.
ROUNDS, SECONDS, STREAK = 12, 10, 5
MIB = 1024 if sys.platform == "linux" else 1024**2

Timer = Callable[[], float]


class Usage(NamedTuple):
    seconds: float
    processor_seconds: float
    mebibytes: float


class Bench:
    """Each of its measurements gives evsim's figure and what that is held against."""

    def __init__(self, python: str, busy: bool) -> None:
        self.python, self.busy = python, busy
        self.clock = time.process_time if busy else time.perf_counter

    def simulate(self, name: str, settings: dict | None = None) -> tuple[float, float]:
        def seconds() -> float:
            vehicle, cycle = evsim.load_vehicle(name, settings), evsim.load_cycle("wltc-3b")
            start = self.clock()
            evsim.simulate(vehicle, cycle).summary  # noqa: B018
            return self.clock() - start

        with self._fastsim(history=True) as peer:
            return medians(seconds, peer)

    def perform(self, name: str) -> tuple[float, float]:
        def seconds() -> float:
            vehicle = evsim.load_vehicle(name)
            start = self.clock()
            evsim.perform(vehicle)
            return self.clock() - start

        with self._fastsim(history=True) as peer:
            return medians(seconds, peer)

    def sweep(self) -> tuple[float, float]:
        """The whole command, once. FASTSim runs for about as long, half before and half after."""
        flags = [f"--jobs={SWEEP_JOBS}", *(f"--vary={key}={each}" for key, each in SWEPT.items())]
        with self._fastsim(history=False) as peer, tempfile.TemporaryDirectory() as folder:
            out, theirs = Path(folder, "sweep.csv"), times_within(peer, SECONDS / 2)
            used = usage_of(*EVSIM, "sweep", "city-planetary", *flags, "--out", out)
            theirs += times_within(peer, SECONDS / 2)
            assert len(out.read_text(encoding="utf-8").splitlines()) == SWEEP_RUNS + 1
        ours = used.processor_seconds / SWEEP_JOBS if self.busy else used.seconds
        return ours, SWEEP_RUNS * statistics.median(theirs)

    def memory(self) -> tuple[float, None]:
        """Of the car that takes more."""
        with tempfile.TemporaryDirectory() as folder:
            runs = [
                usage_of(*EVSIM, "run", name, "--repeat=200", "--out", folder)
                for name in ("city-planetary", "city-dual-input")
            ]
        return max(run.mebibytes for run in runs), None

    def process(self) -> tuple[float, float]:
        return medians(
            lambda: usage_of(*EVSIM, "run", "city-planetary", "--json")[self.busy],
            lambda: usage_of(self.python, PEER)[self.busy],
            streak=1,
        )

    @contextmanager
    def _fastsim(self, history: bool) -> Iterator[Timer]:
        command, pipe = [self.python, PEER, self.clock.__name__], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as server:

            def seconds() -> float:
                print(int(history), file=server.stdin, flush=True)
                return float(server.stdout.readline())

            yield seconds


class Row(NamedTuple):
    work: str
    measure: Callable[[Bench], tuple[float, float | None]]
    bar: float


ROWS = {
    "planetary": Row(
        "`simulate` of `city-planetary`", partial(Bench.simulate, name="city-planetary"), 0.25
    ),
    "dual-input": Row(
        "`simulate` of `city-dual-input`", partial(Bench.simulate, name="city-dual-input"), 2.5
    ),
    "perform": Row("`perform` of it", partial(Bench.perform, name="city-dual-input"), 5),
    "heavy": Row(
        "it with 2,500 kg of payload, missing the trace",
        partial(Bench.simulate, name="city-dual-input", settings=HEAVY),
        10,
    ),
    "eight-speeds": Row(
        "the `zf-8hp70` train with physical losses",
        partial(Bench.simulate, name="city-planetary", settings=EIGHT_SPEEDS),
        5,
    ),
    "sweep": Row("a sweep of 10,000 on two cores, against runs without history", Bench.sweep, 0.25),
    "memory": Row("`evsim run --repeat 200 --out`, memory in MiB", Bench.memory, 500),
    "process": Row("`evsim run --json`, against FASTSim's whole process", Bench.process, 1 / 1.5),
}


def medians(ours: Timer, theirs: Timer, streak: int = STREAK) -> tuple[float, float]:
    own, other, end = [], [], time.perf_counter() + SECONDS
    while len(own) < ROUNDS * streak or time.perf_counter() < end:
        other += [theirs() for _ in range(streak)]
        own += [ours() for _ in range(streak)]
    return statistics.median(own), statistics.median(other)


def times_within(timer: Timer, seconds: float) -> list[float]:
    times, end = [], time.perf_counter() + seconds
    while time.perf_counter() < end:
        times.append(timer())
    return times


def usage_of(*command: object) -> Usage:
    """Of a whole process, with those that it starts. What it says is shown only if it fails."""
    with tempfile.TemporaryFile("w+") as said:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=said, stderr=said)
        _, child.returncode, used = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if child.returncode:
            said.seek(0)
            sys.exit(said.read())
    return Usage(seconds, used.ru_utime + used.ru_stime, used.ru_maxrss / MIB)


def print_row(row: Row, bench: Bench) -> bool:
    """Returns whether it keeps its bar."""
    ours, theirs = row.measure(bench)
    figure = ours if theirs is None else ours / theirs
    times = "|" if theirs is None else f"{ours * 1e3:,.1f} ms | {theirs * 1e3:,.1f} ms"
    missed = ", missed" * (figure > row.bar)
    print(f"| {row.work} | {times} | {figure:.3g} | {row.bar:.3g}{missed} |")
    return not missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has fastsim==3.1.0")
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; all unless given")
    parser.add_argument("--busy", action="store_true", help="count processor time, not the clock's")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if unknown := set(asked.rows) - set(ROWS):
        parser.error(f"{min(unknown)} is none of {', '.join(ROWS)}")
    if asked.here:
        bench = Bench(asked.python, asked.busy)
        return int(not print_row(ROWS[asked.rows[0]], bench))
    # pip does this on installing, so FASTSim has had it too.
    compileall.compile_dir(Path(evsim.__file__).parent, quiet=1)
    print("| work | evsim | FASTSim | ratio | bar |\n|---|--:|--:|--:|--:|", flush=True)
    flags = ["--here", *["--busy"] * asked.busy]
    commands = ([sys.executable, __file__, asked.python, row, *flags] for row in asked.rows or ROWS)
    return max(map(subprocess.call, commands))


if __name__ == "__main__":
    sys.exit(main())
