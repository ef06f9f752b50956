"""Turns one design into its rows. An Evaluator holds all that a worker needs, files included."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from evsim.cycle import Cycle
from evsim.durability.duty.life import Life
from evsim.errors import EvsimError
from evsim.files.reading import replayed
from evsim.simulation import Result, perform
from evsim.simulation.result import totals_of
from evsim.simulation.together import runs_of
from evsim.simulation.totals import Totals
from evsim.studies.bands import sensitivities_of
from evsim.studies.batch.hardware import UNINSPECTED, Inspection, at_peak_torque, over_its_life
from evsim.studies.batch.requirements import Requirements, Shortfall
from evsim.vehicle import Vehicle
from evsim.vehicle.file import build_vehicle
from evsim.vehicle.settings import is_of_drives

Row = dict[str, Any]
SENSITIVITIES = "sensitivities"

_PERFORMANCE = ("top_speed_kmh", "zero_to_100_s", "steepest_start_percent")
_DRIVES_KEPT = 1000


class _Design(NamedTuple):
    """With what is known of it before any cycle."""

    vehicle: Vehicle
    figures: Row
    shortfalls: list[Shortfall]


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluator:
    """`table`, `folder` and `source` are a vehicle file's; `settings` hold for every design.

    Paths are text with forward slashes, so that a worker on any system can take them.
    """

    table: Mapping[str, Any]
    folder: str
    source: str
    settings: Mapping[str, Any]
    cycles: Mapping[str, Cycle]
    requirements: Requirements
    performance: bool
    life: Life | None = None  # that every design must last
    inspects: Literal["all", "what can fail", "nothing"] = "what can fail"  # of the hardware
    with_sensitivities: bool = False  # packed in each row
    files: Mapping[str, bytes] | None = None  # None reads them from the disk
    _by_drives: dict[str, Vehicle] = field(default_factory=dict, init=False, repr=False)
    _inspected: dict[str, Inspection] = field(default_factory=dict, init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """A worker builds its own vehicles, whose paths are those of its own system."""
        return vars(self) | {"_by_drives": {}, "_inspected": {}}

    def all_settings(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        return {**self.settings, **settings}

    def vehicle(self, settings: Mapping[str, Any]) -> Vehicle:
        return build_vehicle(
            self.table, self.all_settings(settings), Path(self.folder), self.source
        )

    def _vehicle_to_run(self, settings: Mapping[str, Any], key: str) -> Vehicle:
        """Designs that differ only in body, battery or the like share their drives."""
        like = self._by_drives.get(key)
        folder = like.folder if like else Path(self.folder)
        vehicle = build_vehicle(self.table, self.all_settings(settings), folder, self.source, like)
        if key and not like and len(self._by_drives) < _DRIVES_KEPT:
            self._by_drives[key] = vehicle
        return vehicle

    def __call__(self, settings: Mapping[str, Any]) -> list[Row]:
        """A row for each cycle. Whatever goes wrong, in a user's reducer too, is its `error`."""
        return self.together([settings])[0]

    def together(self, designs: Sequence[Mapping[str, Any]]) -> list[list[Row]]:
        """The same for several designs. It is quicker where they share their drives."""
        rows: list[list[Row]] = [[] for _ in designs]
        built: dict[int, _Design] = {}
        for place, settings in enumerate(designs):
            try:
                built[place] = self._design(settings)
            except Exception as error:
                rows[place] = self.failed(self.explain(error))
        for name, cycle in self.cycles.items():
            runs = runs_of([design.vehicle for design in built.values()], cycle)
            for (place, design), run in zip(built.items(), runs, strict=True):
                try:
                    rows[place].append(self._row(name, design, run()))
                except Exception as error:
                    rows[place].append(_failed_row(name, self.explain(error)))
        return rows

    def _design(self, settings: Mapping[str, Any]) -> _Design:
        key = drive_key(settings)
        with nullcontext() if self.files is None else replayed(self.files):
            vehicle = self._vehicle_to_run(settings, key)
            inspection = self._inspection(vehicle, key)
        figures, shortfalls = self._design_figures(vehicle)
        return _Design(vehicle, figures | inspection.figures, [*shortfalls, *inspection.shortfalls])

    def _row(self, cycle: str, design: _Design, result: Result) -> Row:
        totals = totals_of(result)
        lacks = self.requirements.on_cycle(result, totals)
        row = _row(cycle, totals, design.figures, [*lacks, *design.shortfalls])
        if self.with_sensitivities and (found := sensitivities_of(result, totals)):
            row[SENSITIVITIES] = found.packed()
        return row

    def failed(self, error: str) -> list[Row]:
        return [_failed_row(name, error) for name in self.cycles]

    def explain(self, error: Exception) -> str:
        if isinstance(error, EvsimError):
            return str(error).removeprefix(f"{self.source}: ")
        return f"{type(error).__name__}: {error}"

    def _inspection(self, vehicle: Vehicle, key: str) -> Inspection:
        if self.inspects == "nothing":
            return UNINSPECTED
        if self.life:
            return over_its_life(vehicle, self.requirements, self.life)
        known = self._inspected.get(key)
        known = known or at_peak_torque(vehicle, self.requirements, always=self.inspects == "all")
        if key in self._by_drives:
            self._inspected[key] = known
        return known

    def _design_figures(self, vehicle: Vehicle) -> tuple[Row, list[Shortfall]]:
        ratios = vehicle.drives[0].modes[0].ratios
        figures: Row = {
            "ratio": float(abs(ratios[0] or ratios[-1])),
            "total_mass_kg": float(vehicle.body.mass),
        }
        if not self.performance:
            return figures, []
        performance = perform(vehicle)
        figures |= {name: getattr(performance, name) for name in _PERFORMANCE}
        return figures, list(self.requirements.shortfalls(performance))


def drive_key(settings: Mapping[str, Any]) -> str:
    """Empty where a value is an object, whose text need not tell it from another."""
    of_drives = {
        key: value
        for key, value in settings.items()
        if is_of_drives(key) or key in ("body", "body.wheels")  # which place it on an axle
    }
    return repr(of_drives) if _is_plain(of_drives) else ""


def _is_plain(value: object) -> bool:
    if isinstance(value, dict | list):
        return all(map(_is_plain, value.values() if isinstance(value, dict) else value))
    return type(value) in (int, float, str, bool)


def _failed_row(cycle: str, error: str) -> Row:
    return {"cycle": cycle, "feasible": False, "error": error}


def _row(cycle: str, totals: Totals, figures: Row, shortfalls: list[Shortfall]) -> Row:
    return {
        "cycle": cycle,
        "wh_per_km": totals.wh_per_km,
        "feasible": not shortfalls,
        "unmet": ", ".join(each.reason for each in shortfalls) or None,
        "shortfall": float(sum(each.part for each in shortfalls)),
        **figures,
        "distance_km": totals.distance_km,
        "range_km": totals.range_km,
        "missed_s": totals.missed_s,
        "delay_s": totals.delay_s,
        "delay_percent": totals.delay_percent,
        "reducer_efficiency": totals.reducer_efficiency,
        **_energy_columns("", totals.energy_wh),
        **_energy_columns("circulating_", totals.circulating_wh),
        **_energy_columns("reducer_", totals.reducer_loss_wh),
        "warnings": " ".join(totals.warnings) or None,
    }


def _energy_columns(prefix: str, energy: Mapping[str, float]) -> Row:
    return dict(zip(_column_names(prefix, *energy), energy.values(), strict=True))


@cache
def _column_names(prefix: str, *terms: str) -> list[str]:
    """All rows share these texts, so that they are sent and kept once."""
    return [f"{prefix}{term}_wh" for term in terms]
