"""Sorts the keys to optimise into those that vary smoothly and those that go in whole steps."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evsim.errors import EvsimError, NotWholeError
from evsim.files.schema import located
from evsim.studies.batch.evaluator import Evaluator
from evsim.studies.batch.grid import Choice, axis_of, crossed
from evsim.studies.design.teeth.stages import has_teeth, stage_ratio
from evsim.studies.optimise.toothed import is_toothed, teeth_options
from evsim.vehicle import Vehicle
from evsim.vehicle.settings import value_at, with_settings

Bounds = tuple[float, float]

_MOST_OPTIONS = 20_000
_DEFAULT_SPAN = 8


@dataclass(frozen=True)
class SearchSpace:
    """Any one of `options` (teeth and other whole numbers), with any point of `box`."""

    options: list[dict[str, Any]]
    box: dict[str, Bounds]


def search_space(evaluator: Evaluator, bounds: Mapping[str, Bounds]) -> SearchSpace:
    toothed = [key for key in bounds if _is_ratio_of_teeth(evaluator, key)]
    whole = [key for key in bounds if key not in toothed and _is_whole(evaluator, key, bounds)]
    options = [
        choice.settings for choice in crossed([_whole_axis(key, *bounds[key]) for key in whole])
    ]
    for key in toothed:
        _check_count(options)
        options = [
            each for old in options for each in _with_teeth(evaluator, old, key, bounds[key])
        ]
        if not options:
            raise EvsimError(f"no teeth give {key} a value in its range. Widen the range.")
    _check_count(options)
    return SearchSpace(options, {k: each for k, each in bounds.items() if k not in toothed + whole})


def ratio_bounds(evaluator: Evaluator) -> dict[str, Bounds]:
    """Each drive's last ratio, up to where its motor just reaches the cycles' top speed."""
    vehicle = evaluator.vehicle({})
    speed = max(max(float(cycle.speed.max()) for cycle in evaluator.cycles.values()), 1.0)
    bounds = {}
    for position, drive in enumerate(vehicle.drives, 1):
        place, stage = _last_stage(vehicle, position)
        top_speed = max(map(drive.top_speed, drive.modes)) * vehicle.body.wheel_radius
        high = stage_ratio(stage) * top_speed / speed
        low = min(high / _DEFAULT_SPAN, stage_ratio(stage) / 2)
        bounds[f"{place}.ratio"] = (low, 1.01 * high)
    return bounds


def table_with(evaluator: Evaluator, settings: Mapping[str, Any]) -> dict[str, Any]:
    with located(evaluator.source):
        return with_settings(
            evaluator.table, evaluator.all_settings(settings), Path(evaluator.folder)
        )


def _last_stage(vehicle: Vehicle, position: int) -> tuple[str, Mapping[str, Any]]:
    place = "drive.reducer" if len(vehicle.drives) == 1 else f"drive.{position}.reducer"
    reducer = value_at(vehicle.table, place)
    stages = range(len(reducer), 0, -1) if isinstance(reducer, list) else ()
    for key in [*(f"{place}.{number}" for number in stages), place, f"{place}.final"]:
        stage = value_at(vehicle.table, key)
        if has_teeth(stage) or (isinstance(stage, Mapping) and "ratio" in stage):
            return key, stage
    raise EvsimError(
        f"{vehicle.source}: {place} has no ratio that can be changed. Name the keys to optimise, "
        "as in --vary drive.motor.torque_scale=0.5:1.5."
    )


def _is_ratio_of_teeth(evaluator: Evaluator, key: str) -> bool:
    place, _, name = key.rpartition(".")
    return name == "ratio" and is_toothed(value_at(table_with(evaluator, {}), place))


def _is_whole(evaluator: Evaluator, key: str, bounds: Mapping[str, Bounds]) -> bool:
    """The schemas know, and say so when they are given a fraction."""
    table, folder = table_with(evaluator, {}), Path(evaluator.folder)
    others = {
        k: math.ceil(high) for k, (_, high) in bounds.items() if not value_at(table, k, folder)
    }
    for known in ({}, others):
        try:
            evaluator.vehicle({**known, key: math.floor(sum(bounds[key]) / 2) + 0.5})
        except NotWholeError:
            return True
        except EvsimError:
            continue
    return False


def _whole_axis(key: str, low: float, high: float) -> list[Choice]:
    values = range(math.ceil(low), math.floor(high) + 1)
    if not 0 < len(values) <= _MOST_OPTIONS:
        raise EvsimError(
            f"{key} takes whole numbers, and from {low:g} to {high:g} there are {len(values)}. "
            f"There must be 1 to {_MOST_OPTIONS}."
        )
    return list(axis_of(key, values))


def _with_teeth(
    evaluator: Evaluator, option: dict[str, Any], key: str, bounds: Bounds
) -> Iterator[dict[str, Any]]:
    place = key.rpartition(".")[0]
    try:
        sets = teeth_options(value_at(table_with(evaluator, option), place), *bounds)
    except (LookupError, TypeError, ValueError, ZeroDivisionError):
        evaluator.vehicle(option)  # words what is wrong with the teeth that are given
        raise
    for teeth in sets:
        settings = {f"{place}.{name}": count for name, count in teeth.items()}
        if clash := settings.keys() & option.keys():
            raise EvsimError(f"{min(clash)} follows from {key}. Vary one or the other.")
        yield option | settings


def _check_count(options: list[dict[str, Any]]) -> None:
    if len(options) > _MOST_OPTIONS:
        raise EvsimError(
            f"the whole-number keys make {len(options)} combinations, and the limit is "
            f"{_MOST_OPTIONS}. Narrow their ranges."
        )
