"""All drives and the battery, asked for one given motion."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from evsim.simulation.best_split import best_split
from evsim.simulation.control.controller import Plan, Trip, make_plan
from evsim.simulation.drive_run import DriveRun, follow_plan
from evsim.simulation.motion import Motion
from evsim.simulation.operating import SLACK, Demand, over_motors
from evsim.simulation.regeneration import fading_speed, paying_its_drag, regenerating_less
from evsim.simulation.rotors import queued
from evsim.simulation.split import beyond_grip, grip_along, held_by_tyres, split_force
from evsim.units import Array, Mask, anywhere, largest
from evsim.vehicle import Vehicle
from evsim.vehicle.axles import Pair
from evsim.vehicle.drive import Drive


@dataclass
class Response:
    """What the powertrain does to give a motion, even where that is more than it can."""

    motion: Motion
    runs: Sequence[DriveRun]  # one for each of the vehicle's groups
    terminal_power: Array
    # These two are None where the battery takes whatever it is offered.
    spilled_power: Array | None  # of slowing rotors; it is booked to the brakes
    battery_full: Mask | None
    beyond_limits: Mask

    def by_drive(self) -> list[list[DriveRun]]:
        """For each drive of the file its run, or those of its front and its rear half."""
        numbers = range(1, self.runs[-1].drive.number + 1)
        return [[run for run in self.runs if run.drive.number == number] for number in numbers]


@dataclass
class Request:
    """A motion, divided between the groups of drives."""

    vehicle: Vehicle
    motion: Motion
    grip: Pair | None
    parts: list[Array]  # of the force at the wheels
    trips: list[Trip]


def respond(
    vehicle: Vehicle,
    motion: Motion,
    most: Array | None = None,
    oils: Sequence[Array | None] = (),
    plans: Sequence[Plan] = (),
) -> Response:
    """`most` is the force that each group of drives can give, where that is known.

    `oils` holds the temperature of each group's oil at each step, where it warms up. The groups
    follow `plans`, where those are given.
    """
    request = request_of(vehicle, motion, most, oils)
    if plans:
        return response_to(request, list(map(follow_plan, vehicle.groups, request.trips, plans)))
    return response_to(request, list(map(_controlled, vehicle.groups, request.trips)))


def request_of(
    vehicle: Vehicle, motion: Motion, most: Array | None = None, oils: Sequence[Array | None] = ()
) -> Request:
    grip = grip_along(vehicle.body, motion)
    parts = split_force(vehicle, motion.wheel_force, grip, most)
    if vehicle.best_split and len(parts) > 1:
        alone = _trips(vehicle, motion, [motion.wheel_force] * len(parts), None, oils)
        parts = best_split(vehicle, alone, parts, grip)
    return Request(vehicle, motion, grip, parts, _trips(vehicle, motion, parts, grip, oils))


def response_to(request: Request, runs: list[DriveRun]) -> Response:
    """`runs` are those of the groups on their trips, before the battery has had its say."""
    vehicle, motion, trips = request.vehicle, request.motion, request.trips
    runs, power, least = _with_the_battery(vehicle, trips, runs)
    load, battery = _highest_load(runs), vehicle.battery
    if least is not None and anywhere(
        np.isinf(load) & np.isfinite(least) & (motion.wheel_force < 0)
    ):
        # A mode that was chosen for regenerating may not hold once the battery refuses that.
        trips = [trip.with_regen(run.regen) for trip, run in zip(trips, runs, strict=True)]
        runs = list(map(_controlled, vehicle.groups, trips))
        runs, power, least = _with_the_battery(vehicle, trips, runs)
        load = _highest_load(runs)
    beyond = (load > 1 + SLACK) | (power > battery.discharge_limit * (1 + SLACK))
    if request.grip is not None:
        beyond |= beyond_grip(vehicle, motion, request.parts, request.grip)
    if least is None:
        return Response(motion, runs, power, None, None, beyond)
    accepted = np.maximum(power, least)
    return Response(motion, runs, accepted, accepted - power, least > -battery.max_charge, beyond)


def _trips(
    vehicle: Vehicle,
    motion: Motion,
    parts: list[Array],
    grip: Pair | None,
    oils: Sequence[Array | None],
) -> list[Trip]:
    radius, share = vehicle.body.wheel_radius, vehicle.regen_share
    turning, moving = motion.moving, motion.moving.mask
    speed = turning.speed
    if vehicle.regen_fade_speed:
        regen = np.minimum(speed * (share / vehicle.regen_fade_speed), share)
    else:
        regen = np.full(len(speed), share)
    held = None if grip is None else held_by_tyres(vehicle, parts, grip)
    of_wheels = speed / radius, turning.peak_speed / radius, turning.acceleration / radius
    trips = []
    for index, (group, part) in enumerate(zip(vehicle.groups, parts, strict=True)):
        oil = oils[index] if oils else None
        demand = Demand(
            *of_wheels,
            torque=part[moving] * (radius / group.count),
            regen=regen if held is None else np.minimum(regen, held[index, moving]),
            derated=None if motion.derated is None else motion.derated[moving] >> index & 1 > 0,
            oil=None if oil is None else oil[moving],
        )
        trips.append(Trip(motion, radius, demand, oil))
    return trips


def _with_the_battery(
    vehicle: Vehicle, trips: Sequence[Trip], runs: list[DriveRun]
) -> tuple[list[DriveRun], Array, Array | None]:
    """The drives' runs, the power at the battery's terminals, and the lowest that it accepts."""
    battery, fading = vehicle.battery, fading_speed(vehicle)
    runs = [paying_its_drag(run, trip, fading) for run, trip in zip(runs, trips, strict=True)]
    power = _terminal_power(vehicle, runs)
    least = battery.least_power(power, trips[0].motion.duration)
    if least is not None and anywhere(power < least):
        runs = regenerating_less(runs, trips, least - power)
        power = _terminal_power(vehicle, runs)
    if largest(power) > battery.discharge_limit:
        _delay_jumps(runs, battery.discharge_limit * (1 - SLACK) - power)
        power = _terminal_power(vehicle, runs)
    return runs, power, least


def _controlled(drive: Drive, trip: Trip) -> DriveRun:
    """No estimate has the last word on a limit."""
    plan = make_plan(drive, trip)
    run = follow_plan(drive, trip, plan)
    if plan.unproven is not None and (run.load[plan.unproven] > 1 + SLACK).any():
        return follow_plan(drive, trip, make_plan(drive, trip, may_estimate=False))
    return run


def _delay_jumps(runs: Sequence[DriveRun], spare: Array) -> None:
    """What the rotors' jumps draw beyond the battery's `spare` power waits until there is some."""
    draws = [(run, np.maximum(run.jumps, 0)) for run in runs if run.jumps is not None]
    if draws:
        wanted = np.sum([run.drive.count * draw.sum(axis=(0, 1)) for run, draw in draws], axis=0)
        paid = queued(wanted, spare, runs[0].duration)
        for run, draw in draws:
            run.add_jumps(np.apply_along_axis(paid, -1, draw) - draw)


def _terminal_power(vehicle: Vehicle, runs: Sequence[DriveRun]) -> Array:
    drives = [run.drive.count * over_motors(run.electrical_power) for run in runs]
    return sum(drives[1:], drives[0]) + vehicle.battery.auxiliary


def _highest_load(runs: Sequence[DriveRun]) -> Array:
    return reduce(np.maximum, [run.load for run in runs])
