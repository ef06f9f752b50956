"""How the vehicle moves in each step, and the forces that this takes."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from evsim.cycle.cycle import Cycle, steps_of
from evsim.simulation.driving.heat import derated_in
from evsim.units import Array, Index, Mask, Values
from evsim.vehicle.axles import Pair
from evsim.vehicle.body import Body, Ground


class Moving(NamedTuple):
    """The steps in which the wheels turn."""

    # For each of them.
    steps: Index
    speed: Array
    peak_speed: Array  # at the faster end of the step
    acceleration: Array
    # For each step of the course, and 0 at standstill.
    mask: Mask
    ones: Array
    growth: Array  # acceleration over speed


def moving_of(start_speed: Array, end_speed: Array, speed: Array, acceleration: Array) -> Moving:
    mask, peak_speed = speed > 0.0, np.maximum(start_speed, end_speed)
    growth = np.divide(acceleration, speed, out=np.zeros(len(speed)), where=mask)
    picked = speed[mask], peak_speed[mask], acceleration[mask]
    return Moving(np.flatnonzero(mask), *picked, mask, np.sign(speed), growth)


@dataclass(kw_only=True)
class Course:
    """The steps that a vehicle takes, in SI. By position, they may outnumber the cycle's."""

    # At the start of each step, and at the end of the last.
    time: Array
    target_speed: Array
    # For each step.
    cycle_step: Index | slice  # the step of the cycle in which it lies
    duration: Array
    start_speed: Array
    end_speed: Array
    speed: Array  # the mean
    acceleration: Array
    moving: Moving
    even_duration: float | None = None  # of every step, where they are known to be alike
    # None where the vehicle follows the trace throughout, with all its strength.
    limits: Index | None = None  # the bits of limits.py that keep it from the target
    heat: Index | None = None  # as in heat.py
    stalled_at: int | None = None  # the first step in which it cannot go on

    @property
    def derated(self) -> Index | None:
        """A bit for each group of drives that is held to its rating; None if none ever is."""
        if self.heat is None or not derated_in(self.heat).any():
            return None
        return derated_in(self.heat)


@dataclass(kw_only=True)
class Motion(Course):
    """Forces are 0 at standstill, where the brakes hold the vehicle."""

    ground: Ground
    normal: Values  # on all tyres
    aero: Array
    rolling: Array
    grade: Array
    inertia: Array  # of body and wheels
    wheel_force: Array  # the four together: what drives and brakes must supply

    @property
    def pitching(self) -> Array:
        """The force at the centre of gravity that shifts load to the rear axle."""
        return self.ground.mass * self.acceleration + self.grade

    def axle_loads(self, body: Body) -> Pair:
        """At standstill too, where a slope still shifts them."""
        pitching = self.ground.mass * self.acceleration + body.grade_force(self.ground)
        front = np.clip(body.axles.loads(self.normal, pitching).front, 0, self.normal)
        return Pair(front, self.normal - front)


_TRACES: WeakKeyDictionary[Cycle, Course] = WeakKeyDictionary()


def trace_of(cycle: Cycle) -> Course:
    """The course of a vehicle that does just what the cycle asks. All vehicles share it."""
    if (known := _TRACES.get(cycle)) is not None:
        return known
    steps, start, end = steps_of(cycle), cycle.speed[:-1], cycle.speed[1:]
    _TRACES[cycle] = trace = Course(
        time=cycle.time,
        target_speed=cycle.speed,
        cycle_step=slice(None),
        duration=steps.duration,
        start_speed=start,
        end_speed=end,
        speed=steps.speed,
        acceleration=steps.acceleration,
        moving=moving_of(start, end, steps.speed, steps.acceleration),
        even_duration=None if np.ptp(steps.duration) else float(steps.duration[0]),
    )
    return trace


def steps_of_phases(cycle: Cycle, course: Course) -> list[slice]:
    of_cycle, lie_in = steps_of(cycle).of_phases, course.cycle_step
    if isinstance(lie_in, slice):
        return of_cycle
    return [slice(*lie_in.searchsorted([at.start, at.stop]).tolist()) for at in of_cycle]


def motion_along(body: Body, cycle: Cycle, course: Course) -> Motion:
    ground, speed = _ground(body, cycle, course.cycle_step), course.speed
    moving = course.moving.ones
    normal = body.normal_force(speed, ground)
    aero = body.aero_force(speed)
    rolling = body.rolling_force(speed) * body.rolling_factor(normal, ground) * moving
    grade = body.grade_force(ground) * moving
    inertia = (ground.mass + body.wheel_mass) * course.acceleration
    return Motion(
        **vars(course),
        ground=ground,
        normal=normal,
        aero=aero,
        rolling=rolling,
        grade=grade,
        inertia=inertia,
        wheel_force=aero + rolling + grade + inertia,
    )


def _ground(body: Body, cycle: Cycle, at: Index | slice) -> Ground:
    steps = steps_of(cycle)
    mass: Values = body.mass
    if cycle.payload is not None:
        mass = body.mass - body.payload + ((cycle.payload[:-1] + cycle.payload[1:]) / 2)[at]
    if steps.is_level:
        return Ground(0.0, 1.0, mass)
    return Ground(steps.sine[at], steps.cosine[at], mass)
