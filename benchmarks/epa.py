"""Predicts the EPA's measured consumption of electric cars, with one set of assumptions for all.

Nothing is fitted to these cars. Exits with 1 if the median error is above 8 %.
Run: python benchmarks/epa.py
"""

import csv
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from evsim import load_cycle, load_vehicle, simulate
from evsim.units import KM, KW, KWH, LB, LBF, MILE, MPH, RPM, WH, Array

TABLE = Path(__file__).parent / "data" / "epa-bev-2022.csv"
MOST_MEDIAN_ERROR = 0.08
CYCLES = ("udds", "hwfet")
HORSEPOWER = 550 * 0.3048 * LBF
KWH_PER_100MI = KWH / (100 * MILE)

Row = dict[str, str]


@dataclass(frozen=True)
class Assumptions:
    """The same for all cars. docs/validation.md explains those that matter most."""

    wall_to_cells: float = 0.89
    auxiliary_w: float = 300
    resistance_ohm: float = 0.1
    base_speed_rpm: float = 3900
    wheel_radius_m: float = 0.35
    wheel_inertia_kgm2: float = 1.5
    regen_share: float = 1.0
    includes_drivetrain: bool = True
    reducer_efficiency: float | None = None  # in place of teeth and physical losses


ASSUMED = Assumptions()
VARIATIONS: dict[str, dict[str, Any]] = {
    "none": {},
    "auxiliaries of 186 W, as the BMW i3 has": {"auxiliary_w": 186},
    "wall to cells 0.85": {"wall_to_cells": 0.85},
    "wall to cells 0.93": {"wall_to_cells": 0.93},
    "base speed 3000 rpm": {"base_speed_rpm": 3000},
    "base speed 6000 rpm": {"base_speed_rpm": 6000},
    "motor takes 80 % of the braking": {"regen_share": 0.8},
    "spin losses added to the coast-down": {"includes_drivetrain": False},
    "reducer of constant efficiency 0.975": {"reducer_efficiency": 0.975},
}


def read_rows() -> list[Row]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def vehicle_table(row: Row, assumed: Assumptions = ASSUMED) -> dict[str, Any]:
    """The car as a vehicle file. Its measured consumption is not read."""
    power = float(row["rated_hp"]) * HORSEPOWER
    torque = power / (assumed.base_speed_rpm * RPM)
    ratio = float(row["rpm_per_mph"]) * RPM / MPH * assumed.wheel_radius_m
    coast_down = {key: float(row[key]) for key in ("a_lbf", "b_lbf_per_mph", "c_lbf_per_mph2")}
    return {
        "body": {
            "mass_kg": float(row["test_weight_lb"]) * LB,
            "wheel_radius_m": assumed.wheel_radius_m,
            "wheel_inertia_kgm2": assumed.wheel_inertia_kgm2,
            "coast_down": coast_down | {"includes_drivetrain": assumed.includes_drivetrain},
        },
        "drive": {
            "motor": {
                "kind": "interior-pm",
                "peak_torque_nm": torque,
                "peak_power_kw": power / KW,
                "max_speed_rpm": 16_000,
                "inertia_kgm2": 0.05 * torque / 310,  # that of generic-central-150kw, scaled
            },
            "reducer": reducer_table(ratio, assumed.reducer_efficiency),
        },
        "braking": {"regen_share": assumed.regen_share},
        "battery": {
            "capacity_kwh": 75,
            "resistance_ohm": assumed.resistance_ohm,
            "auxiliary_w": assumed.auxiliary_w,
        },
    }


def reducer_table(ratio: float, efficiency: float | None) -> Any:
    """Two helical stages. Only the first wheel differs from car to car."""
    if efficiency:
        return {"type": "fixed", "ratio": ratio, "efficiency": efficiency}
    stages = [(23, round(23 * ratio * 20 / 71)), (20, 71)]
    return [{"type": "spur", "pinion": a, "wheel": b, "helix_deg": 25} for a, b in stages]


def predict(rows: list[Row], assumed: Assumptions = ASSUMED) -> Array:
    """kWh per 100 miles at the wall."""
    cycles = {name: load_cycle(name) for name in CYCLES}
    runs = [simulate(load_vehicle(vehicle_table(r, assumed)), cycles[r["cycle"]]) for r in rows]
    if any(run.summary.missed_s for run in runs):
        raise RuntimeError("a car did not follow its cycle")
    from_cells = np.array([run.summary.wh_per_km for run in runs]) * WH / KM
    return from_cells / assumed.wall_to_cells / KWH_PER_100MI


def errors(rows: list[Row], predicted: Array) -> Array:
    return predicted / [float(row["kwh_per_100mi"]) for row in rows] - 1


def report(rows: list[Row], predicted: Array) -> str:
    error = errors(rows, predicted)
    groups = {"all": np.full(len(rows), True)}
    groups |= {name.upper(): np.array([row["cycle"] == name for row in rows]) for name in CYCLES}
    varied = {
        label: errors(rows, predict(rows, replace(ASSUMED, **change)))
        for label, change in VARIATIONS.items()
    }
    figures = ["median error", "bias", "within 10 %", "lowest", "highest"]
    return "\n\n".join(
        [
            "An error is prediction over measurement, less 1. The median is of its size, and the "
            "bias is its mean.",
            _markdown(
                ["tests", "count", *figures],
                [[name, str(at.sum()), *_figures(error[at])] for name, at in groups.items()],
            ),
            "With one assumption changed at a time:",
            _markdown(["change", *figures], [[k, *_figures(e)] for k, e in varied.items()]),
            "Each car in kWh/100 mi at the wall, from the most underpredicted:",
            _car_table(rows, predicted, error),
        ]
    )


def _figures(error: Array) -> list[str]:
    size = np.abs(error)
    return [
        f"{100 * np.median(size):.1f} %",
        _signed(error.mean()),
        f"{100 * np.mean(size <= 0.1):.0f} %",
        _signed(error.min()),
        _signed(error.max()),
    ]


def _car_table(rows: list[Row], predicted: Array, error: Array) -> str:
    cars: dict[str, dict[str, list[str]]] = {}
    for index in np.argsort(error):
        row = rows[index]
        name = row["model"] if row["make"] in row["model"] else f"{row['make']} {row['model']}"
        cars.setdefault(name, {})[row["cycle"]] = [
            f"{float(row['kwh_per_100mi']):.1f}",
            f"{predicted[index]:.1f}",
            _signed(error[index]),
        ]
    header = [
        text for name in CYCLES for text in (f"{name.upper()} measured", "predicted", "error")
    ]
    lines = [
        [name, *(cell for cycle in CYCLES for cell in tests.get(cycle, ["", "", ""]))]
        for name, tests in cars.items()
    ]
    return _markdown(["car", *header], lines)


def _signed(share: float) -> str:
    return f"{100 * share:+z.1f} %".replace("-", "−")


def _markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def main() -> int:
    rows = read_rows()
    predicted = predict(rows)
    print(report(rows, predicted))
    return int(np.median(np.abs(errors(rows, predicted))) > MOST_MEDIAN_ERROR)


if __name__ == "__main__":
    sys.exit(main())
