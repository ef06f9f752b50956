"""Takes the grade or the elevation out of a log, and says so where either is in doubt."""

from collections.abc import Callable

import numpy as np

from evsim.cycle.checks import check_grade
from evsim.cycle.readers import road_columns
from evsim.cycle.readers.channels import Channels, stated_unit
from evsim.cycle.readers.columns import GRADE, listed
from evsim.cycle.readers.conventions import Convention
from evsim.errors import EvsimError
from evsim.files.column import Column
from evsim.files.headers import Unit
from evsim.units import KMH, PERCENT, Array

_CREEPING = 5 * KMH
_NO_ROAD = 1.0  # rise over run

# A column's numbers at the rows of the speed.
Values = Callable[[Column], Array]


def read_road(
    channels: Channels, values: Values, convention: Convention, speed: Array, speed_unit: Unit
) -> tuple[Array | None, Array | None]:
    """The grade or the elevation, at each sample of the speed."""
    if channels.option("flat"):
        return None, None
    table, warn = channels.table, channels.warnings.append
    grade, elevation = channels.chosen("grade"), channels.chosen("elevation")
    if grade and elevation:
        raise EvsimError("give --grade-column or --elevation-column, not both.")
    grade = grade or (None if elevation else road_columns.grade_column(table))
    # Zero throughout is a level road in any unit.
    if grade and np.any(np.abs(grade.numbers()) > 0):
        return _grade(channels, grade, values, convention, speed), None
    elevation = elevation or road_columns.elevation_column(table)
    if grade and elevation and _varies(elevation.numbers(strict=False)):
        warn(
            f"{grade.label} is 0 throughout, though {elevation.label} varies. "
            "--elevation-column takes the grade from there."
        )
    if not grade and elevation and _varies(elevation.numbers()):
        metric = speed_unit.symbol in ("km/h", "m/s")
        return None, values(elevation) * metres_in(channels, elevation, convention, metric)
    if channels.option("grade_unit") and not grade:
        warn("--grade-unit is given, but no grade was found. Add --grade-column.")
    elif not grade and (unused := road_columns.possible_roads(table)):
        warn(
            f"the road is taken as level, but {listed(unused)} may be its grade or "
            "elevation. Add --grade-column or --elevation-column, or --flat if it is level."
        )
    elif not grade and (stated := table.stated_once(GRADE)):
        warn(
            f'the road is taken as level, though the file says "{stated[0]:.60}". To drive on a '
            "grade, give it for every sample; or add --flat if the road is level."
        )
    channels.notes.append("level road")
    return None, None


def _grade(
    channels: Channels, column: Column, values: Values, convention: Convention, speed: Array
) -> Array:
    unit = channels.unit("grade", column, "share", "angle", usual=convention.grade_unit)

    def as_ratio(numbers: Array) -> Array:
        if unit.quantity == "angle":
            return np.tan(np.clip(numbers * unit.si, -np.pi / 2.001, np.pi / 2.001))
        return numbers * unit.si

    grade, creeps = as_ratio(values(column)), speed < _CREEPING
    wild = np.abs(grade) > _NO_ROAD
    if wild.any() and creeps[wild].all() and np.isfinite(grade[~creeps]).any():
        channels.warnings.append(
            f"{column.label} swings wildly while the vehicle stands or creeps, as a slope from GPS "
            f"does. Below {_CREEPING / KMH:.0f} km/h it is interpolated."
        )
        known = np.flatnonzero(~creeps & ~np.isnan(grade))
        grade = np.interp(np.arange(len(grade)), known, grade[known])
    else:
        check_grade(np.nan_to_num(as_ratio(column.numbers())), column.place)
    _doubt_name(channels, "grade", column)
    if channels.may_hide_ratio(unit) and np.nanmax(np.abs(grade)) < 0.4 * PERCENT:
        channels.warnings.append(
            f"{column.label} stays below 0.4 %. A cell shown as 5% holds 0.05: "
            "if the cells are formatted as percent, add --grade-unit ratio."
        )
    if road_columns.counts_downhill(column):
        channels.warnings.append(
            f"{column.label} is taken as positive downhill. If it is positive uphill, "
            'call it "grade".'
        )
        return -grade
    return grade


def metres_in(channels: Channels, column: Column, convention: Convention, metric: bool) -> float:
    """What one of the elevation's unit is. Beside a metric speed, no unit is taken as metres."""
    is_bare = not (column.unit_text or stated_unit("elevation", column, "length"))
    usual = convention.elevation_unit
    if is_bare and metric and not (usual or channels.option("elevation_unit")):
        usual = "m"
        channels.warnings.append(
            f"{column.label} has no unit, and is taken to be in metres. "
            "--elevation-unit m confirms that, and --elevation-unit ft corrects it."
        )
    remark = "" if convention.elevation_unit else " (assumed)"
    unit = channels.unit("elevation", column, "length", usual=usual * is_bare, remark=remark)
    _doubt_name(channels, "elevation", column)
    return unit.si


def _doubt_name(channels: Channels, role: str, column: Column) -> None:
    if not channels.chosen(role) and not road_columns.is_surely_road(column):
        channels.warnings.append(
            f"{column.label} is taken as the road's {role}, but may be something else. "
            f"--{role}-column confirms it or names another; --flat ignores it."
        )


def _varies(values: Array) -> bool:
    return bool(np.fmax.reduce(values) > np.fmin.reduce(values))
