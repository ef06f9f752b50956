"""Takes the payload out of a log, and names the columns that would matter but are not driven."""

from collections.abc import Callable

import numpy as np

from evsim.cycle.readers.channels import Channels
from evsim.cycle.readers.columns import is_named, listed, words
from evsim.cycle.readers.conventions import VECTO, Convention, tagged
from evsim.files.column import Column
from evsim.files.headers import fold, scale_factor
from evsim.files.table import Table
from evsim.units import LB, Array

_KILOGRAMS = dict.fromkeys(words("kg kgs kilogram kilograms kilo"), 1.0)
_KILOGRAMS |= dict.fromkeys(words("t tonne tonnes tonnen"), 1e3)
_KILOGRAMS |= dict.fromkeys(words("lb lbs pound pounds"), LB)
_PAYLOAD = words("payload zuladung nutzlast beladung ladung cargo freight utile")
# In a unit of mass, this may be a payload, or the force on a load cell.
_LOAD = words("load loading charge carga")
_PEOPLE = words("passenger passengers pax occupancy occupants fahrgaste fahrgaeste passagers")
_MASS = words("mass weight masse gewicht poids")
_FILLERS = words("pay vehicle current total gross fahrzeug gesamt of")
_STOP_TIME = words("stop time duration")
# Inputs of VECTO's cycles.
_PRESCRIBED = words("padd pto vair")
_SURROUNDINGS = words("wind headwind gegenwind aux auxiliary auxiliaries hvac")


def read_payload(
    channels: Channels, values: Callable[[Column], Array], convention: Convention
) -> Array | None:
    """In kg. A mass that is not plainly a payload in a known unit is left out, with a warning."""
    masses = [one for one in channels.table.columns if _may_be_carried(one) and _is_set(one)]
    payloads = {one: factor for one in masses if (factor := _kilograms(one, convention))}
    taken = next(iter(payloads)) if len(payloads) == 1 else None
    stated = [f'"{line:.60}"' for line in channels.table.stated_once(_PAYLOAD)]
    if taken is None and (hint := listed(masses) or ", ".join(stated[:1])):
        channels.warnings.append(
            f"the payload is left out, though {hint} may tell it. To drive with it, "
            'give the table one column of the mass carried, called "payload_kg".'
        )
    if taken is None:
        return None
    channels.notes.append(f"payload from {taken.label}")
    return values(taken) * payloads[taken]


def _units(column: Column) -> list[str]:
    return [word for word in (*column.words[1:], fold(column.unit_text)) if word in _KILOGRAMS]


def _name(column: Column) -> set[str]:
    return set(column.words) - set(_KILOGRAMS) - _FILLERS


def _may_be_carried(column: Column) -> bool:
    name = _name(column)
    if is_named(column, _PAYLOAD | _PEOPLE) and not is_named(
        column, words("seat belt door airbag")
    ):
        return True
    is_weighed = bool(_units(column)) or not (column.unit or column.unit_text or name & _LOAD)
    return bool(name) and name <= _MASS | _LOAD and is_weighed


def _kilograms(column: Column, convention: Convention) -> float | None:
    """What one of its unit is, if it is a payload."""
    name, units = _name(column), set(_units(column))
    if not (name & (_PAYLOAD | _PEOPLE) and name <= _PAYLOAD | _PEOPLE | _LOAD | _MASS):
        return None
    if not (units or column.unit or column.unit_text) and name & _PAYLOAD:
        units = {convention.mass_unit} - {""}
    is_plain = len(units) == 1 and not scale_factor(f"{column.name} {column.unit_text}")
    return _KILOGRAMS[units.pop()] if is_plain else None


def _is_set(column: Column) -> bool:
    return bool(column.first_value and np.any(np.abs(column.numbers(strict=False)) > 0))


def stop_column(table: Table, convention: Convention) -> Column | None:
    """Of a route by distance: how long the vehicle stands at each row, in s."""
    if convention is VECTO:
        return tagged(table, "stop")
    named = (one for one in table.columns if "stop" in one.words and set(one.words) <= _STOP_TIME)
    return next((one for one in named if one.unit and one.unit.symbol == "s"), None)


def name_unused(channels: Channels, convention: Convention, by_distance: bool) -> None:
    """What a cycle prescribes gets a warning, and what a logger merely recorded gets a note."""
    prescribed = _PRESCRIBED if convention is VECTO else frozenset()
    if by_distance and convention is not VECTO:
        prescribed = frozenset({"stop"})
    driven = stop_column(channels.table, convention)
    columns = [one for one in channels.table.columns if one is not driven]
    if unused := [one for one in columns if is_named(one, prescribed) and _is_set(one)]:
        channels.warnings.append(
            f"{listed(unused)} would change the result, but is not simulated. Give a constant "
            'load in the vehicle file, and the time at each stop in a column called "stop_s".'
        )
    if unused := [one for one in columns if is_named(one, _SURROUNDINGS) and _is_set(one)]:
        channels.notes.append(f"not simulated: {listed(unused)}")
