"""Drives a vehicle through a cycle.

1. The powertrain is asked for the cycle as it stands, all steps at once. Mostly it can give that.
2. If not, the driver finds the speeds that the vehicle really reaches, one step at a time, from
   tables of its strength. The powertrain is then asked for those.
3. The powertrain has the last word. If it finds that a table promised too much, the table is
   lowered to what it can give, and the cycle is driven again.
"""

from dataclasses import replace

from evsim.cycle import Cycle
from evsim.simulation.driving.driver import Driver
from evsim.simulation.driving.strength import Strength
from evsim.simulation.driving.stretches import drive_with_heat, overheats
from evsim.simulation.motion import Motion, motion_along, trace_of
from evsim.simulation.powertrain import Response
from evsim.simulation.warm_up import Oils, cold_start, respond_from_cold, respond_warming
from evsim.units import Array, anywhere, largest
from evsim.vehicle import Vehicle
from evsim.vehicle.battery import Battery

# Few runs need one, and hardly any a second. What is still beyond a limit gets a warning.
_CORRECTIONS = 3


def drive_through(vehicle: Vehicle, cycle: Cycle) -> Response:
    """`cycle` has steps of 1 s or less."""
    trace = motion_along(vehicle.body, cycle, trace_of(cycle))
    if (response := _as_it_stands(vehicle, trace)) is not None:
        return response
    strength = Strength(vehicle)
    response = _as_driven(strength, cycle, trace)
    for _ in range(_CORRECTIONS):
        if not strength.correct(response):
            break
        response = _as_driven(strength, cycle, trace)
    return response


def has_the_power(vehicle: Vehicle, trace: Motion) -> bool:
    most = sum([drive.peak_power for drive in vehicle.drives])
    return largest(trace.wheel_force * trace.speed) <= most


def _as_it_stands(vehicle: Vehicle, trace: Motion) -> Response | None:
    """None where the trace meets a limit."""
    if not has_the_power(vehicle, trace):
        return None
    response = respond_from_cold(vehicle, trace)
    return None if anywhere(response.beyond_limits) or overheats(vehicle, response) else response


def _as_driven(strength: Strength, cycle: Cycle, trace: Motion) -> Response:
    vehicle, driver = strength.vehicle, Driver(strength, cycle, trace)

    def respond_to(rows: Array, battery: Battery, oils: Oils) -> Response:
        motion = motion_along(vehicle.body, cycle, driver.course(rows))
        most = strength.group_forces(motion)
        return respond_warming(replace(vehicle, battery=battery), motion, most, oils)

    if vehicle.derates or vehicle.warms_up:
        rows = drive_with_heat(vehicle, driver, respond_to)
    else:
        rows, _ = driver.drive(driver.start())
    if vehicle.derates:
        # The stretches' split heated the motors, so no other is tried.
        return respond_to(rows, vehicle.battery, cold_start(vehicle))
    motion = motion_along(vehicle.body, cycle, driver.course(rows))
    return respond_from_cold(vehicle, motion, strength.group_forces(motion))
