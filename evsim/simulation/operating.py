"""One drive unit in one mode: from what the wheel asks to what the motors do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from evsim.reducers.protocol import Mode, Operation, Reducer
from evsim.reducers.sources import with_warming_oil
from evsim.units import Array, Index, Mask, Values
from evsim.vehicle.drive import Drive

# A limit counts as kept within this.
SLACK = 1e-9
# Long enough to hide the cost of a call, and short enough for the processor's cache.
BLOCK = 16_384


@dataclass
class Demand:
    """What the wheel asks of one unit in steps in which it turns, in SI."""

    speed: Array
    peak_speed: Array  # at the faster end of the step
    acceleration: Array
    torque: Array  # from the unit and the friction brake together
    regen: Array  # the part of any braking that the motors are asked for
    derated: Mask | None = None  # where the motors are held to their continuous rating
    oil: Array | None = None  # its temperature, K, where that follows the run

    def __len__(self) -> int:
        return len(self.speed)

    def __getitem__(self, steps: Index | Mask | slice) -> "Demand":
        return Demand(**{name: column[steps] for name, column in self._columns()})

    def repeated(self, times: int) -> "Demand":
        return Demand.joined([self] * times)

    @staticmethod
    def joined(demands: Sequence["Demand"]) -> "Demand":
        """End to end. All have the same columns."""
        names = [name for name, _ in demands[0]._columns()]
        return Demand(**{n: np.concatenate([vars(each)[n] for each in demands]) for n in names})

    def _columns(self) -> list[tuple[str, Any]]:
        return [(name, column) for name, column in vars(self).items() if column is not None]

    def coasting(self, where: Mask | bool = True) -> "Demand":
        """No torque goes back into the unit there: the friction brakes take it all."""
        torque = np.where(where, np.maximum(self.torque, 0), self.torque)
        return replace(self, torque=torque, regen=np.where(where, 0.0, self.regen))

    def with_torque(self, torque: Array) -> "Demand":
        return replace(self, torque=torque)

    def with_regen(self, regen: Array | float) -> "Demand":
        return replace(self, regen=np.full(len(self), regen))


@dataclass
class Point:
    """A unit that meets a Demand, within its limits or not. Sequences run over the motors."""

    operation: Operation
    output_torque: Array
    brake_torque: Array
    # The output torque less what the rotors' inertia alone would give: negative when regenerating.
    effort: Array
    motor_torque: Sequence[Array]
    motor_loss: Sequence[Array]
    input_power: Sequence[Array]  # into the reducer
    shaft_power: Array  # the sum of those
    motor_load: Sequence[Array]  # torque over its limit
    load: Array  # the highest of those
    possible: Mask  # the mode is available and no motor turns too fast

    def electrical_power(self) -> Array:
        motors = zip(self.operation.input_speed, self.motor_torque, self.motor_loss, strict=True)
        return over_motors([speed * torque + loss for speed, torque, loss in motors])


def over_motors(rows: Sequence[Values] | Array) -> Array:
    """The sum over a unit's one or two motors; quicker than NumPy's."""
    return rows[0] + rows[1] if len(rows) == 2 else rows[0]


def slow_enough(drive: Drive, mode: Mode, demand: Demand) -> Mask:
    """Where no motor must turn beyond its top speed."""
    return demand.peak_speed <= drive.top_speed(mode) * (1 + SLACK)


def operate(
    drive: Drive, mode: Mode, demand: Demand, share: Array, stand_in: Reducer | None = None
) -> Point:
    """With the drive's reducer, unless there is a stand-in for it."""
    ratios = mode.speed_ratios(share)
    rotors = list(zip(drive.motors, drive.inertias, ratios, strict=True))
    reflected_inertia = over_motors([inertia * ratio * ratio for _, inertia, ratio in rotors])
    effort = demand.torque + reflected_inertia * demand.acceleration
    brake = (demand.regen - 1.0) * np.minimum(effort, 0.0)
    output_torque = demand.torque + brake
    reducer = drive.reducer if demand.oil is None else with_warming_oil(drive.reducer, demand.oil)
    operation = (stand_in or reducer).operate(mode, demand.speed, output_torque, share)

    possible = operation.available & slow_enough(drive, mode, demand)
    torques, losses, powers, loads = [], [], [], []
    inputs = zip(rotors, operation.input_speed, operation.input_torque, strict=True)
    for index, ((motor, inertia, ratio), speed, shaft_torque) in enumerate(inputs):
        torque = shaft_torque + inertia * ratio * demand.acceleration
        torques.append(torque)
        losses.append(motor.loss(speed, torque))
        powers.append(shaft_torque * speed)
        limit = motor.torque_limit(speed, torque)
        if demand.derated is not None and (overload := drive.overloads[index]):
            limit = np.where(
                demand.derated, np.minimum(limit, overload.continuous_torque(speed)), limit
            )
        loads.append(np.abs(torque) / limit)
    return Point(
        operation=operation,
        output_torque=output_torque,
        brake_torque=brake,
        effort=effort + brake,
        motor_torque=torques,
        motor_loss=losses,
        input_power=powers,
        shaft_power=over_motors(powers),
        motor_load=loads,
        load=reduce(np.maximum, loads),
        possible=possible,
    )
