"""A service life as it is asked for: cycles and payloads or a log, a length, and ratings."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evsim.cycle import DEFAULT_CYCLE, Cycle, CycleSource, load_cycle
from evsim.cycle.loading import locate_cycle
from evsim.cycle.settings import CycleSettings
from evsim.durability.duty.keys import DutyKeys, LifeKeys, Options
from evsim.durability.duty.log import Log, LogSource, read_log
from evsim.errors import EvsimError
from evsim.files.reading import locate
from evsim.files.schema import check_format, located, validate
from evsim.files.toml import load_toml

Mix = CycleSource | Sequence[tuple[CycleSource, float]]
LifeSource = str | os.PathLike[str] | Mapping[str, Any]

SERVICE_LIFE = "mixed"
SERVICE_KM = 300_000.0
# Three shares of 33.3 are meant to be all of it.
_SHARE_SLACK = 0.11
_SHORT_DUTY_S = 900  # half a WLTC
LENGTHS = ("life_km", "life_h")


@dataclass(frozen=True)
class Duty:
    cycle: Cycle
    share: float  # of the distance
    payload: float | None = None  # kg; None keeps the vehicle's


@dataclass(frozen=True)
class Life:
    """It has either `duties` or a `log`."""

    name: str
    source: str  # names the file in errors
    duties: Sequence[Duty]
    keys: LifeKeys
    log: Log | None = None
    assumptions: Sequence[str] = ()
    has_assumed_duties: bool = False  # none is given, so they are the built-in service life's

    @property
    def is_scaled(self) -> bool:
        return bool(self.keys.life_km or self.keys.life_h)


def read_life(
    source: LifeSource | None,
    mix: Mix | None,
    options: Mapping[str, Any],
    loads: LogSource | None = None,
    *,
    to_last: bool = False,
) -> Life:
    """`mix` or `loads`, and the `options` that are not None, replace those of the file.

    Hardware that is `to_last` needs a whole life, so cycles get a usual one where none is given.
    """
    if loads is not None and mix is not None:
        raise EvsimError("a log of loads is the whole duty. Give either loads or cycles.")
    given = {key: value for key, value in options.items() if value is not None}
    validate(Options, given, "the duty" * (given.keys() >= set(LENGTHS)))
    keys, label, folder = _keys_of(source, given)
    if loads is not None:
        log = read_log(loads)
        return Life(log.name, label, (), keys, log)
    notes, assumed = [], False
    if mix is not None:
        name, duties = None, _mixed_duties(mix)
    elif keys.duty:
        with located(label):
            name, duties = keys.name or Path(label).stem, _file_duties(keys.duty, folder)
    elif to_last:
        name, duties = SERVICE_LIFE, list(read_life(SERVICE_LIFE, None, {}).duties)
        notes.append(f"No duty is given, so it is the built-in life {SERVICE_LIFE}.")
        assumed = True
    else:
        name, duties = None, _mixed_duties(DEFAULT_CYCLE)
    if not (keys.life_km or keys.life_h):
        if to_last:
            keys = keys.model_copy(update={"life_km": SERVICE_KM})
            notes.append(f"The life is assumed to be {SERVICE_KM:,.0f} km (life_km, life_h).")
        elif duties[1:]:
            raise EvsimError(
                "a mix of cycles needs the distance to scale it to. Add --life-km 300000, or "
                "life_km or life_h."
            )
    name = name or " + ".join(duty.cycle.name for duty in duties)
    return Life(name, label, duties, keys, assumptions=notes, has_assumed_duties=assumed)


def short_duty_warnings(life: Life) -> Iterator[str]:
    """For hardware that is sized for the life's cycles."""
    seconds = sum(duty.cycle.duration for duty in life.duties)
    if life.duties and seconds < _SHORT_DUTY_S:
        yield (
            f"the whole life rests on {seconds:.0f} s of driving, so the hardware suits that "
            "alone. If the vehicle also does other work, add a --cycle for it."
        )


def _keys_of(source: LifeSource | None, given: Mapping[str, Any]) -> tuple[LifeKeys, str, Path]:
    if source is None or isinstance(source, Mapping):
        table, label, folder = dict(source or {}), "life", Path()
    else:
        path = locate("life", source)
        table, label, folder = load_toml(path), os.fspath(source), path.parent
        if not table:
            raise EvsimError(f"{label}: the file is empty. Add a [[duty]], a [part] or life_km.")
    with located(label):
        check_format(table)
        if isinstance(table.get("duty"), dict):
            table["duty"] = [table["duty"]]
        if given.keys() & LENGTHS:
            table = {key: value for key, value in table.items() if key not in LENGTHS}
        return validate(LifeKeys, {**table, **given}), label, folder


def _file_duties(tables: Sequence[DutyKeys], folder: Path) -> list[Duty]:
    shares = fractions([table.share_percent for table in tables])
    duties = []
    for number, (table, share) in enumerate(zip(tables, shares, strict=True), 1):
        with located(f"duty.{number}"):
            duties.append(Duty(_cycle_of(table, folder), share, table.payload_kg))
    return [duty for duty in duties if duty.share]


def _cycle_of(table: DutyKeys, folder: Path) -> Cycle:
    cycle = table.cycle
    options = table.model_dump(include=set(CycleSettings.model_fields), exclude_unset=True)
    if isinstance(cycle, str | os.PathLike):
        return load_cycle(locate_cycle(cycle, folder), **options)
    if not isinstance(cycle, Cycle) and not hasattr(cycle, "columns"):
        raise EvsimError(f"cycle must be a built-in name or a path, not {cycle!r:.60}.")
    return load_cycle(cycle, **options)


def _mixed_duties(mix: Mix) -> list[Duty]:
    if isinstance(mix, str) or not isinstance(mix, Sequence):
        return [Duty(load_cycle(mix), 1.0)]
    if not mix:
        raise EvsimError("cycle must be one cycle, or a list of (cycle, percent).")
    cycles, percents = zip(*mix, strict=True)
    pairs = zip(cycles, fractions(percents), strict=True)
    return [Duty(load_cycle(cycle), share) for cycle, share in pairs if share]


def fractions(percents: Sequence[float | None]) -> list[float]:
    """Shares of the distance that add up to 1. With none given they are equal."""
    given = [percent for percent in percents if percent is not None]
    if not given:
        return [1 / len(percents)] * len(percents)
    if len(given) < len(percents):
        raise EvsimError("give every cycle its share of the distance, or none for equal shares.")
    if min(given) < 0 or not abs(sum(given) - 100) <= _SHARE_SLACK:
        raise EvsimError(
            f"the shares of the distance are {' + '.join(f'{each:g}' for each in given)} %. "
            "They must add up to 100, and none be negative."
        )
    return [percent / sum(given) for percent in given]
