"""A drive cycle: speed and grade over time, joined by straight lines. Reversing is not modelled."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evsim.arguments import public
from evsim.cycle.checks import MIN_STEP, check_samples, floats
from evsim.cycle.conditioning import limited
from evsim.cycle.doubts import with_doubts
from evsim.cycle.reshaping import cut, joined, repeated, resampled, smoothed
from evsim.cycle.settings import settings_from
from evsim.cycle.trace import Phase, Trace, recast, relabelled
from evsim.cycle.wltp import Prescription, Ratings, downscaled, prescribe
from evsim.errors import EvsimError
from evsim.files.schema import located
from evsim.units import KMH, MPH, PERCENT, Array

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = [
    "Cycle",
    "Phase",
    "Ratings",
    "Steps",
    "derived",
    "fitted",
    "is_fitted_to_vehicles",
    "steps_of",
]

Samples = Any  # a list, an array or a Series; `floats` checks it


class Steps(NamedTuple):
    """The stretches from each sample to the next."""

    duration: Array
    speed: Array  # the mean
    acceleration: Array
    grade: Array
    sine: Array  # of the slope
    cosine: Array
    is_level: bool
    of_phases: list[slice]


@dataclass(frozen=True, eq=False)
class Cycle(Trace):
    """Samples in SI units. A cycle never changes: each method returns a new one.

    `time` starts at 0 and rises strictly. `grade` is rise over run. `payload`, in kg, takes the
    place of the vehicle's. A step uses the mean of its two samples. `follow` overrules how the
    cycle is followed, and `by_position` is the outcome. `reading` says in one line how a user's
    file was read. A cycle with a `_fitting`, as `wltp` is, is made anew for each vehicle.
    """

    _fitting: "Callable[[Prescription], Cycle] | None" = field(
        default=None, repr=False, kw_only=True
    )

    @classmethod
    @public
    def from_arrays(
        cls,
        *,
        time_s: Samples,
        speed_kmh: Samples | None = None,
        speed_mph: Samples | None = None,
        speed_mps: Samples | None = None,
        grade_percent: Samples = 0.0,
        payload_kg: Samples | None = None,
        phases: Iterable[tuple[str, float, float]] = (),
        name: str = "cycle",
        **options: Any,
    ) -> "Cycle":
        """Give one of the speeds. One grade or payload stands for all. Time is shifted to 0.

        The samples are kept as they are, but a fast log loses its noise and its dropouts. The
        options are those of `load_cycle`.
        """
        from evsim.cycle.mending.pipeline import trace_of_arrays

        offered = [(speed_kmh, KMH), (speed_mph, MPH), (speed_mps, 1.0)]
        speeds = [floats("speed", values) * unit for values, unit in offered if values is not None]
        if len(speeds) != 1:
            raise EvsimError("give exactly one of speed_kmh, speed_mph and speed_mps.")
        time = floats("time_s", time_s)
        grade = _for_each(time, "grade_percent", grade_percent) * PERCENT
        payload = None if payload_kg is None else _for_each(time, "payload_kg", payload_kg)
        check_samples(time, speeds[0], grade)
        zero = float(time[0])
        shifted = tuple(Phase(label, start - zero, end - zero) for label, start, end in phases)
        trace = Trace(name, time - zero, speeds[0], grade, shifted, payload=payload)
        return recast(trace_of_arrays(trace, settings_from(options)), cls)

    @classmethod
    @public
    def from_dataframe(cls, frame: "DataFrame", *, name: str = "cycle", **options: Any) -> "Cycle":
        """Columns and units are found by name, as in a file, with the options of `load_cycle`."""
        from evsim.cycle.mending.pipeline import trace_of_log
        from evsim.cycle.readers.sources import log_of_frame

        settings = settings_from(options)
        with located(name):
            return recast(trace_of_log(name, name, log_of_frame(frame, settings), settings), cls)

    @cached_property
    def _steps(self) -> Steps:
        grade = (self.grade[:-1] + self.grade[1:]) / 2
        cosine = 1 / np.sqrt(1 + grade * grade)
        bounds = np.array([(start, end) for _, start, end in self.phases]) - MIN_STEP
        phases = [slice(*ends) for ends in self.time.searchsorted(bounds).tolist()]
        duration, start, end = np.diff(self.time), self.speed[:-1], self.speed[1:]
        speed, acceleration = (start + end) / 2, (end - start) / duration
        slopes = grade, grade * cosine, cosine, not grade.any()
        return Steps(duration, speed, acceleration, *slopes, phases)

    @public
    def repeat(self, times: int) -> "Cycle":
        """This cycle `times` times over; see `join`."""
        return derived(repeated, [self], times)

    @public
    def join(self, *others: "Cycle") -> "Cycle":
        """This cycle and then the others. Unequal speeds at a seam get a ramp of 1 m/s²."""
        return derived(joined, [self, *others])

    @public
    def cut(self, *, start_s: float = 0.0, end_s: float | None = None) -> "Cycle":
        """The stretch between two times, shifted to start at 0."""
        return derived(cut, [self], start_s, end_s)

    @public
    def resample(self, *, step_s: float) -> "Cycle":
        """The trace read off at even steps, and at its end."""
        return derived(resampled, [self], step_s)

    @public
    def cap_speed(self, *, max_kmh: float, keep_distance: bool = False) -> "Cycle":
        """No faster than `max_kmh`. The time stays and the distance shrinks, or the reverse."""
        return derived(limited, [self], max_kmh, keep_distance)

    @public
    def downscale(self, *, factor: float) -> "Cycle":
        """A WLTC with its fastest stretch lowered, as UN GTR 15 does for a weak vehicle."""
        return derived(downscaled, [self], factor)

    @public
    def smooth(self, *, window_s: float) -> "Cycle":
        """Each speed replaced by the mean over a window centred on it."""
        return derived(smoothed, [self], window_s)


def steps_of(cycle: Cycle) -> Steps:
    """Worked out once for each cycle, since a study drives it thousands of times."""
    return cycle._steps


def is_fitted_to_vehicles(cycle: Cycle) -> bool:
    return cycle._fitting is not None


def fitted(cycle: Cycle, ratings: Callable[[], Ratings]) -> Cycle:
    """What a vehicle drives. Its `ratings` are worked out only where the cycle depends on them."""
    return cycle if cycle._fitting is None else _prescribed(cycle, prescribe(ratings()))


def derived(change: Callable[..., Cycle], cycles: Sequence[Cycle], *arguments: object) -> Cycle:
    """`change(*cycles, *arguments)`. Where a cycle depends on the vehicle, the outcome does too."""
    changed = with_doubts(change(*cycles, *arguments))
    if not any(map(is_fitted_to_vehicles, cycles)):
        return changed
    return relabelled(changed, _fitting=partial(_derived_anew, change, cycles, arguments))


def _derived_anew(
    change: Callable[..., Cycle],
    cycles: Sequence[Cycle],
    arguments: Sequence[object],
    prescription: Prescription,
) -> Cycle:
    return derived(change, [_prescribed(cycle, prescription) for cycle in cycles], *arguments)


@lru_cache(maxsize=8)
def _prescribed(cycle: Cycle, prescription: Prescription) -> Cycle:
    """It keeps its name, by which studies and reports tell their cycles apart."""
    if cycle._fitting is None:
        return cycle
    return relabelled(cycle._fitting(prescription), name=cycle.name)


def _for_each(time: Array, name: str, values: Samples) -> Array:
    samples = floats(name, values)
    return np.full(time.shape, samples) if samples.ndim == 0 else samples
