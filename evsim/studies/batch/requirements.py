"""What a design must be able to do."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from evsim.files.schema import NonNegative, Positive, Schema
from evsim.simulation import Performance, Result, Summary
from evsim.simulation.cautions import seconds
from evsim.simulation.result import response_of
from evsim.simulation.totals import Totals
from evsim.units import anywhere

MAX_DELAY_PERCENT = 5.0
# A stall is worse than any delay, and the less of the road is driven the worse.
_STALL = 2.0


class Shortfall(NamedTuple):
    """A failed demand: the part of it that is lacking, and the failure in words."""

    part: float
    reason: str


class Requirements(Schema):
    """The least top speed and starting grade; the most time to 100 km/h, delay and diameter."""

    top_speed_kmh: Positive | None = None
    grade_percent: NonNegative | None = None
    zero_to_100_s: Positive | None = None
    max_delay_percent: NonNegative | None = None
    max_diameter_mm: Positive | None = None

    @property
    def stated(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None}

    @property
    def need_performance(self) -> bool:
        return bool(self.stated.keys() & {"top_speed_kmh", "grade_percent", "zero_to_100_s"})

    @property
    def delay_limit(self) -> float:
        """In percent."""
        return MAX_DELAY_PERCENT if self.max_delay_percent is None else self.max_delay_percent

    def on_cycle(self, result: Result, totals: Totals | None = None) -> list[Shortfall]:
        """The run's `totals` spare it its summary."""
        if behind := falling_behind(totals or result.summary, self.delay_limit):
            return [behind]
        overloaded = response_of(result).beyond_limits
        return (
            [Shortfall(float(overloaded.mean()), "a limit exceeded")]
            if anywhere(overloaded)
            else []
        )

    def too_wide(self, diameter_mm: float | None) -> list[Shortfall]:
        """A reducer without a known housing fits."""
        most = self.max_diameter_mm
        if most is None or diameter_mm is None or diameter_mm <= most:
            return []
        return [Shortfall(1 - most / diameter_mm, f"diameter {diameter_mm:.1f} mm")]

    def shortfalls(self, performance: Performance) -> Iterator[Shortfall]:
        speed, grade = performance.top_speed_kmh, performance.steepest_start_percent
        time = performance.zero_to_100_s
        if self.top_speed_kmh and speed < self.top_speed_kmh:
            yield Shortfall(1 - speed / self.top_speed_kmh, f"top speed {speed:.1f} km/h")
        if self.grade_percent and grade < self.grade_percent:
            yield Shortfall(1 - grade / self.grade_percent, f"steepest start {grade:.1f} %")
        if self.zero_to_100_s and time is None:
            yield Shortfall(2 - speed / 100, "100 km/h out of reach")
        if self.zero_to_100_s and time and time > self.zero_to_100_s:
            yield Shortfall(1 - self.zero_to_100_s / time, f"0 to 100 in {time:.2f} s")


class StudyRequirements(Requirements):
    """With the life that a design's reducers must last, in the terms of `rate`."""

    life: Any = None  # a built-in name, a path, or a table like a life file
    life_km: Positive | None = None
    life_h: Positive | None = None
    load_sharing: Positive | None = None
    application_factor: Positive | None = None
    flank_safety: Positive | None = None
    root_safety: Positive | None = None

    @property
    def of_life(self) -> dict[str, Any]:
        """Any of these asks for a life."""
        return {k: v for k, v in self.stated.items() if k not in Requirements.model_fields}


def falling_behind(
    summary: Summary | Totals, delay_limit: float = MAX_DELAY_PERCENT
) -> Shortfall | None:
    """Why a run does not count as having driven its cycle.

    By time it must keep the trace. On a route it meets every slope anyway, and may arrive late.
    """
    if summary.stalled_at_km is not None:
        part = _STALL + 1 / (1 + summary.stalled_at_km)
        return Shortfall(part, f"stalls after {summary.stalled_at_km:.2f} km")
    if summary.followed_by == "distance":
        delay = summary.delay_percent or 0.0
        part = 1 - (100 + delay_limit) / (100 + delay)
        return Shortfall(part, f"delay {delay:.3g} %") if delay > delay_limit else None
    if missed := summary.missed_s:
        return Shortfall(missed / summary.duration_s, f"trace missed for {seconds(missed)}")
    return None
