"""Tells by their names and units which columns hold the speed and the torque of a shaft."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from evsim.files.column import Column
from evsim.files.headers import Quantity, Unit
from evsim.files.maps.options import (
    LOSS_WORDS,
    SPEED_WORDS,
    TORQUE_WORDS,
    foreign_torque_unit,
    mentions,
)

_WORDS = {"rotation": SPEED_WORDS, "torque": TORQUE_WORDS}
_COMMANDED = re.compile(
    r"command|cmd\b|demand|\bdmd|request|\b(req|ref|des|set|sp)\b|reference|target|desired|setp"
    r"|soll|wunsch|consigne"
)
_NOT_AT_THE_SHAFT = re.compile(
    r"limit|\b(lim|max\w*|min|minimum|peak)\b|avail|capab|electro ?magnetic|air ?gap|ripple|shudder"
    r"|cogging|offset|error|gradient|electrical|synchron|\b(fan|pump|steer\w*|yaw|gyro\w*)\b"
    r"|(torque|speed) (current|mode|constant|valid|status|flag)"
)
_DRAG = r"\bdrag|schlepp|no ?load|leerlauf|friction|\breib"
# The words that tell the motors of a vehicle apart.
_PLACES = {
    "front": r"\b(front|vorne?|vorder\w*|avant|f[lr])\b",
    "rear": r"\b(rear|hinten|hinter\w*|arriere|r[lr])\b",
    "left": r"\b(left|links|gauche|[fr]l)\b",
    "right": r"\b(right|rechts|droite?|[fr]r)\b",
    **{str(n): rf"\b(motor|mot|mg|em|m|inverter|inv|machine) ?{n}\b" for n in range(1, 5)},
}
# How far a measurement may lie from its command, in the mean, and be in the same unit.
_FOLLOWING = 0.25


def named_columns(columns: Iterable[Column], quantity: Quantity) -> list[Column]:
    """Those with a right unit, and those named in full with none; else any with a right name."""
    columns = list(columns)
    stated = [one for one in columns if has_unit_of(one, quantity) and one.first_value]
    named = [one for one in columns if mentions(one.name, _WORDS[quantity]) and one.first_value]
    bare = [one for one in named if own_unit(one) is None and not one.unit_text]
    in_full = [
        one for one in named if any(len(w) > 2 and mentions(w, _WORDS[quantity]) for w in one.words)
    ]
    return stated + [one for one in bare if one in in_full] if stated else bare or in_full


def speed_columns(columns: Iterable[Column]) -> list[Column]:
    return _likeliest(named_columns(columns, "rotation"), "rotation")


def torque_columns(columns: Iterable[Column]) -> list[Column]:
    loads = (one for one in columns if not (mentions(one.name, LOSS_WORDS) or is_drag(one)))
    return _likeliest(named_columns(loads, "torque"), "torque")


def _likeliest(found: list[Column], quantity: Quantity) -> list[Column]:
    """A command or a limit yields to a measurement, even to one with no unit."""
    own = [one for one in found if not is_second_hand(one)] or found
    stated = [one for one in own if has_unit_of(one, quantity)]
    commands = [one for one in found if is_command(one) and has_unit_of(one, quantity)]
    return stated or [_in_unit_of_command(one, commands) for one in own]


def _in_unit_of_command(column: Column, commands: list[Column]) -> Column:
    for command in commands:
        own, asked = (np.nanmean(np.abs(one.numbers(strict=False))) for one in (column, command))
        if abs(own - asked) < _FOLLOWING * asked:
            return replace(column, unit=command.unit)
    return column


def unlike_shafts(speed: Column, torque: Column) -> list[str]:
    """A warning, where the names say that the two are of different motors."""
    one, other = (
        {place for place, words in _PLACES.items() if mentions(column.name, words)}
        for column in (speed, torque)
    )
    if one <= other or other <= one:
        return []
    return [
        f"{speed.label} and {torque.label} seem to be of different motors, and are taken as of "
        "one. Check that both turn at that speed"
    ]


def is_command(column: Column) -> bool:
    return _COMMANDED.search(" ".join(column.words)) is not None


def is_second_hand(column: Column) -> bool:
    return is_command(column) or _NOT_AT_THE_SHAFT.search(" ".join(column.words)) is not None


def is_drag(column: Column) -> bool:
    is_torque = has_unit_of(column, "torque") or mentions(column.name, TORQUE_WORDS)
    return is_torque and mentions(column.name, _DRAG)


def has_unit_of(column: Column, quantity: Quantity) -> bool:
    return column.unit is not None and column.unit.quantity == quantity


def own_unit(column: Column) -> Unit | None:
    """A bare M or w is the symbol of a torque or a speed, and no metre or watt."""
    is_symbol = column.name.strip().lower() in ("m", "w") and not column.unit_text
    return None if is_symbol else column.unit


def foreign_unit(column: Column, quantity: Quantity) -> str:
    """What the header has in place of a known unit of the quantity. Empty if it has nothing."""
    if has_unit_of(column, quantity):
        return ""
    unit = own_unit(column)
    hidden = foreign_torque_unit(column.name) if quantity == "torque" else ""
    return column.unit_text or hidden or (unit.symbol if unit else "")
