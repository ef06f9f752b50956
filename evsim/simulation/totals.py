"""The sums of a run by which it is judged and ranked. A search needs no more of its summary."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from evsim.cycle.cycle import Cycle
from evsim.simulation.cautions import cautions, missed_steps, stall_distance
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.ledger import CIRCULATION_KINDS, Account, any_circulation
from evsim.simulation.powertrain import Response
from evsim.units import KM, PERCENT, WH, Array
from evsim.vehicle import Vehicle

_LEAST_NET_SHARE, _ROUNDING_WH = 0.01, 1e-9


class Totals(NamedTuple):
    """Each field is that of a Summary."""

    duration_s: float
    distance_km: float
    wh_per_km: float | None
    range_km: float | None
    missed_s: float
    followed_by: Literal["time", "distance"]
    delay_s: float | None
    delay_percent: float | None
    stalled_at_km: float | None
    energy_wh: dict[str, float]
    reducer_efficiency: float | None
    reducer_efficiency_driving: float | None
    reducer_efficiency_regenerating: float | None
    reducer_loss_wh: dict[str, float]
    circulating_wh: dict[str, float]
    warnings: list[str]


def add_up(
    vehicle: Vehicle, cycle: Cycle, response: Response, whole: Account, cell_power: Array
) -> Totals:
    motion, runs = response.motion, response.runs
    duration, time = motion.duration, float(motion.time[-1])
    distance, energy = whole
    stall = stall_distance(motion)
    delay = None if stall is not None and cycle.by_position else time - cycle.duration
    overall, driving, regenerating = _reducer_efficiencies(runs, duration)
    circulating = _energies(runs, list(map(any_circulation, runs)), duration)
    return Totals(
        duration_s=time,
        distance_km=distance,
        wh_per_km=energy["battery"] / distance if distance else None,
        range_km=_range(vehicle.battery.capacity / WH, energy, distance) if stall is None else None,
        missed_s=0.0 if motion.limits is None else float(duration[missed_steps(motion)].sum()),
        followed_by="distance" if cycle.by_position else "time",
        delay_s=delay,
        delay_percent=None if delay is None else delay / cycle.duration / PERCENT,
        stalled_at_km=None if stall is None else stall / KM,
        energy_wh=energy,
        reducer_efficiency=overall,
        reducer_efficiency_driving=driving,
        reducer_efficiency_regenerating=regenerating,
        reducer_loss_wh=_energies(runs, [run.losses for run in runs], duration),
        circulating_wh={kind: circulating.get(kind, 0.0) for kind in CIRCULATION_KINDS},
        warnings=cautions(vehicle, cycle, response, cell_power),
    )


def _range(capacity_wh: float, energy_wh: Mapping[str, float], distance_km: float) -> float | None:
    """None where slopes or a flying start pay for all but a trace of what the vehicle uses."""
    net = energy_wh["battery"]
    # The other terms add up to the battery's, so this is the sum of those that are positive.
    spent = (sum(map(abs, energy_wh.values())) - abs(net) + net) / 2
    if not distance_km or net <= max(_LEAST_NET_SHARE * spent, _ROUNDING_WH):
        return None
    return capacity_wh / (net / distance_km)


def _energies(
    runs: Sequence[DriveRun], powers: Sequence[Mapping[str, Array]], duration: Array
) -> dict[str, float]:
    """Wh of all units of all drives, from the powers of one unit of each."""
    energy: dict[str, float] = {}
    for run, by_name in zip(runs, powers, strict=True):
        for name, power in by_name.items():
            unit = float(power.dot(duration))
            energy[name] = energy.get(name, 0.0) + run.drive.count * unit / WH
    return energy


def _reducer_efficiencies(runs: Sequence[DriveRun], duration: Array) -> list[float | None]:
    """Overall, driving and regenerating. What is supplied is either delivered or lost."""
    to_wheels = to_motors = lost_driving = lost_regenerating = 0.0
    for run in runs:
        count, loss = run.drive.count, run.reducer_loss
        driving = duration * (run.output_power >= 0.0)
        regenerating = duration - driving
        to_wheels += count * float(run.output_power.dot(driving))
        to_motors -= count * float(np.minimum(run.input_power, 0.0).dot(regenerating))
        lost_driving += count * float(loss.dot(driving))
        lost_regenerating += count * float(loss.dot(regenerating))
    parts = (
        (to_wheels + to_motors, lost_driving + lost_regenerating),
        (to_wheels, lost_driving),
        (to_motors, lost_regenerating),
    )
    return [kept / (kept + lost) if kept + lost else None for kept, lost in parts]
