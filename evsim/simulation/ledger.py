"""Where the power goes at each step. Every term comes from its own force or loss."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from evsim.cycle import Cycle
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.motion import Motion, steps_of_phases
from evsim.simulation.operating import over_motors
from evsim.simulation.powertrain import Response
from evsim.units import KM, WH, Array
from evsim.vehicle import Vehicle

CIRCULATION_KINDS = ("shaft", "mesh", "electrical")


class Account(NamedTuple):
    """Of a stretch of steps."""

    distance_km: float
    energy_wh: dict[str, float]


def power_ledger(vehicle: Vehicle, response: Response) -> dict[str, Array]:
    """For the whole vehicle, W. `battery`, taken from the cells, is the sum of the others."""
    motion, battery, speed = response.motion, vehicle.battery, response.motion.speed
    kinetic, reducers, motors = motion.inertia * speed, [], []
    brakes = [] if response.spilled_power is None else [response.spilled_power]
    for run in response.runs:
        count = float(run.drive.count)
        kinetic += count * run.rotor_power(motion.moving.growth)
        brakes.append(count * run.brake_torque * run.output_speed)
        reducers.append(count * run.reducer_loss)
        motors.append(count * over_motors(run.motor_loss))
    cell_power = battery.cell_power(response.terminal_power)
    return {
        "battery": cell_power,
        "aero": motion.aero * speed,
        "rolling": motion.rolling * speed,
        "grade": motion.grade * speed,
        "kinetic": kinetic,
        "brakes": reduce(np.add, brakes),
        "reducer": reduce(np.add, reducers),
        "motor": reduce(np.add, motors),
        "auxiliary": np.full(len(speed), battery.auxiliary),
        "battery_loss": cell_power - response.terminal_power,
    }


def accounts(ledger: Mapping[str, Array], cycle: Cycle, motion: Motion) -> list[Account]:
    """Of the whole run, and then of each phase.

    Phases may overlap or leave gaps, so the steps are summed from each end of one to the next.
    """
    stretches = [slice(0, len(motion.speed)), *steps_of_phases(cycle, motion)]
    cuts = sorted({end for each in stretches for end in (each.start, each.stop)})
    rates = [motion.speed, *ledger.values()]
    if motion.even_duration is None:
        rates = [rate * motion.duration for rate in rates]
    starts = np.array(cuts[:-1])
    amounts = np.array([np.add.reduceat(rate, starts) for rate in rates]).T
    sums = (amounts * (motion.even_duration or 1.0) / _units(len(ledger))).tolist()
    nothing, found = [0.0] * len(rates), []
    for each in stretches:
        parts = sums[bisect_left(cuts, each.start) : bisect_left(cuts, each.stop)]
        km, *wh = parts[0] if len(parts) == 1 else map(sum, zip(nothing, *parts, strict=True))
        found.append(Account(km, dict(zip(ledger, wh, strict=True))))
    return found


@cache
def _units(terms: int) -> Array:
    return np.array([KM, *[WH] * terms])


def circulating_power(run: DriveRun) -> dict[str, Array]:
    """Of one unit, W, by kind."""
    return dict.fromkeys(CIRCULATION_KINDS, np.zeros(len(run.load))) | any_circulation(run)


def any_circulation(run: DriveRun) -> dict[str, Array]:
    """The same, without kinds that are known not to occur."""
    if len(run.drive.motors) == 1:
        return run.circulation
    first, second = run.electrical_power
    against = np.minimum(np.abs(first), np.abs(second)) * (first * second < 0.0)
    return run.circulation | {"electrical": against}


def delivered_and_supplied(entering: Array, leaving: Array) -> tuple[Array, Array]:
    """For a part with `entering` power at one end and `leaving` at the other, in either sense."""
    onward_in, onward_out = np.maximum(entering, 0.0), np.maximum(leaving, 0.0)
    return onward_out + (onward_in - entering), onward_in + (onward_out - leaving)


def efficiency(entering: Array, leaving: Array) -> Array:
    """Delivered over supplied power; NaN where no power enters."""
    delivered, supplied = delivered_and_supplied(entering, leaving)
    return np.divide(delivered, supplied, out=np.full_like(supplied, np.nan), where=supplied > 0)
