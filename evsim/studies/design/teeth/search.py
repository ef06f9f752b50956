"""Teeth that can be built for each family of reducer, near a ratio or across a range of them."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evsim.errors import EvsimError, suggest
from evsim.studies.design.ranges import RATIO_TOLERANCE, Interval, Wanted, check_count, interval
from evsim.studies.design.teeth.merit import HOPELESS_BELOW
from evsim.studies.design.teeth.pool import Pool, merged, one_stage, places_within, two_stages
from evsim.studies.design.teeth.stages import PLANETS, Table
from evsim.studies.design.teeth.two_speed import dual_input_hubs, two_speed_boxes

MOST_SUN_TEETH = 200
MOST_PLANETS = 12
HELIX_DEG = 25
_STEP_TOLERANCE = 0.03
_OF_MISS = 5.0  # missing the ratio by 1 % counts like 5 % more volume
_HELICAL = {"type": "spur", "helix_deg": HELIX_DEG}


@dataclass(frozen=True, kw_only=True)
class Teeth:
    """`reducer` is the value of that key in a vehicle file: a table, or a list of two.

    `ratios` has the size of each gear's ratio, the starting gear's first. `layout` names a
    two-speed box.
    """

    family: str
    reducer: Any
    ratios: tuple[float, ...]
    needs_profile_shift: bool
    layout: str

    @property
    def ratio(self) -> float:
        """Of the top gear."""
        return self.ratios[-1]


class _Asked(NamedTuple):
    ratio: Interval
    planets: int
    step: Wanted | None
    driving: int | None
    last: int | None = None


def _staged(*types: Table) -> Callable[[_Asked], Pool]:
    def pool(asked: _Asked) -> Pool:
        tables = [
            each if each["type"] in ("spur", "cycloidal") else {**each, "planets": asked.planets}
            for each in types
        ]
        driver = "pinion" if "helix_deg" in types[0] else "sun"
        if asked.driving is not None and types[0]["type"] != "cycloidal":
            tables[0] = {**tables[0], driver: asked.driving}
        if asked.last is not None and tables[1:]:
            tables[1] = {**tables[1], driver: asked.last}
        elif asked.last is not None and types[0]["type"] == "stepped-planetary":
            tables[0] = {**tables[0], "planet": (None, asked.last)}
        if len(tables) == 1:
            return one_stage(tables[0], asked.ratio)
        return two_stages(tables[0], tables[1], asked.ratio)

    return pool


def _geared(
    boxes: Callable[[Interval, Interval, int, int | None], Pool], usual_step: Wanted
) -> Callable[[_Asked], Pool]:
    def pool(asked: _Asked) -> Pool:
        step = interval(asked.step or usual_step, "the step between the gears", _STEP_TOLERANCE)
        return boxes(asked.ratio, step, asked.planets, asked.last)

    return pool


_FAMILIES = {
    "helical": _staged(_HELICAL),
    "two-helical": _staged(_HELICAL, _HELICAL),
    "planetary": _staged({"type": "planetary"}),
    "stepped-planetary": _staged({"type": "stepped-planetary"}),
    "two-planetary": _staged({"type": "planetary"}, {"type": "planetary"}),
    "cycloidal": _staged({"type": "cycloidal"}),
    "dual-input": _geared(dual_input_hubs, (2.5, 4.0)),
    "two-speed": _geared(two_speed_boxes, (1.4, 2.0)),
}
FAMILIES = tuple(_FAMILIES)


class Found(NamedTuple):
    best: list[Teeth]
    total: int


def find_teeth(
    family: str,
    ratio: Wanted,
    *,
    limit: int = 10,
    tolerance: float = RATIO_TOLERANCE,
    planets: int = PLANETS,
    step: Wanted | None = None,
    driving_teeth: int | tuple[int, int] | None = None,
    last_teeth: int | None = None,
) -> Found:
    """The best teeth with a ratio in an interval, or within `tolerance` of a number.

    With two gears, `ratio` is the top gear's, and `step` is the starting gear's over it; the best
    box of each layout then comes before the second best of any. `driving_teeth` are those of the
    first pinion or sun of a reducer with one gear. `last_teeth` are those of the gear that drives
    the last stage of several, or the ring of a stepped planetary.
    """
    wanted = interval(ratio, "the ratio", tolerance)
    pool = _pool(family, wanted, planets, step, driving_teeth, last_teeth)
    miss = 0.0 if isinstance(ratio, tuple | list) else np.abs(pool.ratio / ratio - 1)
    order = np.argsort((pool.cost + _OF_MISS * miss).round(9), kind="stable")
    if family == "two-speed":
        order = order[np.argsort(places_within(pool.group[order]), kind="stable")]
    return Found(_written(family, pool, order[:limit].tolist()), len(order))


def teeth_across(
    family: str,
    low: float,
    high: float,
    *,
    spacing: float = 0.03,
    each: int = 1,
    step: Wanted | None = None,
) -> list[Teeth]:
    """The best teeth in each stretch of ratios from `low` to `high`, by rising stretch.

    A stretch is `spacing` wide, as a fraction, and lies where it does whatever the range. With
    `each`, it has up to so many that differ in kind: in layout, step, or split between two stages.
    """
    pool = _pool(family, interval((low, high), "the ratio"), PLANETS, step, None)
    pool = pool.thinned(spacing, each)
    return _written(family, pool, range(len(pool.ratio)))


def _pool(
    family: str,
    ratio: Interval,
    planets: int,
    step: Wanted | None,
    driving_teeth: int | tuple[int, int] | None,
    last: int | None = None,
) -> Pool:
    if family not in _FAMILIES:
        raise EvsimError(f'"{family}" is no family of reducers. {suggest(family, _FAMILIES)}')
    check_count("planets", planets, 1, MOST_PLANETS)
    if driving_teeth is None:
        return _FAMILIES[family](_Asked(ratio, planets, step, None, last))
    for end in driving_teeth if isinstance(driving_teeth, tuple | list) else [driving_teeth]:
        check_count("the driving gear's teeth", end, HOPELESS_BELOW, MOST_SUN_TEETH)
    counts = interval(driving_teeth, "the driving gear's teeth").teeth()
    return merged([_FAMILIES[family](_Asked(ratio, planets, step, n, last)) for n in counts])


def _written(family: str, pool: Pool, picked: Iterable[int]) -> list[Teeth]:
    found = []
    for number in picked:
        tables, shifted, layout = pool.write(number)
        ratios = dict.fromkeys([float(pool.low_ratio[number]), float(pool.ratio[number])])
        found.append(
            Teeth(
                family=family,
                reducer=deepcopy(tables if tables[1:] else tables[0]),
                ratios=tuple(ratios),
                needs_profile_shift=shifted,
                layout=layout,
            )
        )
    return found
