"""How much of the braking the drives take, where the battery or their own drag has a say."""

from collections.abc import Sequence

import numpy as np

from evsim.simulation.control.controller import Trip
from evsim.simulation.drive_run import DriveRun, electrical_power, follow_plan
from evsim.simulation.operating import over_motors
from evsim.simulation.roots import largest_allowed
from evsim.units import KMH, Array, anywhere
from evsim.vehicle import Vehicle

# More than any motor and reducer need at the wheel for each watt of their own losses.
_AMPLE = 4.0
# Below this a motor loses about as much in braking as it recovers, so regeneration may fade out.
_WALKING_PACE = 5 * KMH


def fading_speed(vehicle: Vehicle) -> float:
    """Up to this speed a unit need not take its own losses from the road."""
    return _WALKING_PACE * (vehicle.regen_share == 1)


def paying_its_drag(run: DriveRun, trip: Trip, above_speed: float) -> DriveRun:
    """While its friction brakes are on, a unit takes from the road at least what it loses itself.

    Otherwise a drive that is told not to regenerate would push against the brakes.
    """
    braking = (run.brake_torque > 0.0) & (trip.motion.speed > above_speed)
    if not anywhere(braking):
        return run
    drawing = braking & (over_motors(run.electrical_power) > 0.0)
    # Where the motors took less than they were asked for, they cannot take more.
    rows = np.flatnonzero(drawing[trip.moving] & (run.regen[trip.moving] == trip.demand.regen))
    if not len(rows):
        return run
    steps, demand = trip.moving[rows], trip.demand[rows]
    drawn = electrical_power(run, steps, demand)
    to_the_brakes = run.brake_torque[steps] * demand.speed
    more = (1 - demand.regen) * np.clip(_AMPLE * drawn / to_the_brakes, 0, 1)

    def generated(part: Array) -> Array:
        return -electrical_power(run, steps, demand.with_regen(demand.regen + more * part))

    at_most = generated(np.ones(len(rows)))
    # Behind a one-way clutch or a self-locking reducer, the road cannot help.
    helps = at_most > -drawn
    part = largest_allowed(generated, -drawn, np.where(helps, at_most, 0), 1e-9)
    regen = run.regen.copy()
    regen[steps] += more * part * helps
    return _rerun(run, trip, regen)


def regenerating_less(
    runs: Sequence[DriveRun], trips: Sequence[Trip], refused: Array
) -> list[DriveRun]:
    """Moves braking from all drives alike to the friction brakes, until nothing is refused."""
    moving = trips[0].moving
    rows = np.flatnonzero(refused[moving] > 0)
    steps = moving[rows]
    demands = [trip.demand[rows] for trip in trips]

    def drawn(part: Array) -> Array:
        powers = [
            run.drive.count
            * electrical_power(run, steps, demand.with_regen(run.regen[steps] * part))
            for run, demand in zip(runs, demands, strict=True)
        ]
        return np.sum(powers, axis=0)

    allowed = drawn(np.ones(len(steps))) + refused[steps]
    part = np.ones(len(refused))
    at_zero = allowed - drawn(np.zeros(len(steps)))
    part[steps] = largest_allowed(lambda x: allowed - drawn(x), at_zero, refused[steps], 1e-9)
    return [_rerun(run, trip, run.regen * part) for run, trip in zip(runs, trips, strict=True)]


def _rerun(run: DriveRun, trip: Trip, regen: Array) -> DriveRun:
    rerun = follow_plan(run.drive, trip.with_regen(regen), run.plan)
    rerun.self_locking = run.self_locking
    return rerun
