"""What the readers of cycles and of loads share: the user's options, and each signal's unit."""

import re
from typing import Any, get_args

import numpy as np

from evsim.cycle.readers.columns import listed, stated_speed_unit
from evsim.errors import EvsimError, listing
from evsim.files.column import Column
from evsim.files.headers import Quantity, Unit, find_unit
from evsim.files.questions import question
from evsim.files.schema import Schema
from evsim.files.table import Table
from evsim.units import KMH, MPH, Array

_NO_UNITS_IN_A_NAME = ("d", "day", "h", "o", "us", "pu")
_WORD = re.compile(r"""(\d[\s,;"]*)?([^\W\d_][^\W_]*(?:/\w+)?)""")
_AGREEMENT = 0.02
_SPEEDS = (1.0, KMH, MPH)


class Channels:
    """A table that is being read. `notes` collects what was taken from where.

    A role, such as "speed", has the options `speed_column` and `speed_unit` in `settings`.
    """

    def __init__(self, table: Table, settings: Schema) -> None:
        self.table, self.settings = table, settings
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def option(self, name: str) -> Any:
        return getattr(self.settings, name)

    def chosen(self, role: str) -> Column | None:
        wanted = self.option(f"{role}_column")
        return None if wanted is None else self.table.column(wanted)

    def unit(
        self, role: str, column: Column, *quantities: Quantity, usual: str = "", remark: str = ""
    ) -> Unit:
        """The unit in the header, else the one given as an option, else the `usual` one."""
        option = self.option(f"{role}_unit")
        given = find_unit(option or "")
        stated = stated_unit(role, column, *quantities)
        if option == "ratio" and self.may_hide_ratio(stated):
            stated = None
        titled = [] if stated or role not in ("speed", "torque") else self._titled(quantities)
        if stated and given and stated != given:
            question(
                f"{column.label} is in {stated.symbol}, but --{role}-unit says {option}. "
                "Leave the option out, or correct the file."
            )
        elif given and titled and given.symbol not in titled:
            self.warnings.append(
                f"--{role}-unit says {option}, but the lines above the table speak of "
                f"{' and '.join(titled)}. Check the unit of {column.label}."
            )
        unit = stated or given or find_unit(usual) or self._ask_unit(role, column, quantities)
        remark = "" if stated or given else remark
        self.notes.append(f"{role} from {column.label} in {unit.symbol}{remark}")
        return unit

    def _titled(self, quantities: tuple[Quantity, ...]) -> list[str]:
        """The units that the titles name, other than after a number as in "limit 50 mph"."""
        words = _WORD.findall("\n".join(self.table.titles)[-20_000:])
        units = (find_unit(word) for number, word in words if not number)
        return list(dict.fromkeys(u.symbol for u in units if u and u.quantity in quantities))

    def _ask_unit(self, role: str, column: Column, quantities: tuple[Quantity, ...]) -> Unit:
        """Gives a unit to go on with, until the questions are asked."""
        literal = get_args(type(self.settings).model_fields[f"{role}_unit"].annotation)[0]
        units = {name: unit for name in get_args(literal) if (unit := find_unit(name))}
        fitting = [name for name, unit in units.items() if unit.quantity in quantities]
        cure = f"--{role}-unit {listing(fitting, 'or')}"
        cure += ", or --flat to ignore it" * (role in ("grade", "elevation"))
        if not column.number:
            question(f"where the file names no unit of {role}, add {cure}.")
        elif not column.unit_text:
            question(f"{column.label} has no unit. Add {cure}.")
        else:
            question(
                f'{column.label} has the unknown unit "{column.unit_text}". Convert the column; '
                f"or, if its values are in one of these as they stand, add {cure}."
            )
        return units[fitting[0]]

    def may_hide_ratio(self, unit: Unit | None) -> bool:
        """A spreadsheet's cell that shows 5% holds 0.05."""
        return self.table.form == "workbook" and unit is not None and unit.symbol == "%"


def stated_unit(role: str, column: Column, *quantities: Quantity) -> Unit | None:
    """The column's own unit, or one among the words of its name, as in `minutes_elapsed`."""
    unit = _own_unit(role, column)
    if unit and unit.quantity not in quantities and unit.symbol != "ratio":
        raise EvsimError(
            f"{column.label} is in {unit.symbol}, which is no unit of this {role}. "
            f"Choose another with --{role}-column."
        )
    words = [word for word in column.words if word.isalpha() and role not in ("speed", "torque")]
    units = [unit, *(find_unit(word) for word in words if word not in _NO_UNITS_IN_A_NAME)]
    return next((unit for unit in units if unit and unit.quantity in quantities), None)


def _own_unit(role: str, column: Column) -> Unit | None:
    return (stated_speed_unit(column) if role == "speed" else None) or column.unit


def only_one(role: str, found: list[Column], usual_factors: tuple[float, ...] = _SPEEDS) -> Column:
    """The first of the columns, which must be one signal, perhaps in several units.

    A column with no unit may be in any of the units whose factors to SI are `usual_factors`.
    """
    if not all(_agree(role, found[0], other, usual_factors) for other in found[1:]):
        question(
            f"{listed(found)} may each be the {role}, and they differ. "
            f"Add --{role}-column with the name or number of one."
        )
    return found[0]


def _agree(role: str, first: Column, other: Column, usual_factors: tuple[float, ...]) -> bool:
    unit, own = _own_unit(role, first), _own_unit(role, other)
    trace = first.numbers(strict=False) * (unit.si if unit else 1)
    values = other.numbers(strict=False)
    if first.own_times and other.own_times:
        values = read_off(first.own_times(), other.own_times(), values)
    factors = [own.si] if own else usual_factors if unit else [1]
    miss = min(np.nansum(np.abs(values * factor - trace)) for factor in factors)
    return bool(miss < _AGREEMENT * np.nansum(np.abs(trace + 0 * values)))


def read_off(at: Array, time: Array, values: Array, *, hold: bool = False) -> Array:
    """The values at other times: on straight lines between the known ones, or held."""
    known = np.flatnonzero(~np.isnan(time + values))
    known = known[np.argsort(time[known], kind="stable")]
    if not len(known):
        return np.full_like(at, np.nan)
    if hold:
        return values[known[np.maximum(time[known].searchsorted(at, side="right") - 1, 0)]]
    return np.interp(at, time[known], values[known])
