"""What one more watt costs the cells, at each step and at each place along a drive.

A watt that a reducer loses while driving has passed the motor and the battery's resistance, and
costs more than a watt. While regenerating it would have had to pass them, and costs less. Where
the motor or the battery takes no more, it only spares the friction brakes, and costs nothing.
"""

import numpy as np

from evsim.gears.losses.ranges import UNDER_LOAD_ONLY
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.operating import over_motors
from evsim.simulation.powertrain import Response
from evsim.units import Array, largest
from evsim.vehicle import Vehicle

_AT_LIMIT = 0.999
_STEEPEST = 0.5
_NO_POWER = 1e-3


def terminal_price(vehicle: Vehicle, response: Response) -> Array:
    """J from the cells for each further W at the terminals during a step, such as a motor loses."""
    battery, power, price = vehicle.battery, response.terminal_power, response.motion.duration
    if battery.resistance:
        # Near the most that the resistance lets through, the slope would grow without bound.
        fall = 4 * battery.resistance / battery.voltage**2
        price = price / np.sqrt(np.maximum(1.0 - fall * power, 0.25))
    if response.battery_full is not None:
        price = price * ((power > -_AT_LIMIT * battery.max_charge) & ~response.battery_full)
    if vehicle.regen_share < 1:
        # Here the road pays a drive's own losses, and no more.
        drawn = sum(np.abs(over_motors(run.electrical_power)) for run in response.runs)
        price = price * ((drawn > _NO_POWER) | (response.motion.speed == 0))
    return price


def reducer_price(run: DriveRun, terminal: Array) -> Array:
    """The same for a W that the reducer loses."""
    price = terminal * (1 + np.copysign(_further_loss(run), run.input_power))
    if largest(run.load) > _AT_LIMIT:
        price *= (run.load <= _AT_LIMIT) | (run.effort >= 0)
    return price


def wheel_price(run: DriveRun, reducer: Array) -> Array:
    """The same for a W at the wheel. Of braking, the motors take only their part."""
    return reducer * np.where(run.brake_torque > 0, run.regen, 1.0)


def _further_loss(run: DriveRun) -> float:
    """The part of a further watt that motors and gears lose.

    It is the slope of the line through the origin that best fits their loss against the power.
    """
    power, loss = np.abs(run.input_power), over_motors(run.motor_loss)
    lost = power.dot(loss) + sum(
        power.dot(run.losses[s]) for s in UNDER_LOAD_ONLY if s in run.losses
    )
    return min(float(lost / (power.dot(power) + _NO_POWER)), _STEEPEST)
