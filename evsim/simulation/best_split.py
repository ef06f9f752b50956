"""Divides the force between the groups of drives for the least battery energy.

1. Each group is priced in each of its states, the open clutch included, on a coarse grid of
   fractions of the force.
2. Each group in turn gets its best schedule of states, given those of the others and the best
   division at every step.
3. With those schedules, the division is searched on ever finer grids.

No group pushes against another, and none is spared to keep its motor or its oil cool.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evsim.simulation.apportioning import Grid, Tyres, cheapest_division
from evsim.simulation.control.candidates import IMPOSSIBLE, SHORTFALL
from evsim.simulation.control.controller import STEPS_AT_ONCE, Trip, cost_if_open
from evsim.simulation.control.schedule import Shifting
from evsim.simulation.control.share_choice import best_candidates
from evsim.simulation.operating import Demand, slow_enough
from evsim.simulation.regeneration import fading_speed
from evsim.simulation.split import GRIP_SLACK
from evsim.units import Array, Index, Mask
from evsim.vehicle import Vehicle
from evsim.vehicle.axles import Pair
from evsim.vehicle.drive import Drive

# Twelfths hold the even division between two, three and four groups.
_NOTCHES = 12
# Each finer grid reaches this many notches to either side, and they are a third as wide.
_REACH, _FINER_GRIDS = 2, 3
_TURNS = 2
# The usual division is left only for a gain of more than this, W.
_TRIFLE = 1e-6
# From this part of the battery's limit on, a watt saved outweighs a shift.
_NEAR_THE_LIMIT, _WEIGHT_NEAR_THE_LIMIT = 0.9, 100.0


@dataclass(frozen=True)
class _Prices:
    """Of all units of a group, W. Each is by state first and by step last."""

    on_grid: Array
    usual: Array  # at its part in the usual division
    share: Array  # the free variable there


def best_split(
    vehicle: Vehicle, trips: Sequence[Trip], usual: list[Array], grip: Pair | None
) -> list[Array]:
    """Each group's part of the force. `trips` ask each group for all of it.

    `usual` is the division by set shares. It is always tried as well, because it keeps the limits
    where no grid is fine enough to find a way.
    """
    force, moving = trips[0].motion.wheel_force, trips[0].moving
    if not len(moving):
        return usual
    fractions = np.array([np.full(len(moving), group.torque_share) for group in vehicle.groups])
    np.divide(np.array(usual)[:, moving], force[moving], out=fractions, where=force[moving] != 0)
    search = _Search(vehicle, trips, fractions, grip)
    parts = np.zeros((len(usual), len(force)))
    parts[:, moving] = search.refined(search.best_schedules()) * force[moving]
    return list(parts)


class _Search:
    """Arrays are for the steps in which the wheels turn; schedules are for all steps."""

    def __init__(
        self, vehicle: Vehicle, trips: Sequence[Trip], usual: Array, grip: Pair | None
    ) -> None:
        self._vehicle, self._moving, self._usual = vehicle, trips[0].moving, usual
        self._tyres, regen = _tyres(vehicle, trips[0], grip)
        self._trips = [replace(t, demand=t.demand.with_regen(regen)) for t in trips]
        self._pays_its_drag = trips[0].motion.speed[self._moving] > fading_speed(vehicle)
        self._usual_on_tyres = self._tyres.cost_of(usual * (1 - GRIP_SLACK))
        self._grid = Grid(np.zeros_like(usual), 1 / _NOTCHES, _NOTCHES, _NOTCHES)
        self._prices = [self._priced(group) for group in range(len(trips))]
        self._shifting = [
            Shifting(group, trip.motion, trip.start_speed, self._over_all_steps(prices.share))
            for group, trip, prices in zip(vehicle.groups, trips, self._prices, strict=True)
        ]

    def best_schedules(self) -> list[Index]:
        """Taking turns can end short of the best, so it starts anew with each group in the lead."""
        groups = self._vehicle.groups
        choosing = [n for n, group in enumerate(groups) if group.shifts]
        usual = [self._schedule(n, prices.usual)[0] for n, prices in enumerate(self._prices)]
        if len(choosing) < 2:
            return self._in_turns(usual, choosing)[0]
        found = [self._in_turns(usual, choosing * _TURNS)]
        for place, leader in enumerate(choosing, 1):
            start = usual.copy()
            start[leader], _ = self._schedule(leader, self._prices[leader].on_grid[:, -1])
            found.append(self._in_turns(start, (choosing[place:] + choosing[:place]) * _TURNS))
        return min(found, key=lambda each: each[1])[0]

    def refined(self, schedules: Sequence[Index]) -> Array:
        """Each group's fraction of the force."""
        states = [schedule[self._moving] for schedule in schedules]
        on_grid, usual = self._in_states(states)
        grid = self._grid
        cost, fractions = cheapest_division(grid, on_grid, self._tyres)
        for _ in range(_FINER_GRIDS):
            notch = grid.notch / 3
            grid = Grid(fractions - _REACH * notch, notch, 2 * _REACH, _REACH * len(states))
            costs = [self._price(n, each, grid.fractions(n))[0] for n, each in enumerate(states)]
            cost, fractions = cheapest_division(grid, costs, self._tyres)
        as_usual = sum(usual) + self._usual_on_tyres <= cost + _TRIFLE
        return np.where(as_usual, self._usual, _without_rounding(fractions))

    def _in_turns(self, start: list[Index], order: list[int]) -> tuple[list[Index], float]:
        """The schedules once each group of `order` has chosen anew, and their cost, J."""
        schedules, energy = start.copy(), 0.0
        for group in order:
            states = [schedule[self._moving] for schedule in schedules]
            on_grid, usual = self._in_states(states)
            prices, powers = self._prices[group], []
            for on_grid[group], usual[group] in zip(prices.on_grid, prices.usual, strict=True):
                least, _ = cheapest_division(self._grid, on_grid, self._tyres)
                powers.append(np.minimum(least, sum(usual) + self._usual_on_tyres))
            schedules[group], energy = self._schedule(group, self._as_felt(np.array(powers)))
        paying = zip(self._vehicle.groups, self._shifting, schedules, strict=True)
        return schedules, energy + sum(g.count * each.cost(plan) for g, each, plan in paying)

    def _schedule(self, group: int, power: Array) -> tuple[Index, float]:
        """The group's cheapest schedule for these powers by state, and its energy, J."""
        energy = self._over_all_steps(power) * self._trips[0].motion.duration
        schedule = self._shifting[group].cheapest(energy / self._vehicle.groups[group].count)
        return schedule, float(np.take_along_axis(energy, schedule[None], axis=0).sum())

    def _as_felt(self, power: Array) -> Array:
        """No more is gained than the battery takes, and no more is to be asked than it gives."""
        battery = self._vehicle.battery
        power = np.maximum(power + battery.auxiliary, -battery.max_charge)
        near = _NEAR_THE_LIMIT * battery.discharge_limit
        pressing = np.minimum(power, 2 * battery.discharge_limit) - near
        return power + _WEIGHT_NEAR_THE_LIMIT * np.maximum(pressing, 0)

    def _in_states(self, states: Sequence[Index]) -> tuple[list[Array], list[Array]]:
        """Each group's prices on the grid and at its usual part, in its state at each step."""
        steps, pairs = np.arange(len(self._moving)), list(zip(self._prices, states, strict=True))
        return (
            [prices.on_grid[state, :, steps].T for prices, state in pairs],
            [prices.usual[state, steps] for prices, state in pairs],
        )

    def _priced(self, group: int) -> _Prices:
        fractions = np.vstack([self._grid.fractions(group), self._usual[group]])
        states = range(len(self._vehicle.groups[group].states))
        tables = [self._price(group, np.full(len(self._moving), n), fractions) for n in states]
        cost = np.array([cost for cost, _ in tables])
        return _Prices(cost[:, :-1], cost[:, -1], np.array([share[-1] for _, share in tables]))

    def _price(self, group: int, states: Index, fractions: Array) -> tuple[Array, Array]:
        """The power of all its units, and their free variable, at each row of `fractions`."""
        drive, trip = self._vehicle.groups[group], self._trips[group]
        fractions = _without_rounding(fractions)
        cost, share = cost_if_open(drive, trip.demand.torque * fractions), np.zeros_like(fractions)
        cost[:, states < len(drive.modes)] = IMPOSSIBLE * drive.peak_power
        for index, mode in enumerate(drive.modes):
            usable = (states == index) & slow_enough(drive, mode, trip.demand)
            rows, steps = np.nonzero(usable & (fractions >= 0))
            for start in range(0, len(rows), STEPS_AT_ONCE):
                at = rows[start : start + STEPS_AT_ONCE], steps[start : start + STEPS_AT_ONCE]
                demand = trip.demand[at[1]]
                demand = demand.with_torque(demand.torque * fractions[at])
                cost[at], share[at] = _drawn(drive, index, demand, self._pays_its_drag[at[1]])
        return np.where(fractions < 0, np.inf, drive.count * cost), share

    def _over_all_steps(self, values: Array) -> Array:
        everywhere = np.zeros((len(values), len(self._trips[0].motion.speed)))
        everywhere[:, self._moving] = values
        return everywhere


def _drawn(drive: Drive, mode: int, demand: Demand, pays_its_drag: Mask) -> tuple[Array, Array]:
    """One unit's cost and free variable. With its friction brakes on, it draws nothing."""
    best = best_candidates(drive, drive.modes[mode], demand).best()
    cost, share = best.cost[0], best.share[0]
    inertia = drive.reflected_inertia(drive.modes[mode], share)
    from_rotors = -inertia * demand.acceleration * demand.speed
    braking = (demand.torque + inertia * demand.acceleration < 0) & (demand.regen < 1)
    drawing = pays_its_drag & braking & (cost > from_rotors)
    if drawing.any():
        at_most = best_candidates(drive, drive.modes[mode], demand[drawing].with_regen(1))
        cost[drawing] = np.clip(at_most.best().cost[0], from_rotors[drawing], cost[drawing])
    return cost, share


def _tyres(vehicle: Vehicle, trip: Trip, grip: Pair | None) -> tuple[Tyres, Array]:
    """The axles' limits on the fractions, and the regeneration that all driven tyres can pass on.

    Traction beyond an axle's grip misses the trace. Regeneration beyond it is only lost, and counts
    twice so that it never looks cheaper than the limit.
    """
    force, regen = trip.motion.wheel_force[trip.moving], trip.demand.regen
    shortfall = SHORTFALL * sum(drive.peak_power for drive in vehicle.drives)
    most, size = None, np.abs(force) + 1e-9
    if grip is not None:
        front, rear = (np.maximum(each[trip.moving], 0) for each in grip)
        regen = np.where(force < 0, np.minimum(regen, (front + rear) / size), regen)
        size = size * np.where(force < 0, regen + 1e-9, 1)
        most = Pair(front / size, rear / size)
    lost = 2 * size * trip.motion.speed[trip.moving]
    fine, rate = np.where(force > 0, shortfall, 0), np.where(force > 0, 10 * shortfall, lost)
    return Tyres([str(group.axle) for group in vehicle.groups], most, fine, rate), regen


def _without_rounding(fractions: Array) -> Array:
    """An idle group must have no force at all, or its clutch could not open."""
    return np.where(np.abs(fractions) < 1e-12, 0.0, fractions)
