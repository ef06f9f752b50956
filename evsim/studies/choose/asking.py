"""From what the user gives to a brief, the axles that may be driven, and the motors."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from evsim.durability.duty.life import Life
from evsim.errors import EvsimError, UnknownNameError
from evsim.files.schema import located, validate
from evsim.simulation import perform
from evsim.studies.batch.requirements import Requirements
from evsim.studies.batch.study import Study
from evsim.studies.choose.brief import Brief, Driven
from evsim.studies.choose.motors import MotorOption
from evsim.studies.choose.needs import Needs, fastest_in, ideal, needs_of
from evsim.units import KMH
from evsim.vehicle.drive import Axle
from evsim.vehicle.motor import read_motor
from evsim.vehicle.motor.kinds import KINDS
from evsim.vehicle.settings import given_settings, value_at, with_settings

HEAVY_KG = 3500
# The grade to start on where none is given, for light vehicles and for heavy ones; assumed.
_USUAL_GRADES = (30, 15)
_OF_THE_GRIP = 0.9
_FOR_ALL_REDUCERS = "drive.reducer."


class Axles(NamedTuple):
    """Those whose tyres can do what is asked, and how an ideal drive fares on the others."""

    needs: Mapping[str, Needs]
    faults: Mapping[str, Driven]


def brief_of(study: Study, life: Life, require: Mapping[str, float | None]) -> Brief:
    """With the requirements as they are stated."""
    if life.log is not None:
        raise EvsimError(
            "a log of loads belongs to one ratio, and choose varies the ratio. Give the vehicle's "
            "speed as a cycle, or size a given reducer for the log with `evsim size --loads`."
        )
    if life.keys.part:
        raise EvsimError(
            f"{life.source}: [part] rates the parts of one given reducer, and choose designs its "
            "own. Leave those tables out."
        )
    for duty in life.duties:
        if not duty.cycle.distance:
            raise EvsimError(f"{duty.cycle.name} covers no distance. Choose another cycle.")
    own = {key: value for key, value in study.settings.items() if not _is_of_drive(key)}
    with located(study.source):
        table = with_settings(study.table, own, study.folder)
        coast = value_at(table, "body.coast_down")
        if (
            isinstance(coast, dict)
            and coast.get("includes_drivetrain")
            and not (coast.get("drive") or table.get("drive"))
        ):
            raise EvsimError(
                "the coast-down includes a drivetrain that the file does not describe, so every "
                "design's drag would cancel. Give body.coast_down.drive, or remove "
                "includes_drivetrain."
            )
    stated = {key: value for key, value in require.items() if value is not None}
    return Brief(
        table=table,
        folder=study.folder.absolute().as_posix(),
        source=study.source,
        life=life,
        requirements=validate(Requirements, stated, "require"),
    )


def reducer_keys(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that go into every design's reducer. The rest of a drive is chosen."""
    for key in settings:
        is_chosen = key.removeprefix(_FOR_ALL_REDUCERS) in ("type", "ratio", "planets", "lobes")
        if _is_of_drive(key) and (is_chosen or not key.startswith(_FOR_ALL_REDUCERS)):
            raise EvsimError(
                f"{key} cannot be set, since choose replaces the drive. Narrow its search with "
                "--family, --placement, --axle and --motor."
            )
    return {k.removeprefix(_FOR_ALL_REDUCERS): v for k, v in settings.items() if _is_of_drive(k)}


def _is_of_drive(key: str) -> bool:
    return key.partition(".")[0] == "drive"


def axles_allowed(brief: Brief, asked: Axle | None) -> list[Axle]:
    """One axle, or both. A drive that is replaced keeps its axle where it names one."""
    if asked:
        return [asked]
    body, share = brief.body(), value_at(brief.table, "body.driven_weight_share")
    former = value_at(brief.table, "drive.axle")
    if (value_at(brief.table, "body.wheels") or 4) <= 2:
        return [former or "rear"]
    if share == 1:
        return ["both"]
    if former in ("front", "rear"):
        single: list[Axle] = [former]
    elif share is not None:
        single = ["front" if body.axles.driven.front else "rear"]
        if not body.axles.are_described and share > 0.5:
            single = ["rear"]
    else:
        single = ["front", "rear"]
    return single if share is not None else [*single, "both"]


def with_defaults(brief: Brief, axles: Sequence[Axle]) -> Brief:
    """A grade that is not stated never takes more than the tyres of the fewest axles allow."""
    asked = brief.requirements
    defaults: dict[str, float] = {}
    if asked.top_speed_kmh is None:
        defaults["top_speed_kmh"] = 5 * math.ceil(fastest_in(brief) / KMH / 5 - 1e-6)
    if asked.grade_percent is None:
        fewest = [axle for axle in axles if axle != "both"] or axles
        grip = max(perform(ideal(brief, axle)).steepest_start_percent for axle in fewest)
        usual = _USUAL_GRADES[brief.body().mass > HEAVY_KG]
        defaults["grade_percent"] = min(usual, math.floor(_OF_THE_GRIP * grip))
    return replace(brief, requirements=asked.model_copy(update=defaults))


def driven_axles(brief: Brief, axles: Sequence[Axle]) -> Axles:
    """Of two single axles that would do, that with more grip is kept, or else the front one."""
    needs, faults = dict[str, Needs](), dict[str, Driven]()
    by_grip = sorted(
        axles,
        key=lambda a: (a == "both", -round(perform(ideal(brief, a)).steepest_start_percent, 3)),
    )
    for axle in by_grip:
        if needs and axle != "both":
            continue
        driven = brief.try_out(ideal(brief, axle))
        if driven.shortfalls:
            faults[axle] = driven
        else:
            needs[axle] = needs_of(brief, axle, driven)
    return Axles(needs, faults)


def motor_options(given: Sequence[Any], folder: Path) -> Iterator[MotorOption]:
    """Each is a kind, or a built-in name, a file or a table.

    The search and its answer tell motors by their names, so an own motor shares its name with no
    other, and with no kind.
    """
    names: list[str] = []
    for value in given:
        if isinstance(value, str) and value in KINDS:
            yield MotorOption.of_kind(KINDS[value].name)
            continue
        own = given_settings({"motor": value}, folder.absolute())["motor"]
        try:
            motor = read_motor(own, folder, "motor")
        except UnknownNameError as error:
            raise EvsimError(f"{error} The kinds are {', '.join(KINDS)}.") from None
        name = f"{motor.name} (own)" if motor.name in KINDS else motor.name
        names.append(name)
        if (count := names.count(name)) > 1:
            name += f" ({count})"
        yield MotorOption(name, motor.max_speed, own, motor.reading)
