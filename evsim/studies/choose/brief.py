"""What is asked: a vehicle without its drive, the life, and what every design must do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from evsim.durability.duty.life import Life
from evsim.durability.duty.service import loaded
from evsim.simulation import Result, perform, simulate
from evsim.studies.batch.requirements import Requirements, Shortfall
from evsim.vehicle import Vehicle
from evsim.vehicle.body import Body
from evsim.vehicle.file import build_vehicle

Table = Mapping[str, Any]

_WEIGHTLESS = {
    "count": 1,
    "motor": {"peak_torque_nm": 1, "peak_power_kw": 1, "max_speed_rpm": 1e4, "efficiency": 1},
    "reducer": {"type": "direct"},
}
_GENTLER_CYCLE = Shortfall(0.02, "too weak for the full WLTC")


class Driven(NamedTuple):
    """A vehicle on each cycle of the life, and what it fails to do."""

    results: Sequence[Result]
    wh_per_km: float
    shortfalls: Sequence[Shortfall]

    @property
    def delay_percent(self) -> float | None:
        """The longest on any route; None without one."""
        routes = (each.summary for each in self.results if each.cycle.by_position)
        return max((each.delay_percent or 0.0 for each in routes), default=None)

    @property
    def misses_a_trace(self) -> bool:
        return any(each.summary.missed_s for each in self.results if not each.cycle.by_position)


@dataclass(frozen=True, kw_only=True, eq=False)
class Brief:
    """`table`, `folder` and `source` are a vehicle file's. Its drives, if any, are replaced."""

    table: Table
    folder: str  # as text, for a worker on any system
    source: str
    life: Life
    requirements: Requirements

    @property
    def shares(self) -> list[float]:
        return [duty.share for duty in self.life.duties]

    def vehicle(self, drive: Table) -> Vehicle:
        return build_vehicle(self.table, {"drive": [drive]}, Path(self.folder), self.source)

    def body(self) -> Body:
        """Without a drive's mass."""
        return self.vehicle(_WEIGHTLESS).body

    def drive(self, vehicle: Vehicle) -> Driven:
        """Through the cycles. A design must not earn a gentler WLTC by being weak."""
        results, shortfalls = [], list[Shortfall]()
        for duty in self.life.duties:
            result = simulate(loaded(vehicle, duty), duty.cycle)
            lacks = self.requirements.on_cycle(result)
            if result.cycle.speed.max() < duty.cycle.speed.max() - 1e-6:
                lacks.append(_GENTLER_CYCLE)
            results.append(result)
            met = ", ".join(result.summary.limited_s).replace("_", " ")
            where = f"on {duty.cycle.name}" + f" ({met})" * bool(met)
            shortfalls += [Shortfall(part, f"{why} {where}") for part, why in lacks]
        pairs = zip(self.shares, results, strict=True)
        mean = sum(share * (result.summary.wh_per_km or 0.0) for share, result in pairs)
        return Driven(results, mean, shortfalls)

    def try_out(self, vehicle: Vehicle) -> Driven:
        """Through the cycles, and at full throttle."""
        driven = self.drive(vehicle)
        lacks = self.requirements.shortfalls(perform(vehicle))
        return driven._replace(shortfalls=[*lacks, *driven.shortfalls])


def in_words(shortfalls: Sequence[Shortfall]) -> str:
    return ", ".join(each.reason for each in shortfalls)
