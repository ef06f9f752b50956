"""Vehicles whose doubtful losses and masses really are other than modelled."""

from dataclasses import dataclass, replace

import numpy as np

import evsim
from evsim.reducers.sources import with_loss_factors
from evsim.studies.bands import sensitivities_of
from evsim.studies.bands.doubts import doubts_of
from evsim.studies.bands.draws import COARSE, Draws
from evsim.vehicle.file import build_vehicle
from evsim.vehicle.motor.losses import Drag

ESTIMATED = {"drive.motor.mass_kg": "estimate", "drive.reducer.mass_kg": "estimate"}


@dataclass(frozen=True)
class _Scaled:
    model: object
    factor: float

    def loss(self, speed, torque):
        return self.factor * self.model.loss(speed, torque)

    def unmeasured(self, speed, torque):
        return None


def with_factors(vehicle, factors):
    """`factors` go by doubt. One that is left out is 1."""
    drives, further_kg = [], 0.0
    for drive in vehicle.drives:
        doubts, motors = doubts_of(drive), list(drive.motors)
        for place, doubt in doubts.motors.items():
            motor, factor = motors[place], factors.get(doubt, 1.0)
            drag = Drag(*(factor * each for each in motor.drag))
            motors[place] = replace(motor, losses=_Scaled(motor.losses, factor), drag=drag)
        of_sources = {source: factors.get(doubt, 1.0) for source, doubt in doubts.sources.items()}
        reducer = with_loss_factors(drive.reducer, of_sources)
        drives.append(replace(drive, motors=tuple(motors), reducer=reducer))
        further_kg += sum(drive.count * kg * (factors.get(d, 1.0) - 1) for d, kg in doubts.masses)
    settings = {"body.mass_kg": vehicle.table["body"]["mass_kg"] + further_kg}
    groups = [
        replace(group, motors=changed.motors, reducer=changed.reducer)
        for group in vehicle.groups
        for changed in [drives[group.number - 1]]
    ]
    like = replace(vehicle, drives=tuple(drives), groups=tuple(groups))
    return build_vehicle(vehicle.table, settings, vehicle.folder, vehicle.source, like)


def rerun_and_foreseen(vehicles, cycle, every=1):
    """Wh/km in 250 draws, or a part of them, a row a vehicle: simulated, and by the slopes."""
    rivals = [sensitivities_of(evsim.simulate(vehicle, cycle)) for vehicle in vehicles]
    draws = Draws((doubt for rival in rivals for doubt in rival.doubts), COARSE)
    rerun, foreseen = [], []
    for vehicle, rival in zip(vehicles, rivals, strict=True):
        factors = draws.factors(rival.doubts)[:, ::every]
        drawn = (dict(zip(rival.doubts, column, strict=True)) for column in factors.T)
        runs = (evsim.simulate(with_factors(vehicle, each), cycle) for each in drawn)
        rerun.append([run.summary.wh_per_km for run in runs])
        foreseen.append(rival.wh_per_km + rival.slopes @ (factors - 1))
    return np.array(rerun), np.array(foreseen)
