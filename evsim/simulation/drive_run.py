"""One unit of a drive over all steps, following a plan."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evsim.reducers.protocol import Mode
from evsim.simulation.control.controller import Plan, Trip
from evsim.simulation.operating import BLOCK, SLACK, Demand, Point, operate, over_motors
from evsim.simulation.roots import largest_allowed
from evsim.simulation.rotors import clutch_loss, jump_energy, jump_loss, spread
from evsim.units import Array, Index, Mask, anywhere
from evsim.vehicle.drive import Drive

_TINY = 1e-100


class _Piece(NamedTuple):
    """What a DriveRun keeps of some steps in one mode. The reducer's inner state is let go."""

    at: Index | Mask
    columns: list[Array]  # in a DriveRun's order, with those of each motor in turn
    losses: dict[str, Array]
    circulation: dict[str, Array]
    ambiguous: Mask | bool
    self_locking: bool = False


class DriveRun:
    """One unit at every step, in SI. Arrays named for motors have a row for each."""

    def __init__(self, drive: Drive, plan: Plan, trip: Trip, pieces: list[_Piece]) -> None:
        self.drive, self.plan, self.duration = drive, plan, trip.motion.duration
        steps = len(plan.mode)
        (
            self.regen,  # the part of the braking that the motors took
            self.output_speed,  # the reducer's, so 0 behind an open clutch
            self.output_torque,
            self.brake_torque,
            self.effort,
            self.load,  # torque over its limit; infinite where the point is impossible
        ) = columns = [np.zeros(steps) for _ in range(6)]
        (
            self.motor_speed,
            self.motor_torque,
            self.motor_loss,
            self.shaft_power,  # from each motor into the reducer
        ) = by_motor = [np.zeros((len(drive.motors), steps)) for _ in range(4)]
        self.losses: dict[str, Array] = {}
        self.circulation: dict[str, Array] = {}  # of the kinds that there is any of
        self.ambiguous = np.zeros(steps, bool)
        self.self_locking = False
        columns += [table[motor] for table in by_motor for motor in range(len(table))]
        while pieces:
            self._record(columns, pieces.pop(0))
        self.input_power = over_motors(self.shaft_power)  # net, from all motors
        self.output_power = self.output_torque * self.output_speed
        first, *others = self.losses.values() or [np.zeros(steps)]
        self.reducer_loss: Array = sum(others, first)
        self.electrical_power = self.motor_torque * self.motor_speed + self.motor_loss
        self.derated = np.zeros(steps, bool)
        if trip.demand.derated is not None:
            self.derated[trip.moving] = trip.demand.derated
        # What a change of mode or share draws: for the rotors' energy, and for the motors' loss.
        self.jumps: Array | None = None
        # Where the oil warms up, K: what the losses are for, and at the ends of the steps.
        self.oil = trip.oil
        self.oil_at_ends: Array | None = None

    def _record(self, columns: list[Array], piece: _Piece) -> None:
        at = piece.at
        for column, values in zip(columns, piece.columns, strict=True):
            column[at] = values
        for record, parts in (self.losses, piece.losses), (self.circulation, piece.circulation):
            for name, power in parts.items():
                if name not in record:
                    record[name] = np.zeros(len(self.load))
                record[name][at] = power
        if piece.ambiguous is not False:
            self.ambiguous[at] = piece.ambiguous
        self.self_locking |= piece.self_locking

    @cached_property
    def unmeasured_share(self) -> float | None:
        """The part of the motors' electrical energy, both ways, outside their measured points."""
        speed, torque = self.motor_speed, self.motor_torque
        masks = [motor.unmeasured(speed[n], torque[n]) for n, motor in enumerate(self.drive.motors)]
        if all(mask is None for mask in masks):
            return None
        energy = np.abs(self.electrical_power) * self.duration
        outside = sum(
            row[mask].sum() for row, mask in zip(energy, masks, strict=True) if mask is not None
        )
        return float(outside / energy.sum()) if energy.any() else 0.0

    def add_jumps(self, jumps: Array) -> None:
        """Two rows for each motor, laid out as `self.jumps`."""
        self.jumps = jumps if self.jumps is None else self.jumps + jumps
        self.motor_loss = np.maximum(self.motor_loss + jumps[1], 0)
        power = self.motor_torque * self.motor_speed + self.motor_loss
        self.electrical_power = power + self.jumps[0]

    def rotor_power(self, growth: Array) -> Array:
        """The rate at which all rotors gain kinetic energy. `growth` is acceleration over speed."""
        squares = self.motor_speed * self.motor_speed
        twice_the_energy = [each * squares[row] for row, each in enumerate(self.drive.inertias)]
        power = over_motors(twice_the_energy) * growth
        return power if self.jumps is None else power + over_motors(self.jumps[0])


def by_mode(drive: Drive, modes: Index) -> Iterator[tuple[Mode, Index | slice]]:
    """Each mode with the positions at which it is used, in blocks."""
    for index, mode in enumerate(drive.modes):
        (positions,) = (modes == index).nonzero()
        for start in range(0, len(positions), BLOCK):
            block = slice(start, start + BLOCK)
            yield mode, block if len(positions) == len(modes) else positions[block]


def follow_plan(drive: Drive, trip: Trip, plan: Plan, point: Point | None = None) -> DriveRun:
    """Gives all the traction asked, within the limits or not, and the regeneration they allow.

    A drive that does not shift may come with its `point` at the trip's demand.
    """
    if not drive.shifts and 0 < len(trip.moving) <= BLOCK:
        at = trip.motion.moving.mask
        pieces = [_in_mode(drive, drive.modes[0], at, trip.demand, plan, point)]
    else:
        pieces = [
            _in_mode(drive, mode, trip.moving[rows], trip.demand[rows], plan)
            for mode, rows in by_mode(drive, plan.mode[trip.moving])
        ]
    run = DriveRun(drive, plan, trip, pieces)
    may_jump = len(drive.modes) > 1 or drive.modes[0].free == "speed"
    if drive.disconnect or (may_jump and drive.has_inertia):
        _charge_jumps(run, trip)
    return run


def _in_mode(
    drive: Drive,
    mode: Mode,
    at: Index | Mask,
    asked: Demand,
    plan: Plan,
    point: Point | None = None,
) -> _Piece:
    share = plan.share[at]
    point = point or operate(drive, mode, asked, share)
    useless = _useless_regeneration(drive, mode, asked, share, point)
    over = point.load > 1 + SLACK
    if anywhere(over):
        over &= point.effort < 0.0
    if not (anywhere(useless) or anywhere(over) or anywhere(np.logical_not(point.possible))):
        return _piece(at, asked, point)
    demand = asked.coasting(~point.possible & (asked.torque < 0))
    regen = demand.regen * ~useless
    over &= regen > 0
    if over.any():
        load = point.load[over]
        regen[over] *= _regen_within_limits(drive, mode, demand[over], share[over], load)
    demand = demand.with_regen(regen)
    point = operate(drive, mode, demand, share)
    point.load = np.where(point.possible, point.load, np.inf)
    point.brake_torque += demand.torque - asked.torque
    return _piece(at, demand, point)._replace(self_locking=anywhere(useless))


def electrical_power(run: DriveRun, steps: Index, demand: Demand) -> Array:
    """What the unit would draw at `steps` of its plan for another demand, without rotor jumps."""
    power = np.zeros(len(steps))
    for mode, rows in by_mode(run.drive, run.plan.mode[steps]):
        point = operate(run.drive, mode, demand[rows], run.plan.share[steps[rows]])
        power[rows] = point.electrical_power()
    return power


def _useless_regeneration(
    drive: Drive, mode: Mode, demand: Demand, share: Array, point: Point
) -> Mask:
    """Where braking through the reducer takes more power than coasting: it is self-locking."""
    braking = np.maximum(point.effort, point.output_torque) < 0.0
    suspect = braking & (point.shaft_power > 0.0)
    # Drag alone swallows the lightest braking of any reducer; that is not worth a second look.
    if 2 * np.count_nonzero(suspect) > np.count_nonzero(braking):
        coasting = operate(drive, mode, demand[suspect].with_regen(0), share[suspect])
        suspect[suspect] = coasting.possible & (coasting.shaft_power < point.shaft_power[suspect])
        return suspect
    return np.zeros(len(suspect), bool)


def _regen_within_limits(
    drive: Drive, mode: Mode, demand: Demand, share: Array, load: Array
) -> Array:
    def excess(part: Array) -> Array:
        return operate(drive, mode, demand.with_regen(demand.regen * part), share).load - 1

    return largest_allowed(excess, np.full(len(load), -1.0), load - 1, 1e-5)


def _piece(at: Index | Mask, demand: Demand, point: Point) -> _Piece:
    operation = point.operation
    ambiguous, circulation = operation.ambiguous, operation.circulation().items()
    of_unit = demand.regen, demand.speed, point.output_torque, point.brake_torque, point.effort
    of_motors = *operation.input_speed, *point.motor_torque, *point.motor_loss, *point.input_power
    return _Piece(
        at,
        [*of_unit, point.load, *of_motors],
        dict(operation.losses.items()),
        {kind: power for kind, power in circulation if anywhere(np.not_equal(power, 0.0))},
        ambiguous if anywhere(np.asarray(ambiguous, bool)) else False,
    )


def _charge_jumps(run: DriveRun, trip: Trip) -> None:
    plan = run.plan
    changed = (np.diff(plan.mode) != 0) | (np.diff(plan.share) != 0)
    start_speed = trip.start_speed
    at = np.flatnonzero(changed & (start_speed[1:] > 0)) + 1
    speeds = (_motor_speeds(run, step, start_speed[at]) for step in (at - 1, at))
    rotors = list(zip(run.drive.motors, run.drive.inertias, *speeds, strict=True))
    energies = [jump_energy(*rotor[1:]) for rotor in rotors] + [jump_loss(*each) for each in rotors]
    jumps = spread(energies, at, run.duration).reshape(2, len(rotors), -1)
    np.maximum(jumps[1], 0.0, out=jumps[1])
    if run.drive.disconnect:
        jumps[1] += _clutch_power(run, start_speed)
    run.add_jumps(jumps)


def _clutch_power(run: DriveRun, start_speed: Array) -> Array:
    is_open = run.plan.mode == len(run.drive.modes)
    at = np.flatnonzero(np.diff(is_open)) + 1
    speeds = _motor_speeds(run, at - is_open[at], start_speed[at])
    losses = clutch_loss(run.drive, list(speeds))
    return np.maximum(spread(losses, at, run.duration), 0)


def _motor_speeds(run: DriveRun, steps: Index, wheel_speed: Array) -> Array:
    """With the ratios of these steps."""
    return run.motor_speed[:, steps] / np.maximum(run.output_speed[steps], _TINY) * wheel_speed
