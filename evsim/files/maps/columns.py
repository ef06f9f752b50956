"""Finds a map with one point to a row, by the names and units of its columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evsim.errors import EvsimError
from evsim.files.column import Column, new_column
from evsim.files.headers import Quantity, Unit
from evsim.files.maps.options import (
    LOSS,
    LOSS_WORDS,
    Found,
    MapOptions,
    Meaning,
    NoMapError,
    ask,
    ask_unit,
    check_size,
    chosen_meaning,
    either,
    mentions,
)
from evsim.files.maps.rivals import Scope, disagreeing, scope
from evsim.files.maps.shaft import (
    foreign_unit,
    has_unit_of,
    is_drag,
    own_unit,
    speed_columns,
    torque_columns,
    unlike_shafts,
)
from evsim.files.questions import question
from evsim.files.table import Table

_MOST_LISTED = 8


def names_a_map(table: Table, meanings: Sequence[Meaning]) -> bool:
    """Whether the header names a speed, a torque and a value, each in a column of its own."""
    try:
        columns = table.columns
    except EvsimError:
        return False
    return all((speed_columns(columns), torque_columns(columns), _value_columns(table, meanings)))


def map_in_columns(table: Table, options: MapOptions, meanings: Sequence[Meaning]) -> Found:
    speed, torque, value = chosen = _choose(table, options, meanings)
    check_size(len(speed.content))
    clocks = [one.own_times() for one in chosen if one.own_times]
    if any(not np.array_equal(clock, clocks[0]) for clock in clocks):
        raise EvsimError("its speed, torque and value are not sampled at the same times.")
    meaning = _meaning(value, meanings)
    found = Found(
        speed.numbers(),
        torque.numbers(),
        value.numbers(),
        _axis_unit(speed, "rotation", options.speed_unit),
        _axis_unit(torque, "torque", options.torque_unit),
        meaning,
        value.unit,
        f"one point a row, speed from {speed.label}, torque from {torque.label}, "
        f"values from {value.label}",
        is_grid=False,
        value_name=value.name,
        doubts=tuple(unlike_shafts(speed, torque)),
    )
    if meaning and options.value_column is None and not options.values:
        kinds = {kind: _named_as(table, kind) for kind in meanings if kind is not meaning}
        if rivals := disagreeing(found, options, kinds):
            columns = sorted([*rivals, value], key=lambda column: scope(column.name))
            question(
                f"the value may be column {_listed(columns)}, which give different losses. "
                + ask(value_column=_listed(columns[:1]))
            )
    return found


def no_load_curve(table: Table, options: MapOptions) -> Found | None:
    """A table of speed and loss with no load, or of a speed and one torque and nothing else."""
    value = None if options.value_column is None else table.column(options.value_column)
    loads = [one for one in torque_columns(table.columns) if one is not value]
    is_pair = sum(bool(one.first_value) for one in table.columns) == 2
    if options.torque_column is not None or (loads and not is_pair):
        return None
    if not (value or loads or _value_columns(table, [LOSS])):
        return None
    rows = len(table.columns[0].content)
    zero = new_column(len(table.columns) + 1, "no load", np.zeros(rows).view, "Nm")
    value = value or next(iter(loads), None)
    keys = {"torque_column": zero.number, "value_column": value and value.number}
    unloaded = table.with_columns([*table.columns, zero])
    found = map_in_columns(unloaded, options.model_copy(update=keys), [LOSS])
    doubts = [f"{one.label} is taken as the drag with no load" for one in loads]
    layout = found.layout.replace(f"torque from {zero.label}", "no load")
    return found._replace(meaning=LOSS, layout=layout, doubts=tuple(doubts))


def _meaning(column: Column, meanings: Sequence[Meaning]) -> Meaning | None:
    """By its name and unit; failing that, a loss in a unit that is not known is still a loss."""
    fitting = [meaning for meaning in meanings if _is_named(column, meaning)]
    is_loss = column.unit is None and LOSS in meanings and mentions(column.name, LOSS_WORDS)
    return fitting[0] if fitting else LOSS if is_loss else None


def _choose(table: Table, options: MapOptions, meanings: Sequence[Meaning]) -> list[Column]:
    """Speed, torque and value."""
    if options.values:
        meanings = [chosen_meaning(options.values, meanings)[0]]
    given = (options.speed_column, options.torque_column, options.value_column)
    picked = [None if wanted is None else table.column(wanted) for wanted in given]
    free = [column for column in table.columns if column not in picked]
    found = (speed_columns(free), torque_columns(free), _value_columns(table, meanings))
    taken = {column.number for column in picked if column}
    speeds, torques, values = (
        [own] if own else _well_filled([one for one in columns if one.number not in taken])
        for own, columns in zip(picked, found, strict=True)
    )
    numeric = [column for column in table.columns if column.first_value]
    if len(numeric) < 3:
        raise NoMapError("it holds no map: that takes a grid, or speed, torque and a third column.")
    axes = {column.number for column in (*speeds, *torques)}
    rest = [column for column in numeric if column.number not in axes]
    roles = {"speed": speeds, "torque": torques, "value": values or rest * (len(rest) == 1)}
    if doubts := {role: columns for role, columns in roles.items() if len(columns) != 1}:
        question(_explain(doubts, numeric), EvsimError if speeds and torques else NoMapError)
    nameless = replace(numeric[0].renamed(""), number=0)
    chosen = [next(iter(columns), nameless) for columns in roles.values()]
    if not doubts and len({column.number for column in chosen}) < len(chosen):
        raise EvsimError("speed, torque and value must come from three different columns.")
    return chosen


def _explain(doubts: dict[str, list[Column]], numeric: list[Column]) -> str:
    causes = [
        f"the {role} may be column {_listed(columns)}"
        for role, columns in doubts.items()
        if columns
    ]
    if unnamed := [role for role, columns in doubts.items() if not columns]:
        causes.append(
            f"no header names the {either(unnamed)} (choose from column {_listed(numeric)}), "
            "and it is no grid, which has an unbroken axis of numbers down and another across"
        )
    likely = {
        f"{role}_column": _listed(columns[:1]) if columns else "COLUMN"
        for role, columns in doubts.items()
    }
    return f"{'; '.join(causes)}. {ask(**likely)}"


def _listed(columns: list[Column]) -> str:
    names = [f'"{one.name:.60}"' if one.name else str(one.number) for one in columns]
    return either(names[:_MOST_LISTED] + ["another"] * (len(names) > _MOST_LISTED))


def _is_named(column: Column, meaning: Meaning) -> bool:
    fits = column.unit.quantity in meaning.quantities if column.unit else not column.unit_text
    return fits and (mentions(column.name, meaning.words) or (meaning is LOSS and is_drag(column)))


def _named_as(table: Table, meaning: Meaning) -> list[Column]:
    return [one for one in table.columns if _is_named(one, meaning) and one.first_value]


def _value_columns(table: Table, meanings: Sequence[Meaning]) -> list[Column]:
    """The columns of the first meaning that has any; those of a whole drive come first.

    A total loss stands for all other losses. A motor's efficiency beside a system's is a choice.
    """
    for meaning in meanings:
        if named := sorted(_named_as(table, meaning), key=lambda column: scope(column.name)):
            if scope(named[0].name) is Scope.WHOLE:
                widest = Scope.WHOLE if meaning is LOSS else Scope.UNSAID
                return [column for column in named if scope(column.name) <= widest]
            return named
    return []


def _well_filled(columns: list[Column]) -> list[Column]:
    """Leaves out the summaries that a bench writes into a few rows beside its points."""
    counts = [np.isfinite(column.numbers(strict=False)).sum() for column in columns]
    return [one for one, count in zip(columns, counts, strict=True) if count > 0.75 * max(counts)]


def _axis_unit(column: Column, quantity: Quantity, given: str | None) -> Unit | None:
    if given:
        return None
    if stated := foreign_unit(column, quantity):
        return ask_unit(column.label, stated, quantity)
    return own_unit(column) if has_unit_of(column, quantity) else None
