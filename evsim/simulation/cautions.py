"""The warnings of a run."""

from collections.abc import Iterator, Mapping

import numpy as np

from evsim.cycle.cycle import Cycle, steps_of
from evsim.gears.hardware.oil import CELSIUS
from evsim.simulation import limits
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.motion import Motion
from evsim.simulation.powertrain import Response
from evsim.units import KM, KMH, KW, PERCENT, Array, Mask, anywhere
from evsim.vehicle import Vehicle

_ON_THE_TRACE = 0.01 * KMH
_THERMAL_WINDOW = 60.0
_MUCH_UNMEASURED = 0.05
# Assumed: beyond it, common gear oils and seals age quickly.
TOO_HOT_C = 120.0


def cautions(vehicle: Vehicle, cycle: Cycle, response: Response, cell_power: Array) -> list[str]:
    return [
        *_about_a_stall(cycle, response.motion),
        *cycle.warnings,
        *vehicle.warnings,
        *_about_the_body(vehicle, response.motion),
        *_about_the_trace(cycle, response),
        *_about_the_battery(vehicle, response, cell_power),
        *(
            vehicle.group_prefix(run.drive) + caution
            for run in response.runs
            for caution in _about_a_drive(run, response.motion)
        ),
    ]


def missed_steps(motion: Motion) -> Mask:
    """The steps that end away from the speed that the cycle has for that time or place."""
    if motion.limits is None:
        return np.zeros(len(motion.speed), bool)
    return np.abs(motion.end_speed - motion.target_speed[1:]) > _ON_THE_TRACE


def time_by_limit(motion: Motion) -> dict[str, float]:
    """For how long each limit keeps the vehicle from the trace, the longest first."""
    if motion.limits is None:
        return {}
    missed = missed_steps(motion)
    met, duration = motion.limits[missed], motion.duration[missed]
    times = {key: float(duration[met & bit > 0].sum()) for bit, key in limits.KEYS.items()}
    return {key: times[key] for key in sorted(times, key=lambda key: -times[key]) if times[key]}


def stall_distance(motion: Motion) -> float | None:
    """How far the vehicle has come where it first stalls, m."""
    if motion.stalled_at is None:
        return None
    before = slice(motion.stalled_at + 1)
    return float(motion.speed[before] @ motion.duration[before])


def seconds(time: float) -> str:
    """Whole seconds, or two digits of fewer than ten."""
    return f"{time:.0f} s" if abs(time) >= 10 else f"{float(f'{time:.2g}'):g} s"


def limits_in_words(times: Mapping[str, float]) -> str:
    if len(times) == 1:
        return limits.in_words(list(times))
    *first, last = (f"{limits.WORDS[key]} ({seconds(time)})" for key, time in times.items())
    return f"{', '.join(first)} and {last}"


def about_hot_oil(finding: str) -> str:
    return (
        f"{finding}. Above {TOO_HOT_C:g} °C, oil and seals age quickly: the reducer needs less "
        "loss or more cooling. If you know its cooling, give cooling_w_per_k."
    )


def _when(steps: Mask, motion: Motion) -> str:
    first = motion.time[steps.argmax()]
    return f"for {seconds(motion.duration[steps].sum())}, first at {seconds(first)}"


def _about_a_stall(cycle: Cycle, motion: Motion) -> Iterator[str]:
    step, distance = motion.stalled_at, stall_distance(motion)
    if step is None or distance is None or motion.limits is None:
        return
    grade = steps_of(cycle).grade[motion.cycle_step][step] / PERCENT
    outcome = (
        f"The run ends there, short of the route's {cycle.distance / KM:.2f} km, and its figures "
        "are only for the part that was driven."
        if cycle.by_position
        else "It stands until the cycle asks for less."
    )
    yield (
        f"The vehicle stalls after {distance / KM:.2f} km, on a grade of {grade:.3g} %, held back "
        f"by {limits.in_words(limits.keys_of(motion.limits[step]))}. {outcome}"
    )


def _about_the_body(vehicle: Vehicle, motion: Motion) -> Iterator[str]:
    if vehicle.body.drag_exceeds_rolling(motion.speed):
        yield (
            "The modelled drag of the drivetrain exceeds the constant and linear terms of the "
            "coast-down that is said to include it. The excess is counted as a loss all the same."
        )


def _about_the_trace(cycle: Cycle, response: Response) -> Iterator[str]:
    motion = response.motion
    if motion.limits is not None and (missed := missed_steps(motion)).any():
        gap = np.abs(motion.end_speed - motion.target_speed[1:]).max() / KMH
        times, delay = time_by_limit(motion), motion.time[-1] - cycle.duration
        cause = f", because of {limits_in_words(times)}" if times else ""
        outcome = "The figures are for the speeds really reached."
        if cycle.by_position and motion.stalled_at is None:
            part = f"{abs(delay) / cycle.duration / PERCENT:.1f} %"
            more = "more" if delay >= 0 else "less"
            outcome = f"The whole route is driven, and takes {seconds(abs(delay))} ({part}) {more}."
        when = _when(missed, motion)
        yield f"The trace is missed {when}, by up to {gap:.3g} km/h{cause}. {outcome}"
    if anywhere(response.beyond_limits):
        yield (
            f"No way was found to keep all limits {_when(response.beyond_limits, motion)}: they "
            "ask too much of a motor, the battery, the tyres or a clutch. "
            "Do not rely on those steps."
        )


def _about_the_battery(vehicle: Vehicle, response: Response, cell_power: Array) -> Iterator[str]:
    motion = response.motion
    charge = vehicle.battery.initial_soc * vehicle.battery.capacity
    may_run_out = np.abs(cell_power).dot(motion.duration) > charge
    if may_run_out and (drawn := (cell_power * motion.duration).cumsum()).max() > charge:
        step = int(np.argmax(drawn > charge))
        time = motion.time[step + 1] - (drawn[step] - charge) / cell_power[step]
        yield f"The battery would be empty at {abs(time):.0f} s. The run goes on as if it were not."
    if response.battery_full is not None and anywhere(response.battery_full):
        yield (
            f"The battery is full {_when(response.battery_full, motion)}; "
            "the friction brakes take what it cannot."
        )


def _about_a_drive(run: DriveRun, motion: Motion) -> Iterator[str]:
    if run.self_locking:
        yield "The reducer is self-locking, so the friction brakes do the braking."
    if anywhere(run.ambiguous):
        yield (
            f"Friction in the reducer allows more than one flow of power "
            f"{_when(run.ambiguous, motion)}; the one with the least loss is used."
        )
    if run.oil_at_ends is not None and (hot := run.oil_at_ends[1:] - CELSIUS).max() > TOO_HOT_C:
        when = _when(hot > TOO_HOT_C, motion)
        yield about_hot_oil(f"The oil is too hot {when}, and reaches {hot.max():.0f} °C")
    outside = run.unmeasured_share
    if outside is not None and outside > _MUCH_UNMEASURED:
        yield f"{outside:.0%} of the motor's energy lay outside the measured points of its map."
    for index, motor in enumerate(run.drive.motors):
        label = f"Motor {index + 1}" if len(run.drive.motors) > 1 else "The motor"
        speed, torque = run.motor_speed[index], run.motor_torque[index]
        rating = motor.continuous_power
        if rating is not None and run.drive.overloads[index] is None:
            yield from _about_heat(label, rating, np.abs(speed * torque), motion)
        elif rating is not None and run.derated.any():
            yield (
                f"{label} is hot, and held to its continuous rating of {rating / KW:.4g} kW "
                f"{_when(run.derated, motion)}."
            )
        if len(run.drive.motors) > 1 and motor.stalls_without_loss:
            stalled = (np.abs(speed) < 1e-3 * run.output_speed) & (torque != 0)
            if stalled.any():
                yield (
                    f"{label} holds torque at standstill {_when(stalled, motion)}, which a "
                    "constant efficiency counts as free. Use the generic loss model or a map."
                )


def _about_heat(label: str, rating: float, power: Array, motion: Motion) -> Iterator[str]:
    time = motion.time
    work = np.concatenate([[0.0], np.cumsum(power * motion.duration)])
    mean = (np.interp(time + _THERMAL_WINDOW, time, work) - work) / _THERMAL_WINDOW
    worst = int(mean.argmax())
    if mean[worst] > rating:
        yield (
            f"{label} exceeds its continuous rating of {rating / KW:.4g} kW: it averages "
            f"{mean[worst] / KW:.3g} kW over the {_THERMAL_WINDOW:g} s from "
            f"{seconds(time[worst])}. With the motor's peak_time_s, the run would derate it."
        )
