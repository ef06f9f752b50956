"""What the readers of maps share: their options, the words they look for, and their result."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from evsim.errors import EvsimError, listing
from evsim.files.headers import Quantity, Unit, find_unit, fold, parse_header, scale_factor
from evsim.files.questions import question
from evsim.files.schema import DecimalMark, Schema
from evsim.units import Array

MAX_POINTS = 250_000

SpeedUnit = Literal["rpm", "rad/s", "rev/s"]
TorqueUnit = Literal["nm", "lbft"]
SpeedAxis = Literal["down", "across"]

ANGULAR_WORDS = r"\bw\b|omega|ω|angular"
SPEED_WORDS = (
    rf"speed|\bspd|\b(n|rpm)\b|{ANGULAR_WORDS}|drehzahl|regime|vitesse|veloci|giri|转速|회전|回転"
)
TORQUE_WORDS = r"torq|\b(t|m|md|tq|trq|nm)\b|moment|couple|coppia|扭矩|转矩|토크|トルク"
LOSS_WORDS = r"loss|verlust|perte|perdida|\bp ?v\b|损耗"
# After the symbol of a current or a voltage, "eff" is the RMS value.
_RMS = (
    r"(\b([iup]|(?<!\d )v)( ?(\d|s|ph|ac|l ?\d?|ll|[uvw]))?|strom|spannung|current|voltage) eff\b"
)
EFFICIENCY_WORDS = (
    rf"^(?!.*{_RMS}).*\beff\b|\b(effy|eta)\b|effi[cz]|η|wirkungsgrad|rendement|rendim|eficien"
    r"|效率|효율"
)
# What shows that a torque with no known unit is not in Nm.
_NOT_NEWTON_METRES = re.compile(
    r"%|\b([a-z]{1,2}nm|n[cdm]m|[cm]m|k?gf?(c?m)?|kp(c?m)?|da ?n|(in|ft)?(lb|oz)\w*|ft|f[oe]{2}t"
    r"|inch\w*|pounds?|ounces?|p ?u|per ?(unit|cent)|pct"
    r"|norm|normali[sz]\w*|normiert|rel|relative?)\b"
)

_OPTION_UNITS: dict[Quantity, tuple[str, ...]] = {"power": ("w", "kw"), "torque": ("nm",)}


class MapOptions(Schema):
    """Keys that settle how a map is read. A column or a sheet is a name, or a number from 1."""

    sheet: str | int | None = None
    decimal: DecimalMark | None = None
    speed_column: str | int | None = None
    torque_column: str | int | None = None
    value_column: str | int | None = None
    speed_axis: SpeedAxis | None = None
    speed_unit: SpeedUnit | None = None
    torque_unit: TorqueUnit | None = None
    values: str | None = None


class Meaning(NamedTuple):
    """What a map's values may be, the pattern of its names, and the quantities of its units."""

    name: str
    words: str
    quantities: tuple[Quantity, ...]

    def choices(self) -> dict[str, Unit | None]:
        """The spellings of the option `values`: `efficiency`, or `loss_w`, `loss_kw` and so on."""
        units = [unit for quantity in self.quantities for unit in _OPTION_UNITS.get(quantity, ())]
        return {f"{self.name}_{unit}": find_unit(unit) for unit in units} or {self.name: None}


EFFICIENCY = Meaning("efficiency", EFFICIENCY_WORDS, ("share",))
LOSS = Meaning("loss", LOSS_WORDS, ("power", "torque"))


@dataclass(frozen=True, eq=False)
class Points:
    """A map in SI; an efficiency is a fraction. `quantity` tells a loss in W from one in Nm."""

    speed: Array
    torque: Array
    value: Array
    meaning: Meaning
    quantity: Quantity
    notes: tuple[str, ...]
    value_name: str = ""
    doubts: tuple[str, ...] = ()


class Found(NamedTuple):
    """A map as it stands in its file. A unit or the meaning is None where the file is silent.

    `value_name` is what the file calls its values, even if that is no known meaning.
    """

    speed: Array
    torque: Array
    value: Array
    speed_unit: Unit | None
    torque_unit: Unit | None
    meaning: Meaning | None
    value_unit: Unit | None
    layout: str
    is_grid: bool
    value_name: str = ""
    doubts: tuple[str, ...] = ()


class NoMapError(EvsimError):
    """A table is not a map at all, so another sheet may be the one."""


def mentions(text: str, words: str) -> bool:
    return re.search(words, _spaced(text[:200])) is not None


@lru_cache(maxsize=8192)
def _spaced(text: str) -> str:
    return " ".join([*parse_header(text).words, re.sub(r"[\W_]+", " ", fold(text))])


def foreign_torque_unit(label: str) -> str:
    """The sign of a unit in a torque's name that has no known one, as in `torque_pu`."""
    found = _NOT_NEWTON_METRES.search(re.sub(r"[^\w%]+|_", " ", fold(label[:200])))
    return found[0] if found else scale_factor(label)


def ask_unit(subject: str, stated: str, quantity: Quantity) -> Unit | None:
    """Gives a unit to go on with, until the questions are asked."""
    cure = ask(torque_unit="nm or lbft") if quantity == "torque" else ask_speed_unit()
    question(
        f'{subject} is in "{stated:.60}", where one known unit of {quantity} is needed. '
        f"Convert it, unless the label is wrong. In that case: {cure}"
    )
    return find_unit("Nm" if quantity == "torque" else "rpm")


def ask_speed_unit() -> str:
    return ask(speed_unit="rpm or rad/s")


def chosen_meaning(values: str, meanings: Sequence[Meaning]) -> tuple[Meaning, Unit | None]:
    for meaning in meanings:
        if values in meaning.choices():
            return meaning, meaning.choices()[values]
    raise EvsimError(f'values cannot be "{values}". {ask_values(meanings)}')


def ask(**options: str) -> str:
    """The cure for a doubt, in the words of the command line and of a file."""
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    return f"Add {flags} (in a file, beside map: {', '.join(options)})."


def ask_values(meanings: Sequence[Meaning]) -> str:
    return ask(values=either([name for meaning in meanings for name in meaning.choices()]))


def either(choices: Sequence[str]) -> str:
    return listing(choices, "or")


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise EvsimError(
            f"it has {points:,} points, and the limit for a map is {MAX_POINTS:,}. "
            "Keep every second speed and torque, or average each operating point to one row."
        )
