"""The reports of a train: all its modes, or one operating point."""

from collections.abc import Iterator, Mapping
from typing import Any

from evsim.errors import listing
from evsim.gears.analysis import NOMINAL_SPEED_RPM, NOMINAL_TORQUE_NM, ModeSummary
from evsim.gears.kinematics import Linkage
from evsim.gears.point import OperatingPoint
from evsim.gears.power_flow import MESH_KIND_CAVEAT
from evsim.gears.train import Train
from evsim.gears.train_file import train_toml
from evsim.report import figures
from evsim.report.figures.train_efficiency import can_vary
from evsim.report.pages.page import Block, Bullets, Chart, Code, Headline, Page, Section
from evsim.report.tables.train import meshes_table, modes_table, shafts_table
from evsim.report.wording import counted, percent, rounded, watts
from evsim.studies.train import Solved

_MOST_MODES_IN_FULL = 3
_HANGING = "Each band is a loss, in percent of the power that enters."


def train_report(
    train: Train,
    solved: Solved,
    ratings: Mapping[str, Any],
    *,
    command: str = "",
) -> str:
    """`solved` came from `operating_point` or `mode_table`, with the keywords in `ratings`."""
    if isinstance(solved, OperatingPoint):
        return _point_page(train, solved, ratings, command).html()
    return _modes_page(train, solved, ratings, command).html()


def _modes_page(
    train: Train, table: Mapping[str, ModeSummary], ratings: Mapping[str, Any], command: str
) -> Page:
    ratings = {
        "rated_speed_rpm": NOMINAL_SPEED_RPM,
        "rated_torque_nm": NOMINAL_TORQUE_NM,
        **ratings,
    }
    overview: list[Block] = [modes_table(train, table)]
    if len(table) > 1:
        ax = figures.plot_train_efficiency(train, **ratings)
        overview.append(Chart(ax, f"Efficiency of each mode, and its loss by mesh. {_HANGING}"))
    in_full = len(table) <= _MOST_MODES_IN_FULL
    return Page(
        kind="Gear train",
        title=train.name,
        answers=[" ".join(_modes_answer(table))],
        warnings=[
            *train.warnings,
            *(f"Mode {mode} {note}" for mode, each in table.items() for note in each.notes),
        ],
        sections=[
            Section("Modes", overview),
            *(
                Section(f"Mode {mode}", list(_point(train, each.point, ratings, in_full=in_full)))
                for mode, each in table.items()
            ),
            _inputs(train, next(iter(table.values())).point),
        ],
        command=command,
    )


def _point_page(
    train: Train, point: OperatingPoint, ratings: Mapping[str, Any], command: str
) -> Page:
    loss = sum(point.loss_w.values()) if point.meshes else None
    headlines = [
        Headline("Efficiency", percent(point.efficiency, 2), "%"),
        Headline("Loss", rounded(loss), "W"),
        *(
            Headline("Circulating power", rounded(power), "W", f"{kind} kind")
            for kind, power in point.circulating_w.items()
        ),
    ]
    return Page(
        kind="Gear train at one point",
        title=f"{train.name}, mode {point.mode}",
        answers=[" ".join(_point_answer(point))],
        headlines=headlines if point.available else (),
        warnings=point.warnings,
        sections=[
            Section("Speeds, power and losses", list(_point(train, point, ratings, in_full=True))),
            _inputs(train, point),
        ],
        command=command,
    )


def _modes_answer(table: Mapping[str, ModeSummary]) -> Iterator[str]:
    efficiency = {mode: each.efficiency for mode, each in table.items() if each.efficiency}
    if not efficiency:
        yield "No mode can drive."
    elif len(table) == 1:
        ((mode, only),) = table.items()
        ratio = f", at a ratio of {rounded(only.ratio)}" if only.ratio else ""
        yield f"Mode {mode} is {percent(only.efficiency, 2)} % efficient{ratio}."
    else:
        worst, best = (pick(efficiency, key=efficiency.__getitem__) for pick in (min, max))
        yield (
            f"Over {counted(len(table), 'mode')}, efficiency runs from "
            f"{percent(efficiency[worst], 2)} % in mode {worst} to "
            f"{percent(efficiency[best], 2)} % in mode {best}."
        )
    if any(each.share is not None for each in table.values()):
        yield "That depends on how the two inputs share the work."
    if looping := [mode for mode, each in table.items() if each.circulating_share["shaft"]]:
        yield f"Power circulates between gear sets in {_named(looping)}."
    if locking := [mode for mode, each in table.items() if each.self_locking]:
        yield f"It is self-locking in {_named(locking)}."


def _named(modes: list[str]) -> str:
    return f"modes {listing(modes)}" if modes[1:] else f"mode {modes[0]}"


def _point_answer(point: OperatingPoint) -> Iterator[str]:
    if not point.available:
        yield f"This point is not available: {point.unavailable_because}."
    elif point.efficiency is None:
        yield "No power enters."
    else:
        entering = sum(power for power in point.power_w.values() if power > 0)
        yield f"Of the {watts(entering)} that enter, {percent(point.efficiency, 2)} % come out."
        if any(point.mesh_loss_w.values()):
            name = max(point.mesh_loss_w, key=point.mesh_loss_w.__getitem__)
            yield f"Of the meshes, {name} loses most: {watts(point.mesh_loss_w[name])}."
    if point.self_locking:
        yield "The train is self-locking here."


def _point(
    train: Train, point: OperatingPoint, ratings: Mapping[str, Any], *, in_full: bool
) -> Iterator[Block]:
    yield "; ".join(
        f"{shaft} at {rounded(point.speed_rpm[shaft])} rpm and {rounded(point.torque_nm[shaft])} Nm"
        for shaft in train.terminals
    ) + ("." if point.available else f". Not available: {point.unavailable_because}.")
    if point.lever:
        yield Chart(figures.plot_lever(point), "The lever, with speeds in rpm.")
    if not point.available:
        return
    yield Chart(figures.plot_power_flow(point), _flow_caption(point, "shaft", "gear sets"))
    if not in_full:
        return
    yield shafts_table(point)
    if train.planets:
        caption = f"{_flow_caption(point, 'mesh', 'single meshes')} {MESH_KIND_CAVEAT}"
        yield Chart(figures.plot_power_flow(point, kind="mesh"), caption)
    yield meshes_table(point)
    if can_vary(train, point):
        yield from _curves(train, point, ratings)


def _flow_caption(point: OperatingPoint, kind: str, gears: str) -> str:
    power = point.circulating_w[kind]
    loop = f"{watts(power)} go round the largest loop." if power else "There is no loop."
    return f"Power flow through {gears}. {loop}"


def _curves(train: Train, point: OperatingPoint, ratings: Mapping[str, Any]) -> Iterator[Chart]:
    if Linkage(train, point.mode).free:
        ax = figures.plot_train_efficiency(train, against="split", point=point, **ratings)
        yield Chart(ax, f"Efficiency as the inputs share the work. {_HANGING}")
    if any(point.mesh_loss_w.values()):
        yield Chart(
            figures.plot_train_efficiency(train, against="ratio", point=point),
            "Efficiency of the meshes alone as one gear gets other teeth, whether or not they can "
            f"be built. Each mesh keeps the efficiency that it has at this point. {_HANGING}",
        )


def _inputs(train: Train, point: OperatingPoint) -> Section:
    blocks: list[Block] = [
        Bullets("Assumed", point.assumptions),
        Code("Train file", train_toml(train)),
    ]
    return Section("Inputs and assumptions", blocks)
