"""Builds a Vehicle from its file."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from evsim.arguments import public
from evsim.errors import EvsimError
from evsim.files.reading import locate
from evsim.files.schema import check_format, located, validate
from evsim.files.toml import load_toml
from evsim.gears.hardware.oil import CELSIUS
from evsim.units import KMH, KW, KWH, LBF, MPH, Array
from evsim.vehicle.axles import Axles, grouped, placed, read_axles
from evsim.vehicle.battery import Battery
from evsim.vehicle.body import Body
from evsim.vehicle.drive import Drive
from evsim.vehicle.drive_table import read_drives
from evsim.vehicle.schema import BatteryTable, VehicleTable
from evsim.vehicle.settings import given_settings, is_of_drives, plain, with_settings
from evsim.vehicle.vehicle import Vehicle

_COASTING_SPEEDS = np.geomspace(0.1, 100, 60)


VehicleSource = str | os.PathLike[str] | Mapping[str, Any] | Vehicle


@public
def load_vehicle(source: VehicleSource, settings: Mapping[str, Any] | None = None) -> Vehicle:
    """A vehicle from a built-in name, a path, a dict laid out like the file, or another vehicle.

    `settings` replaces values at dotted keys: `{"body.mass_kg": 900, "drive.reducer": my_reducer}`.
    """
    if isinstance(source, Vehicle):
        return source.with_settings(settings) if settings else source
    if isinstance(source, Mapping):
        return build_vehicle(plain(source), given_settings(settings, Path()), Path(), "vehicle")
    path = locate("vehicle", source)
    given = given_settings(settings, path.parent)
    return build_vehicle(load_toml(path), given, path.parent, os.fspath(source))


def build_vehicle(
    table: Mapping[str, Any],
    settings: Mapping[str, Any],
    folder: Path,
    source: str,
    like: Vehicle | None = None,
) -> Vehicle:
    """`source` names the file in errors.

    `like` lends its drives, and what follows from them. It was built from the same table, with the
    same settings for the drives.
    """
    with located(source):
        start = table
        if like is not None:
            start = {**table, "drive": like.table["drive"]}
            settings = {key: each for key, each in settings.items() if not is_of_drives(key)}
        table = _keeping_coasted_drive(table, with_settings(start, settings, folder))
        check_format(table)
        if "inputs" in table and "body" not in table:
            raise EvsimError(
                'this is a train file. Name it in a vehicle\'s reducer of type "train".'
            )
        if "body" in table and not table.get("drive"):
            raise EvsimError(
                "the vehicle has no [[drive]]. Add one, or let `evsim choose` find and size one."
            )
        file = validate(VehicleTable, table)
        drives = like.drives if like else read_drives(file.drive, folder, file.body.wheels)
        places = placed(drives, file.body)
        axles = read_axles(file.body, places)
        best_split, air = file.torque_split == "best", file.environment.temperature_c
        if like and (axles, best_split) == (like.body.axles, like.best_split):
            groups = like.groups
        else:
            groups = grouped(drives, places, axles, best_split)
        return Vehicle(
            name=file.name or Path(source).stem,
            body=_body(file, drives, axles, folder, like),
            drives=drives,
            groups=groups,
            best_split=best_split,
            air_temperature=None if air is None else air + CELSIUS,
            battery=_battery(file.battery),
            regen_fade_speed=file.braking.regen_fade_kmh * KMH,
            regen_share=file.braking.regen_share,
            table=table,
            folder=folder,
            source=source,
            _build=build_vehicle,
        )


def _keeping_coasted_drive(before: Mapping[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """A coast-down holds the drag of the drives that the car had then, not of those tried later."""
    body = after.get("body")
    coast = body.get("coast_down") if isinstance(body, dict) else None
    if not isinstance(coast, dict) or after.get("drive") is before.get("drive"):
        return after
    coasted = coast.get("drive", before.get("drive")) if coast.get("includes_drivetrain") else None
    return with_settings(after, {"body.coast_down.drive": coasted})


def _coasted(
    file: VehicleTable, drives: tuple[Drive, ...], folder: Path, like: Vehicle | None
) -> tuple[Drive, ...]:
    """The drives whose drag a coast-down includes."""
    coast = file.body.coast_down
    if coast is None or not coast.includes_drivetrain:
        return ()
    if not coast.drive:
        return drives
    if like and like.table["body"].get("coast_down", {}).get("drive") == coast.drive:
        return like.body.coasted
    with located("body.coast_down"):
        return read_drives(coast.drive, folder, file.body.wheels)


def _body(
    file: VehicleTable, drives: tuple[Drive, ...], axles: Axles, folder: Path, like: Vehicle | None
) -> Body:
    keys, coasted = file.body, _coasted(file, drives, folder, like)
    mass = keys.mass_kg + keys.payload_kg + sum(drive.mass for drive in drives)
    constant, linear, square = _road_load(file, mass)
    return Body(
        mass=mass,
        payload=keys.payload_kg,
        wheel_radius=keys.wheel_radius_m,
        wheel_inertia=keys.wheels * keys.wheel_inertia_kgm2
        + sum(drive.count * drive.output_inertia for drive in drives),
        gravity=file.environment.gravity_ms2,
        tyre_friction=keys.tyre_friction,
        axles=axles,
        rolling_constant=constant,
        rolling_linear=linear,
        aero_square=square,
        lift_square=file.environment.air_density_kgm3
        * keys.lift_coefficient
        * keys.frontal_area_m2
        / 2,
        from_coast_down=keys.coast_down is not None,
        drivetrain_drag=_drivetrain_drag(coasted, keys.wheel_radius_m, like),
        coasted=coasted,
    )


def _road_load(file: VehicleTable, mass: float) -> tuple[float, float, float]:
    """The constant, linear and square term of the resistance on level road, in SI."""
    keys, coast = file.body, file.body.coast_down
    if coast is None:
        rolling = keys.rolling_coefficient * mass * file.environment.gravity_ms2
        doubles_at = (keys.rolling_doubles_at_kmh or math.inf) * KMH
        drag_area = keys.drag_coefficient * keys.frontal_area_m2
        return rolling, rolling / doubles_at, file.environment.air_density_kgm3 * drag_area / 2
    constant = coast.f0_n + coast.a_lbf * LBF
    linear = coast.f1_n_per_kmh / KMH + coast.b_lbf_per_mph * LBF / MPH
    square = coast.f2_n_per_kmh2 / KMH**2 + coast.c_lbf_per_mph2 * LBF / MPH**2
    if linear < -2 * math.sqrt(constant * square):
        raise EvsimError("body.coast_down gives a negative resistance at some speeds.")
    return constant, linear, square


def _drivetrain_drag(
    drives: tuple[Drive, ...], wheel_radius: float, like: Vehicle | None
) -> tuple[Array, Array] | None:
    if not drives:
        return None
    if like and (drives, wheel_radius) == (like.body.coasted, like.body.wheel_radius):
        return like.body.drivetrain_drag
    speed = _COASTING_SPEEDS
    power = np.sum(
        [drive.count * drive.spin_loss(speed / wheel_radius) for drive in drives], axis=0
    )
    return speed, power / speed


def _battery(keys: BatteryTable) -> Battery:
    battery = Battery(
        capacity=keys.capacity_kwh * KWH,
        voltage=keys.voltage_v,
        resistance=keys.resistance_ohm,
        initial_soc=keys.initial_soc,
        auxiliary=keys.auxiliary_w,
        max_discharge=math.inf if keys.max_discharge_kw is None else keys.max_discharge_kw * KW,
        max_charge=math.inf if keys.max_charge_kw is None else keys.max_charge_kw * KW,
    )
    if battery.auxiliary >= battery.discharge_limit:
        raise EvsimError(
            f"battery.auxiliary_w is {battery.auxiliary:g}, but the battery can give only "
            f"{battery.discharge_limit:.4g} W. Check its voltage, resistance and limit."
        )
    return battery
