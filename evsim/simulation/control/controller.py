"""Chooses the mode and its free variable at each step, for the least battery energy.

The controller knows the whole cycle in advance, so it shows what a drivetrain can do at best. It
reaches the reducer through the protocol alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from evsim.reducers.protocol import Mode
from evsim.simulation.control.candidates import IMPOSSIBLE, Candidates
from evsim.simulation.control.paths import smoothest_path
from evsim.simulation.control.schedule import Shifting
from evsim.simulation.control.share_choice import shares_by_mode
from evsim.simulation.motion import Motion
from evsim.simulation.operating import Demand
from evsim.simulation.rotors import unit_jump_loss
from evsim.units import Array, Index, Mask
from evsim.vehicle.drive import Drive

STEPS_AT_ONCE = 4096
# The change of share at which the cost of moving the rotors is sampled.
_TYPICAL_MOVE = 0.125


@dataclass
class Plan:
    """For every step, standstill included."""

    mode: Index  # into the drive's states: its modes, and then the open clutch
    share: Array
    # Where it rests on an estimate whether the limits can be kept; None if it does nowhere.
    unproven: Mask | None = None


@dataclass
class Trip:
    """A drive's task: the motion, and the demand in the steps in which the wheels turn."""

    motion: Motion
    wheel_radius: float
    demand: Demand
    oil: Array | None = None  # the demand's, at every step

    @property
    def moving(self) -> Index:
        return self.motion.moving.steps

    @property
    def start_speed(self) -> Array:
        """Of the wheels at every step, rad/s."""
        return self.motion.start_speed / self.wheel_radius

    def with_regen(self, regen: Array) -> "Trip":
        """`regen` has an entry for every step."""
        return replace(self, demand=self.demand.with_regen(regen[self.moving]))


def make_plan(drive: Drive, trip: Trip, *, may_estimate: bool = True) -> Plan:
    steps = len(trip.motion.speed)
    if not (drive.shifts or drive.modes[0].free):
        return Plan(np.zeros(steps, np.intp), np.zeros(steps))
    shape = (len(drive.states), steps)
    share, cost, unproven = np.zeros(shape), np.zeros(shape), np.zeros(steps, bool)
    cost[:] = IMPOSSIBLE * drive.peak_power * trip.motion.duration * trip.motion.moving.ones
    for start in range(0, len(trip.moving), STEPS_AT_ONCE):
        block = slice(start, start + STEPS_AT_ONCE)
        for index, found in shares_by_mode(drive, trip.demand[block], may_estimate).items():
            at = trip.moving[block][found.rows]
            best = _best_along(drive, drive.modes[index], found.candidates, trip, at)
            share[index][at], cost[index][at] = best.share[0], best.cost[0]
            unproven[at] |= found.unproven
    if drive.disconnect:
        duration = trip.motion.duration[trip.moving]
        cost[-1, trip.moving] = cost_if_open(drive, trip.demand.torque) * duration
    schedule = Shifting(drive, trip.motion, trip.start_speed, share).cheapest(cost)
    if drive.disconnect:
        # Where nothing keeps the limits, a mode must show that: an open clutch would hide it.
        hidden = (schedule == len(drive.modes)) & (cost[-1] > 0)
        schedule[hidden] = cost[:-1, hidden].argmin(axis=0)
    return Plan(schedule, share[schedule, np.arange(steps)], unproven if unproven.any() else None)


def cost_if_open(drive: Drive, torque: Array) -> Array:
    """W. Behind an open clutch a unit stands still, and can give no torque."""
    return np.where(torque == 0, 0.0, 2 * IMPOSSIBLE * drive.peak_power)


def _best_along(
    drive: Drive, mode: Mode, candidates: Candidates, trip: Trip, steps: Index
) -> Candidates:
    """One of the candidates for each of these steps of the trip, with its cost in J."""
    candidates.cost[:] *= trip.motion.duration[steps]
    if mode.free == "speed" and drive.has_inertia and len(candidates.share) > 1:
        return _steadied(drive, mode, candidates, trip.start_speed[steps])
    return Candidates(candidates.table[:, -1:])


def _steadied(drive: Drive, mode: Mode, candidates: Candidates, speed: Array) -> Candidates:
    """The cheapest path through the candidates, counting what the rotors lose in following it."""
    share = candidates.share[-1]
    towards_the_middle = share + np.where(share < 0.5, _TYPICAL_MOVE, -_TYPICAL_MOVE)
    loss = unit_jump_loss(
        drive, speed, mode.speed_ratios(share), mode.speed_ratios(towards_the_middle)
    )
    weight = loss / _TYPICAL_MOVE
    path = candidates.along(smoothest_path(candidates.share, candidates.cost, weight)[None])
    path.cost[0, 1:] += weight[1:] * np.abs(np.diff(path.share[0]))
    return path
