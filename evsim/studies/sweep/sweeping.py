"""`sweep`: every combination of values on every cycle."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from evsim.arguments import public
from evsim.errors import EvsimError
from evsim.files.reading import protecting_inputs
from evsim.files.writing import write_file
from evsim.studies.batch.evaluator import Evaluator, drive_key
from evsim.studies.batch.grid import Choice, axis_of, crossed, keys_of
from evsim.studies.batch.partial_file import PartialFile, digest_of
from evsim.studies.batch.preflight import Preflight, preflight
from evsim.studies.batch.progress import Executor, Monitor, Progress, Where, logging_monitor
from evsim.studies.batch.running import running
from evsim.studies.batch.study import Cycles, Study, study_of
from evsim.studies.sweep.chances import with_bands
from evsim.studies.sweep.result import BreakEven, SweepResult, completed_rows, plane_keys, sweep_csv
from evsim.studies.sweep.study_file import open_study
from evsim.vehicle import VehicleSource

_TOO_MANY_MOTORS = "but the reducer has one input"
_FEW_DRIVES = 250
# More designs in a bundle gain no more, and fewer bundles would leave a cluster's workers idle.
_MOST_IN_A_BUNDLE, _FEWEST_BUNDLES = 10, 100


@public
def sweep(
    vehicle: VehicleSource,
    vary: Mapping[str, Any] | None = None,
    *,
    cycles: Cycles = (),
    settings: Mapping[str, Any] | None = None,
    require: Mapping[str, Any] | None = None,
    performance: bool = False,
    against: VehicleSource | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> SweepResult:
    """Run a vehicle with every combination of the values in `vary`, or run a study file.

    `vary` gives each dotted key a sequence of values, a dict of named values or "FROM:TO:COUNT".
    `require` may hold `top_speed_kmh`, `grade_percent`, `zero_to_100_s`, `max_delay_percent` and
    `max_diameter_mm`, and a `life` or its `life_km` with the other arguments of `rate`.
    `against` is the rival to break even with. With `out`, the rows are written there as CSV, and an
    interrupted sweep resumes. The runs go to `executor`, or to `jobs` processes (by default one for
    each core). `progress` is called with (done, total).
    """
    with protecting_inputs():
        study = open_study(vehicle).amended(
            axes=[axis_of(key, values) for key, values in (vary or {}).items()],
            cycles=cycles,
            settings=settings,
            require=require,
            performance=performance,
        )
        where = Where(jobs, executor, logging_monitor(progress))
        return run_sweep(study, None if out is None else Path(out), where, against)


def run_sweep(
    study: Study, out: Path | None, where: Where, against: VehicleSource | None = None
) -> SweepResult:
    if not study.axes:
        raise EvsimError(
            f"{study.source}: nothing is varied. Name a key and its values, as in "
            "--vary body.mass_kg=700:900:5."
        )
    keys, evaluator = keys_of(study.axes), study.evaluator()
    grid = crossed(study.axes, len(evaluator.cycles))
    checked = preflight(evaluator, study.axes)
    for reading in checked.readings:
        where.monitor.note(reading)
    evaluator, designs = checked.evaluator, _paired(study, grid, checked, where.monitor)
    rival = None if against is None else _rival(against, evaluator)
    if rival and (shared := _beyond_the_drives(study)):
        where.monitor.warn(
            f"{rival[0].rival} keeps its own {', '.join(shared)}. To change that in both rivals, "
            "give their drives as the values of a further key, or in a study file."
        )
    evaluator = replace(evaluator, with_sensitivities=True)
    if _inspects_all(study, where.monitor):
        evaluator = replace(evaluator, inspects="all")
    partial = None if out is None else PartialFile(out, _digest(evaluator, study))
    cycles = len(evaluator.cycles)
    with running(evaluator, where, partial, runs_each=cycles, together=evaluator.together) as batch:
        batch.know(
            {n: evaluator.failed(error) for n, error in checked.errors.items() if n in designs}
        )
        tasks = {n: design.settings for n, design in designs.items()}
        sound = {n: task for n, task in tasks.items() if n not in checked.errors}
        done = batch.answers(tasks, last=True, bundles=_bundles(sound, evaluator))
        rows = [design.cells | row for n, design in designs.items() for row in done[n]]
        spreads = with_bands(rows, cycles)
        result = SweepResult(
            name=study.name,
            keys=keys,
            pairing=study.pairing,
            cycles=tuple(evaluator.cycles),
            requirements=evaluator.requirements.stated,
            rows=completed_rows(rows, keys, cycles),
        )
        if out is not None:
            write_file(out, sweep_csv(result))
    if rival is None and len(keys) == 2 and plane_keys(result):
        rival = _break_even("the vehicle as given", evaluator)
    return replace(result, break_even=rival or ())._made_from(spreads=spreads)


def _paired(
    study: Study, grid: Sequence[Choice], checked: Preflight, monitor: Monitor
) -> dict[int, Choice]:
    """The designs by their place in the grid, but for motors that cannot drive their reducer."""
    pairings = [tuple(design.cells[key] for key in study.pairing) for design in grid]
    misfits = {
        pairings[position]: error
        for position, error in checked.errors.items()
        if study.pairing and _TOO_MANY_MOTORS in error and pairings[position] not in study.unpaired
    }
    designs = {
        position: design
        for position, (design, pairing) in enumerate(zip(grid, pairings, strict=True))
        if pairing not in misfits and pairing not in study.unpaired
    }
    if not designs:
        raise EvsimError(f"{study.source}: {next(iter(misfits.values()))} No pairing is left.")
    if misfits:
        names = ", ".join(" with ".join(pairing) for pairing in misfits)
        monitor.note(f"a pair of motors cannot drive a reducer with one input. Left out: {names}.")
    return designs


def _bundles(designs: Mapping[int, Mapping[str, Any]], evaluator: Evaluator) -> list[list[int]]:
    """Of designs that share their drives. The grid alone decides, so that every digit repeats."""
    size = min(len(designs) // _FEWEST_BUNDLES, _MOST_IN_A_BUNDLE)
    if size < 2 or evaluator.performance or evaluator.life:
        return [[number] for number in designs]
    sharing: dict[str | int, list[int]] = {}
    for number, settings in designs.items():
        sharing.setdefault(drive_key(settings) or number, []).append(number)
    return [each[at : at + size] for each in sharing.values() for at in range(0, len(each), size)]


def _inspects_all(study: Study, monitor: Monitor) -> bool:
    """Weighing and rating a drive takes as long as building and running it."""
    drives = math.prod(
        len({drive_key(choice.settings) or n for n, choice in enumerate(axis)})
        for axis in study.axes
    )
    if drives <= _FEW_DRIVES or study.performance or any(study.require.values()):
        return True
    monitor.note(
        f"with {drives:,} different drives, only those with stated sizes are weighed and rated. "
        "With --performance or a requirement, all are."
    )
    return False


def _digest(evaluator: Evaluator, study: Study) -> str:
    values = [[choice.settings for choice in axis] for axis in study.axes]
    inputs = (evaluator.table, evaluator.settings, evaluator.cycles, evaluator.requirements.stated)
    life = evaluator.life and [
        evaluator.life.keys.model_dump(exclude={"duty"}),
        [vars(duty) for duty in evaluator.life.duties],
    ]
    asked = evaluator.performance, evaluator.inspects, life
    return digest_of(evaluator.files or {}, *inputs, *asked, values, sorted(study.unpaired))


def _rival(vehicle: VehicleSource, evaluator: Evaluator) -> tuple[BreakEven, ...]:
    """As it is: no setting reaches it, and it need only keep up with the cycles."""
    study = study_of(vehicle).amended(cycles=evaluator.cycles.values())
    own = replace(study.evaluator(), cycles=evaluator.cycles, requirements=evaluator.requirements)
    own.vehicle({})  # raises for a fault in its file
    levels = _break_even(study.name, own)
    if missed := [name for name in evaluator.cycles if name not in {each.cycle for each in levels}]:
        raise EvsimError(
            f"{study.source} does not keep up with {missed[0]}, so nothing can break even with it "
            "there. Choose another rival, or another cycle."
        )
    return levels


def _beyond_the_drives(study: Study) -> list[str]:
    varied = (key for axis in study.axes for choice in axis for key in choice.settings)
    keys = dict.fromkeys([*study.settings, *varied])
    return [key for key in keys if key.partition(".")[0] in ("body", "environment")]


def _break_even(name: str, evaluator: Evaluator) -> tuple[BreakEven, ...]:
    """On the cycles that the evaluator's vehicle can follow with nothing varied."""
    rows = replace(evaluator, performance=False, inspects="nothing", files=None)({})
    return tuple(
        BreakEven(rival=name, cycle=row["cycle"], wh_per_km=row["wh_per_km"])
        for row in rows
        if row["feasible"] and row["wh_per_km"] is not None
    )
