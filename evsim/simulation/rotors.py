"""What it takes to bring a rotor to another speed between two steps.

The change is taken to last one second, whatever the spacing of the samples. It does not interrupt
the drive, and is not held against the motor's torque limit. What a battery at its limit cannot
give for it is paid as soon as it can.
"""

from collections.abc import Callable, Sequence

import numpy as np

from evsim.units import Array, Index, anywhere
from evsim.vehicle.drive import Drive
from evsim.vehicle.motor import Motor

JUMP_TIME = 1.0
# Assumed for working a disconnect clutch, J: an actuator of 100 W for half a second.
_ACTUATOR = 50.0


def spread(energies: Sequence[Array], at: Index, duration: Array) -> Array:
    """By row and step, the power that pays each energy over a second from its own step on."""
    time, steps = np.concatenate([[0.0], duration.cumsum()]), len(duration)
    end = np.minimum(time[at] + JUMP_TIME, time[-1])
    last = np.maximum(time.searchsorted(end - 1e-9) - 1, at)
    rates, in_the_last = np.divide(energies, end - time[at]), (end - time[last]) / duration[last]
    power = np.array([np.bincount(last, rate * in_the_last, steps) for rate in rates], float)
    if anywhere(last > at):
        # The running sum leaves a trace of rounding where no jump is under way.
        under_way = (np.bincount(at, None, steps) - np.bincount(last, None, steps)).cumsum() > 0
        for row, rate in zip(power, rates, strict=True):
            throughout = (np.bincount(at, rate, steps) - np.bincount(last, rate, steps)).cumsum()
            row += under_way * throughout
    return power


def queued(wanted: Array, spare: Array, duration: Array) -> Callable[[Array], Array]:
    """Puts off as much of the `wanted` power as `spare` is negative, and pays it in turn.

    Returns a function that gives the power paid in each step for any part of `wanted`.
    """
    owed = np.append(0, np.cumsum(np.minimum(-spare, wanted) * duration))
    owed -= np.minimum.accumulate(owed)
    asked = np.append(0, np.cumsum(wanted * duration))

    def paid(part: Array) -> Array:
        so_far = np.interp(asked - owed, asked, np.append(0, np.cumsum(part * duration)))
        return np.where(owed[:-1] + owed[1:] > 0, np.diff(so_far).clip(min=0) / duration, part)

    return paid


def jump_energy(inertia: float, before: Array, after: Array) -> Array:
    """The change in the rotor's kinetic energy, J."""
    return inertia / 2 * (after * after - before * before)


def jump_loss(motor: Motor, inertia: float, before: Array, after: Array) -> Array:
    """What the motor loses in making that change, J, beyond its loss without torque.

    A rotor that reverses is first braked to rest and then driven, so the two parts count apart.
    """
    torque = (after - before) * (inertia / JUMP_TIME)
    (reverses,) = (before * after < 0).nonzero()
    # The second part of each reversal is appended, so that the motor is asked only once.
    start, end, jumps = before[reverses], after[reverses], len(torque)
    speed = (before + after) / 2
    speed[reverses] = start / 2
    parts = _loss_of_torque(motor, np.append(speed, end / 2), np.append(torque, torque[reverses]))
    loss, braking = parts[:jumps], start / (start - end)
    loss[reverses] = loss[reverses] * braking + parts[jumps:] * (1 - braking)
    return loss * JUMP_TIME


def _loss_of_torque(motor: Motor, speed: Array, torque: Array) -> Array:
    return np.maximum(motor.loss(speed, torque) - motor.loss(speed, np.zeros(len(speed))), 0.0)


def clutch_loss(drive: Drive, speeds: Sequence[Array]) -> list[Array]:
    """For each motor, J, what opening or closing a disconnect costs beside the rotor's jump.

    That is the actuator's work, and the motor's idle loss on its way between rest and its speed.
    """
    pairs = zip(drive.motors, speeds, strict=True)
    return [
        _ACTUATOR / len(speeds) + motor.loss(speed / 2, np.zeros_like(speed)) * JUMP_TIME
        for motor, speed in pairs
    ]


def unit_jump_loss(
    drive: Drive, speed: Array, before: Sequence[Array | float], after: Sequence[Array | float]
) -> Array:
    """The loss of all motors of a unit, J, when their ratios change at this output speed."""
    loss = np.zeros_like(speed)
    for motor, inertia, old, new in zip(drive.motors, drive.inertias, before, after, strict=True):
        if inertia:
            loss += jump_loss(motor, inertia, old * speed, new * speed)
    return loss
