"""A drive: alike units of motors and a reducer, and the rules for their control."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from evsim.errors import EvsimError
from evsim.reducers.protocol import Mode, Reducer
from evsim.units import Array, Values
from evsim.vehicle.housing import Housing, housing_of
from evsim.vehicle.motor import Motor
from evsim.vehicle.overload import Overload, overload_of

Axle = Literal["front", "rear", "both"]
DISCONNECTED = "disconnected"


@dataclass(frozen=True, kw_only=True)
class Control:
    """What is left as None, the controller chooses for the least battery power."""

    min_shift_time: float
    shift_speeds: tuple[float, ...] | None = None  # m/s; one between each mode and the next
    beta: float | None = None  # the second input's speed over the first's, where speeds are free
    split: float | None = None  # the second input's share of the power, where torques are free


@dataclass(frozen=True, kw_only=True, eq=False)
class Drive:
    count: int
    motors: tuple[Motor, ...]  # one for each input of the reducer
    reducer: Reducer
    modes: tuple[Mode, ...]  # those in use on a cycle
    control: Control
    torque_share: float = 1.0  # of the vehicle's wheel torque, for all units together
    number: int = 1  # its place in the file
    axle: Axle | None = None  # None where the file does not say; a group always has one
    half: Axle | None = None  # set in the two groups into which a drive on both axles may fall
    disconnect: bool = False  # whether a clutch lies between each unit and its wheels
    in_a_wheel: bool = False
    cooling: float | None = None  # of one unit's housing, W/K, where the file states it

    @property
    def states(self) -> list[str]:
        """The names of its modes and, after them, of the open clutch."""
        return [mode.name for mode in self.modes] + [DISCONNECTED] * self.disconnect

    @property
    def shifts(self) -> bool:
        """Whether it has more than one state."""
        return self.disconnect or len(self.modes) > 1

    @cached_property
    def housing(self) -> Housing | None:
        """None where it has no oil that is free to warm up."""
        return housing_of(self.reducer, self.in_a_wheel, self.cooling)

    @property
    def mass(self) -> float:
        unit = sum(motor.mass for motor in self.motors) + getattr(self.reducer, "mass", 0.0)
        return self.count * unit

    @cached_property
    def peak_power(self) -> float:
        return self.count * sum(motor.peak_power for motor in self.motors)

    @cached_property
    def inertias(self) -> tuple[float, ...]:
        """Of each rotor, with the gears that turn with it."""
        of_gears = getattr(self.reducer, "input_inertias", ()) or [0.0] * len(self.motors)
        return tuple(m.inertia + gears for m, gears in zip(self.motors, of_gears, strict=True))

    @property
    def output_inertia(self) -> float:
        """Of the gears of one unit that turn with the wheel."""
        return getattr(self.reducer, "output_inertia", 0.0)

    @cached_property
    def has_inertia(self) -> bool:
        return any(self.inertias)

    @cached_property
    def overloads(self) -> tuple[Overload | None, ...]:
        """For each motor; None where it does not derate."""
        return tuple(map(overload_of, self.motors))

    def reflected_inertia(self, mode: Mode, share: Values) -> Values:
        """Of one unit's rotors, as its output feels them."""
        rotors = zip(self.inertias, mode.speed_ratios(share), strict=True)
        return sum(inertia * ratio * ratio for inertia, ratio in rotors)

    def fixed_share(self, mode: Mode) -> float | None:
        """The mode's free variable, unless the controller is to choose it."""
        if mode.free == "speed":
            return None if self.control.beta is None else share_at_beta(mode, self.control.beta)
        return self.control.split if mode.free == "torque" else 0.0

    def top_speed(self, mode: Mode) -> float:
        """The output speed, rad/s, at which the motors reach their own."""
        share = self.fixed_share(mode)
        if mode.free == "speed" and share is None:
            return sum(m.max_speed / abs(r) for m, r in zip(self.motors, mode.ratios, strict=True))
        ratios = mode.speed_ratios(share or 0.0)
        pairs = zip(self.motors, ratios, strict=True)
        return min(motor.max_speed / abs(float(ratio)) for motor, ratio in pairs if ratio)

    def spin_loss(self, speed: Array) -> Array:
        """The power, W, with which one unit drags as it coasts, in the mode that drags least."""
        zero, halves = np.zeros_like(speed), np.full_like(speed, 0.5)
        losses = []
        for mode in self.modes:
            idle = self.reducer.operate(mode, speed, zero, halves)
            loss = sum(idle.losses.values(), zero)
            for motor, pace in zip(self.motors, idle.input_speed, strict=True):
                loss = loss + motor.drag_loss(pace)
            losses.append(loss)
        return np.min(losses, axis=0)


def share_at_beta(mode: Mode, beta: float) -> float:
    """The share at which the second input turns `beta` times as fast as the first."""
    first, second = mode.ratios
    if abs(second + beta * first) <= 1e-9 * abs(second):
        raise EvsimError(f'at beta = {beta:g} the output stands still in mode "{mode.name}".')
    return beta * first / (second + beta * first)


def forward_modes(reducer: Reducer) -> tuple[Mode, ...]:
    """The first mode, and those that do not turn the output the other way."""
    return tuple(mode for mode in reducer.modes if not _reverses(mode, reducer.modes[0]))


def _reverses(mode: Mode, first: Mode) -> bool:
    senses = [own * other for own, other in zip(mode.ratios, first.ratios, strict=True)]
    return any(senses) and max(senses) <= 0
