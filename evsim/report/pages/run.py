"""The report of one run."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from evsim.gears.power_flow import MESH_KIND_CAVEAT
from evsim.report import figures
from evsim.report.figures.history import Half, Quantity
from evsim.report.figures.style import house_style, stacked_axes
from evsim.report.pages.inputs import assumptions_of, cycle_inputs, vehicle_inputs
from evsim.report.pages.page import Block, Chart, Facts, Headline, Page, Section
from evsim.report.tables.run import (
    drive_facts,
    efficiency_each_way,
    ledger_table,
    phases_table,
    steady_oil_lines,
)
from evsim.report.wording import TERMS, counted, fixed, percent, rounded
from evsim.simulation import Result, Summary
from evsim.simulation.cautions import limits_in_words, seconds
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.ledger import circulating_power
from evsim.simulation.result import response_of
from evsim.simulation.steady_oil import steady_oil
from evsim.simulation.summary import drive_summary
from evsim.studies.compare.ranking import per_km
from evsim.units import Array
from evsim.vehicle.drive import Drive

_INDENT = "\N{EM SPACE}"
_ROUNDING = 1e-6


def run_report(
    result: Result, *, command: str = "", cycle_options: Mapping[str, Any] | None = None
) -> str:
    summary, vehicle = result.summary, result.vehicle
    inputs = [
        cycle_inputs(result.cycle, cycle_options),
        assumptions_of(vehicle),
        vehicle_inputs(vehicle),
    ]
    steady = steady_oil_lines(steady_oil(vehicle))
    return Page(
        kind="Drive cycle",
        title=f"{summary.vehicle} on {summary.cycle}",
        answers=[" ".join(_answer(summary))],
        headlines=_headlines(summary),
        warnings=summary.warnings,
        sections=[
            Section("Where the energy went", list(_energy(result))),
            Section("The cycle", [_speed(result), phases_table(summary, with_losses=True)]),
            *(_drive(result, run, steady) for run in response_of(result).runs),
            Section("Inputs and assumptions", inputs),
        ],
        command=command,
    ).html()


def _answer(summary: Summary) -> Iterator[str]:
    consumption, terms = summary.wh_per_km, per_km(summary)
    if consumption is None:
        used = rounded(summary.energy_wh["battery"])
        yield f"The vehicle does not move, and takes {used} Wh from the battery."
    elif consumption < 0:
        yield f"The battery gains {fixed(-consumption)} Wh/km."
    elif summary.range_km is None:
        yield f"It uses {fixed(consumption)} Wh/km."
    else:
        yield f"It uses {fixed(consumption)} Wh/km, for a range of {fixed(summary.range_km, 0)} km."
    if summary.stalled_at_km is not None:
        yield (
            f"It stalls after {fixed(summary.stalled_at_km, 2)} km, so this is not the "
            "consumption of the whole cycle."
        )
    elif summary.missed_s and summary.followed_by == "time":
        yield (
            f"It misses the trace for {seconds(summary.missed_s)}, so this is not the "
            "consumption of the cycle as prescribed."
        )
    if summary.limited_s:
        yield f"It is held back by {limits_in_words(summary.limited_s)}."
    if terms:
        motor, reducer = fixed(terms["motor"]), fixed(terms["reducer"])
        yield f"The motors lose {motor} Wh/km and the reducers {reducer} Wh/km."


def _headlines(summary: Summary) -> list[Headline]:
    return [
        Headline(
            "Consumption",
            fixed(summary.wh_per_km),
            "Wh/km",
            f"{rounded(summary.energy_wh['battery'])} Wh over {fixed(summary.distance_km, 2)} km",
        ),
        Headline("Range", fixed(summary.range_km, 0), "km", "on a full battery"),
        Headline(
            "Reducer efficiency",
            percent(summary.reducer_efficiency),
            "%",
            efficiency_each_way(summary),
        ),
        _progress(summary),
    ]


def _progress(summary: Summary) -> Headline:
    if summary.stalled_at_km is not None:
        return Headline("Stalled", fixed(summary.stalled_at_km, 2), "km", "from the start")
    if summary.followed_by == "distance":
        longer = f"{fixed(summary.delay_percent)} % of the route's time"
        return Headline("Delay", fixed(summary.delay_s, 0), "s", longer)
    missed = seconds(summary.missed_s).removesuffix(" s")
    return Headline("Trace missed", missed, "s", f"of {rounded(summary.duration_s)} s")


def _energy(result: Result) -> Iterator[Block]:
    summary = result.summary
    yield Chart(
        figures.plot_energy_flow(result),
        "Sources and uses of energy, with discharge and recharge apart.",
    )
    if summary.energy_wh["reducer"]:
        yield Chart(figures.plot_reducer_losses(result), "Reducer loss by source, all units.")
    yield ledger_table(summary, TERMS | {"battery": "Net from the battery"}, _INDENT)
    if _circulates(summary.circulating_wh.values()):
        amounts = (f"{kind} {fixed(wh)} Wh" for kind, wh in summary.circulating_wh.items())
        yield f"Circulating energy: {', '.join(amounts)}. {MESH_KIND_CAVEAT}"


def _circulates(amounts: Iterable[Array | float]) -> bool:
    return any(np.max(each) > _ROUNDING for each in amounts)


def _speed(result: Result) -> Chart:
    heights: dict[Quantity, float] = {"speed": 2.6}
    if result.cycle.grade.any():
        heights["grade"] = 1.2
    if result.vehicle.body.axles.are_described:
        heights["axle_load"] = 1.5
    by_place = " The target is that of the place which the vehicle has reached."
    caption = "Target and reached speed." + by_place * bool(result.summary.delay_s)
    return _over_time(result, heights, caption)


def _drive(result: Result, run: DriveRun, steady_oil: Mapping[int, str]) -> Section:
    drive, number = run.drive, run.drive.number
    axle = _half(drive)
    heights: dict[Quantity, float] = {"torque": 1.6, "motor_speed": 1.6, "efficiency": 1.6}
    own = drive_summary([run], response_of(result).motion)
    facts = {"Units": f"{drive.count}, each with {counted(len(drive.motors), 'motor')}"}
    facts |= drive_facts(own, steady_oil.get(number))
    if drive.shifts:
        heights["mode"] = 0.6 + 0.17 * min(len(drive.states), 16)
    if _circulates(circulating_power(run).values()):
        heights["circulation"] = 1.5
    if own.oil_end_c is not None:
        heights["oil"] = 1.5
    maps = [
        Chart(
            figures.plot_motor_map(result, drive=number, motor=motor, axle=axle),
            f"Where {f'motor {motor}' if drive.motors[1:] else 'the motor'} works on its map. "
            "Below zero torque it generates.",
        )
        for motor in range(1, len(drive.motors) + 1)
    ]
    history = _over_time(result, heights, "One drive unit over time.", number, axle)
    title = f"Drive {number}" if result.vehicle.drives[1:] else "The drive"
    title += f", {drive.half} axle" if drive.half else ""
    return Section(title, [Facts(facts), *maps, history])


def _half(drive: Drive) -> Half:
    return "front" if drive.half == "front" else "rear"


def _over_time(
    result: Result,
    heights: Mapping[Quantity, float],
    caption: str,
    drive: int = 1,
    axle: Half = "rear",
) -> Chart:
    axes = stacked_axes(list(heights.values()))
    with house_style():
        for ax, quantity in zip(axes, heights, strict=True):
            figures.plot_history(
                result, ax, quantity=quantity, drive=drive, axle=axle
            ).label_outer()
    axes[0].figure.align_ylabels()
    return Chart(axes[0], caption)
