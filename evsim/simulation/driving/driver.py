"""Drives a cycle one step at a time, as near to its speeds as the vehicle's limits allow.

By time, the driver aims for the speed that the cycle has at the end of each step, and lost
distance stays lost. By position, each step of the cycle is a stretch of road with its slope and
its speeds: the vehicle covers all of it, however long that takes, and brakes early where its tyres
need that.
"""

import math
from array import array
from typing import NamedTuple

import numpy as np

from evsim.cycle import Cycle
from evsim.simulation import limits
from evsim.simulation.driving import gearbox
from evsim.simulation.driving.strength import Strength
from evsim.simulation.driving.strides import ForLength, ForTime, Span, Stride, offer, stride
from evsim.simulation.driving.traction import Traction
from evsim.simulation.motion import Course, Motion, moving_of
from evsim.units import Array, Index, Mask
from evsim.vehicle.body import Body, Ground

_LONGEST_STEP = 1 + 1e-6
# A vehicle at full load has stalled once it is slower than this, m/s, and gains less, m/s².
_CRAWL, _NO_GAIN = 0.05, 1e-3
# On a slope too icy to slow down on, the driver still plans with this deceleration.
_LEAST_BRAKING = 0.1
# A row of the record: a Stride, and then four more.
_COLUMNS = (
    *("duration", "start_speed", "end_speed", "speed", "acceleration", "limits"),
    *("target_speed", "cycle_step", "heat", "stalled"),
)


class Place(NamedTuple):
    """All that the driver needs to go on from somewhere."""

    step: int  # of the cycle
    covered: float  # m of that step
    speed: float
    engaged_for: gearbox.EngagedFor


class Driver:
    """`trace` is the motion that the cycle asks for."""

    def __init__(self, strength: Strength, cycle: Cycle, trace: Motion) -> None:
        self._strength, self._cycle, self._trace = strength, cycle, trace
        self._body, self._between_shifts = strength.vehicle.body, strength.time_between_shifts
        self._steps, zeros = len(trace.speed), np.zeros_like(trace.speed)
        hardest = self._body.hardest_braking(trace.speed, trace.ground)
        self._can_brake = (trace.acceleration >= hardest) | (trace.speed == 0)
        grounds = np.column_stack([each + zeros for each in trace.ground])
        self._aim = cycle.speed
        if cycle.by_position and not self._can_brake.all():
            self._aim = _braking_early(self._body, trace, grounds, self._can_brake)
        self._road = np.column_stack([trace.duration, trace.speed, trace.end_speed, grounds])
        strides = (
            trace.duration,
            trace.start_speed,
            trace.end_speed,
            trace.speed,
            trace.acceleration,
        )
        rest = zeros, trace.end_speed, np.arange(self._steps), zeros, zeros
        self._rows_on_trace = np.column_stack([*strides, *rest])
        self._stretches: dict[int, tuple[Mask, Index]] = {}

    def start(self, heat: int = 0) -> Place:
        tractions = self._strength.tractions(heat)
        speed = min(float(self._aim[0]), max(traction.top_speed for traction in tractions))
        return Place(0, 0.0, speed, (self._between_shifts,) * len(tractions))

    def drive(self, place: Place, heat: int = 0, seconds: float = math.inf) -> tuple[Array, Place]:
        """A row for each step that starts within `seconds`, and the place that they lead to."""
        record, tractions = array("d"), self._strength.tractions(heat)
        while place.step < self._steps and seconds > 1e-9:
            on_the_trace = not place.covered and place.speed == self._cycle.speed.item(place.step)
            if on_the_trace and (stretch := self._along_the_trace(place, heat, seconds)):
                rows, place = stretch
                record.frombytes(rows.tobytes())
                seconds -= rows[:, 0].sum()
            else:
                row, place = self._one_step(place, heat, tractions)
                record.extend(row)
                seconds -= row[0] if row else 0
        return np.frombuffer(record).reshape(-1, len(_COLUMNS)), place

    def course(self, rows: Array) -> Course:
        """The steps in rows of `drive`."""
        column = dict(zip(_COLUMNS, np.ascontiguousarray(rows.T), strict=True))
        step, duration = column["cycle_step"].astype(np.intp), column["duration"]
        pace = {
            name: column[name] for name in ("start_speed", "end_speed", "speed", "acceleration")
        }
        on_time = np.array_equal(duration, self._trace.duration)
        return Course(
            time=self._cycle.time if on_time else np.append(0, duration.cumsum()),
            target_speed=np.append(self._cycle.speed[step[0]], column["target_speed"]),
            cycle_step=step,
            duration=duration,
            **pace,
            moving=moving_of(**pace),
            limits=column["limits"].astype(np.intp),
            heat=column["heat"].astype(np.intp) if column["heat"].any() else None,
            stalled_at=int(column["stalled"].argmax()) if column["stalled"].any() else None,
        )

    def _along_the_trace(
        self, place: Place, heat: int, seconds: float
    ) -> tuple[Array, Place] | None:
        """As many steps at once as the same choices of modes can follow; None if there is none."""
        step, time = place.step, self._cycle.time
        keeps_up, same_until = self._stretches_on_trace(heat)
        able, is_open = (
            keeps_up[step].tolist(),
            gearbox.engageable(place.engaged_for, self._between_shifts),
        )
        if not any(able) or any(can and not may for can, may in zip(able, is_open, strict=True)):
            return None
        end = max(
            min(same_until.item(step), int(time.searchsorted(time[step] + seconds - 1e-9))),
            step + 1,
        )
        rows = self._rows_on_trace[step:end].copy()
        rows[:, _COLUMNS.index("heat")] = heat
        engaged_for = gearbox.after(place.engaged_for, able, float(time[end] - time[step]))
        return rows, Place(end, 0.0, self._cycle.speed.item(end), engaged_for)

    def _stretches_on_trace(self, heat: int) -> tuple[Mask, Index]:
        """Which choices can follow each step of the trace, and up to which step that holds."""
        if heat not in self._stretches:
            able = self._strength.spare_acceleration(self._trace, heat) >= 0
            able |= self._trace.speed == 0
            able &= self._can_brake & (self._aim[1:] == self._trace.end_speed)
            changes = np.append(np.flatnonzero(np.diff(able).any(axis=0)) + 1, self._steps)
            self._stretches[heat] = able.T, np.repeat(changes, np.diff(changes, prepend=0))
        return self._stretches[heat]

    def _one_step(
        self, place: Place, heat: int, tractions: list[Traction]
    ) -> tuple[tuple[float, ...], Place]:
        step, by_position, covered = place.step, self._cycle.by_position, 0.0
        duration, mean, target, sine, cosine, mass = self._road[step].tolist()
        ground = Ground(sine, cosine, mass)
        if by_position and mean > 0:
            taken, engaged_for, covered, target = self._along_the_road(
                place, tractions, mean * duration, ground
            )
        elif by_position and place.speed > 0:
            return (), place._replace(step=step + 1)  # it slides past a stop
        else:
            taken, engaged_for = self._stride(place, tractions, target, ForTime(duration), ground)
        duration, start, end, mean, acceleration, limit = taken
        stalled = mean < _CRAWL and limit > 0 and acceleration < _NO_GAIN and end < target
        if not limit and end < target:
            limit = limits.BRAKING_TYRES  # it brakes early
        onward = self._steps if stalled and by_position else step + (not covered)
        row = duration, start, end, mean, acceleration, limit, target, step, heat, stalled
        return row, Place(onward, covered, end, engaged_for)

    def _along_the_road(
        self, place: Place, tractions: list[Traction], length: float, ground: Ground
    ) -> tuple[Stride, gearbox.EngagedFor, float, float]:
        """A step of a second at most within one of the cycle's, which has this length.

        Also how much of that is then covered, or 0 for all of it, and the cycle's speed there.
        """
        left = length - place.covered
        parts = math.ceil(left / place.speed / _LONGEST_STEP) if place.speed > 1 else 1
        while True:
            covered = length if parts == 1 else place.covered + left / parts
            wanted = _speed_at(self._aim, place.step, covered / length)
            taken, engaged_for = self._stride(
                place, tractions, wanted, ForLength(left / parts), ground
            )
            duration, _, end, mean, _, limit = taken
            if duration <= _LONGEST_STEP:
                break
            parts *= math.ceil(duration)
        target = _speed_at(self._cycle.speed, place.step, covered / length)
        if limit and end == 0:
            covered = place.covered + mean * duration
        return taken, engaged_for, covered * (covered < length * (1 - 1e-9)), target

    def _stride(
        self, place: Place, tractions: list[Traction], wanted: float, span: Span, ground: Ground
    ) -> tuple[Stride, gearbox.EngagedFor]:
        body, start, engaged_for = self._body, place.speed, place.engaged_for
        if len(tractions) == 1:
            best = offer(tractions[0], start, span, ground)
            return stride(body, best, start, wanted, span, ground), engaged_for
        offers = [offer(traction, start, span, ground) for traction in tractions]
        is_open = gearbox.engageable(engaged_for, self._between_shifts)
        best = gearbox.best_offer(offers, is_open)
        taken = stride(body, best, start, wanted, span, ground)
        needed = min(best[0], span.acceleration(start, wanted)) if start or wanted else -math.inf
        able = [may and each[0] >= needed for each, may in zip(offers, is_open, strict=True)]
        return taken, gearbox.after(engaged_for, able, taken[0])


def _speed_at(speeds: Array, step: int, part: float) -> float:
    """At constant acceleration the square of the speed is linear in the distance."""
    start, end = speeds[step : step + 2].tolist()
    return end if part >= 1 else math.sqrt(start * start + (end * end - start * start) * part)


def _braking_early(body: Body, trace: Motion, grounds: Array, can_brake: Mask) -> Array:
    """The highest speed at each sample from which the tyres can slow to those that follow."""
    aim, lengths = trace.target_speed.copy(), trace.speed * trace.duration
    for step in range(np.flatnonzero(~can_brake)[-1], -1, -1):
        if aim[step + 1] < trace.end_speed[step] or not can_brake[step]:
            either_end = body.hardest_braking(aim[step : step + 2], Ground(*grounds[step]))
            slowing = max(-0.999 * either_end.max(), _LEAST_BRAKING)
            aim[step] = min(aim[step], math.sqrt(aim[step + 1] ** 2 + 2 * slowing * lengths[step]))
    return aim
