"""The figures of a whole run. Field names carry their units, as in summary.json."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from evsim.cycle.cycle import Cycle, Phase
from evsim.display import Reportable
from evsim.gears.hardware.oil import CELSIUS
from evsim.simulation.cautions import time_by_limit
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.ledger import Account, accounts, power_ledger
from evsim.simulation.motion import Motion, steps_of_phases
from evsim.simulation.powertrain import Response
from evsim.simulation.totals import add_up
from evsim.units import WH
from evsim.vehicle import Vehicle
from evsim.version import VERSION

SUMMARY_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class PhaseSummary:
    name: str
    duration_s: float
    distance_km: float
    wh_per_km: float | None
    energy_wh: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class DriveSummary:
    mode_time_s: dict[str, float]  # while the vehicle moves
    shifts: int
    derated_s: float  # likewise
    # The part of the motors' electrical energy that lay outside their measured points.
    unmeasured_share: float | None
    # None unless the oil warms up.
    oil_end_c: float | None = None
    oil_max_c: float | None = None


@dataclass(frozen=True, kw_only=True)
class Summary(Reportable):
    """For the whole vehicle. A figure that does not exist, such as Wh/km at rest, is None."""

    vehicle: str
    cycle: str
    duration_s: float
    distance_km: float
    wh_per_km: float | None
    range_km: float | None  # on a full battery
    final_soc: float
    missed_s: float
    limited_s: dict[str, float]  # that time, by the limit that was met
    followed_by: Literal["time", "distance"]
    delay_s: float | None  # 0 on a cycle that is followed by time; None after a stall
    delay_percent: float | None
    stalled_at_km: float | None
    drawn_wh: float  # from the cells
    recovered_wh: float  # into them
    energy_wh: dict[str, float]
    reducer_efficiency: float | None
    reducer_efficiency_driving: float | None
    reducer_efficiency_regenerating: float | None
    reducer_loss_wh: dict[str, float]
    circulating_wh: dict[str, float]
    drives: list[DriveSummary]
    phases: list[PhaseSummary]
    warnings: list[str]
    assumptions: list[str]
    format: int = SUMMARY_FORMAT
    evsim_version: str


def summarise(vehicle: Vehicle, cycle: Cycle, response: Response) -> Summary:
    motion, battery, ledger = response.motion, vehicle.battery, power_ledger(vehicle, response)
    whole, *of_phases = accounts(ledger, cycle, motion)
    totals = add_up(vehicle, cycle, response, whole, ledger["battery"])
    drawing = np.maximum(ledger["battery"], 0.0)
    return Summary(
        **totals._asdict(),
        vehicle=vehicle.name,
        cycle=cycle.name,
        final_soc=battery.initial_soc - totals.energy_wh["battery"] * WH / battery.capacity,
        limited_s=time_by_limit(motion),
        drawn_wh=float(drawing.dot(motion.duration)) / WH,
        recovered_wh=float((drawing - ledger["battery"]).dot(motion.duration)) / WH,
        drives=[drive_summary(halves, motion) for halves in response.by_drive()],
        phases=list(map(_phase, phases_as_driven(cycle, motion), of_phases)),
        assumptions=[*vehicle.assumptions, *_about_the_payload(vehicle, cycle)],
        evsim_version=VERSION,
    )


def phases_as_driven(cycle: Cycle, motion: Motion) -> Sequence[Phase]:
    """The cycle's phases, with the times at which the vehicle really passes their ends."""
    if motion.time is cycle.time:
        return cycle.phases
    stretches = zip(cycle.phases, steps_of_phases(cycle, motion), strict=True)
    return [Phase(p.name, *motion.time[[at.start, at.stop]].tolist()) for p, at in stretches]


def _phase(phase: Phase, account: Account) -> PhaseSummary:
    distance_km, energy_wh = account
    return PhaseSummary(
        name=phase.name,
        duration_s=float(phase.end - phase.start),
        distance_km=distance_km,
        wh_per_km=energy_wh["battery"] / distance_km if distance_km else None,
        energy_wh=energy_wh,
    )


def _about_the_payload(vehicle: Vehicle, cycle: Cycle) -> list[str]:
    if cycle.payload is None:
        return []
    masses = " to ".join(
        dict.fromkeys(f"{kg:.0f}" for kg in (cycle.payload.min(), cycle.payload.max()))
    )
    return [
        f"the cycle's payload of {masses} kg takes the place of the vehicle's "
        f"{vehicle.body.payload:.0f} kg"
        + "; a coast-down's resistance does not follow it"
        * vehicle.body.from_coast_down
    ]


def drive_summary(halves: Sequence[DriveRun], motion: Motion) -> DriveSummary:
    """Of two halves, the times in each mode are the mean and all else is the greater."""
    duration, states = halves[0].duration, halves[0].drive.states
    oils = [run.oil_at_ends - CELSIUS for run in halves if run.oil_at_ends is not None]
    shares = [run.unmeasured_share for run in halves if run.unmeasured_share is not None]
    times, shifts = [float(duration.dot(motion.moving.ones))], 0
    if len(states) > 1:
        moving = duration * motion.moving.ones
        times = np.mean([np.bincount(r.plan.mode, moving, len(states)) for r in halves], 0).tolist()
        shifts = max(int(np.count_nonzero(np.diff(run.plan.mode))) for run in halves)
    derates = motion.heat is not None
    return DriveSummary(
        mode_time_s=dict(zip(states, times, strict=True)),
        shifts=shifts,
        derated_s=max(float(duration.dot(run.derated)) for run in halves) if derates else 0.0,
        unmeasured_share=max(shares, default=None),
        oil_end_c=max((float(oil[-1]) for oil in oils), default=None),
        oil_max_c=max((float(oil.max()) for oil in oils), default=None),
    )
