"""Reads the words around a grid: which axis is the speed, the units, and what the cells are."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evsim.files.headers import Quantity, Unit, find_unit, parse_header, scale_factor
from evsim.files.maps.options import (
    ANGULAR_WORDS,
    EFFICIENCY_WORDS,
    SPEED_WORDS,
    TORQUE_WORDS,
    MapOptions,
    Meaning,
    ask,
    ask_speed_unit,
    ask_unit,
    foreign_torque_unit,
    mentions,
)
from evsim.files.questions import question
from evsim.units import Array

# A slash parts two names, as in "Nm/rpm", unless it stands within a unit.
_PARTING = re.compile(
    r"(?i)[\\|;]|\b(?:vs|and|over|by|x(?! 10))\b|/(?!\s*(?:min|s|sec|h|10+)\b)(?![^(\[]*[)\]])"
)
_RATING = re.compile(
    r"(?i)(?<![\w/^×*-])(?<![x×*] )(?!(?<=[(\[])10+ ?(?:rpm|Nm))"
    r"\d[\d.,]*\s*(k?W|Nm|rpm|V|%|kg)(?!\w)"
)
_LOAD_WORDS = r"^\W*$|\b(load|last|charge)\b"
_OTHER_VALUES = (
    r"fa[ck]t(o|eu)r|\bcos|\bpf\b|current|strom|courant|voltage|spannung|tension|temperatur|flux"
    r"|\bslip|schlupf|angle|winkel|ripple|noise|modulation|\brms\b|\b[iu] ?(d|q|eff)\b"
)
_OTHER_UNITS = re.compile(r"(?:[(\[]|\bin )(?:[AV](?:rms|eff|pk)?|°C?|K|dB\w?|Hz|Wb)(?:[)\]]|$)")
_OTHER_AXES = r"power|leistung|puissance|current|strom|courant|throttle|pedal|\bkw\b"
_CURRENT = re.compile(r"(?:^|[(\[]|\bin )\s*(?:A ?(?:rms|eff|pk)?|[Aa]mps?|I_?[qs]?)\s*(?:[)\]]|$)")
# How many times the torques the speeds must be, to show which is which; and to overrule a label.
_TELLING, _OVERRULING = 2.5, 8


class Axis(NamedTuple):
    """`unit` is that written in the axis's own cells, as in `500 rpm`."""

    values: Array
    labels: list[str]
    unit: Unit | None


def speed_is_across(down: Axis, across: Axis, corner: str, options: MapOptions) -> bool:
    """By an axis's own label; else by the corner's and by the sizes, unless they disagree.

    A corner names the axis down first, but often enough the row on its right instead.
    """
    if options.speed_axis:
        return options.speed_axis == "across"
    own = {*_roles(across), *(not is_speed for is_speed in _roles(down))}
    if len(own) == 1:
        return own.pop()
    named = [role for part in _parts(corner) if (role := names_speed(part)) is not None]
    by_corner = not named[0] if named else None
    signed = [bool(np.any(axis.values < 0)) for axis in (down, across)]
    sizes = [float(np.abs(axis.values).max()) for axis in (down, across)]
    by_size, lead = sizes[1] > sizes[0], max(sizes) / max(min(sizes), 1e-9)
    units = {unit.symbol for unit in _units([corner], "rotation")} | {options.speed_unit or "rpm"}
    if units != {"rpm"} or max(sizes) < 500:
        lead = min(lead, 1 if by_corner is None else _TELLING)
    if signed[0] != signed[1] and (by_corner == signed[0] or by_size == signed[0]):
        return signed[0]
    if lead >= _OVERRULING or (lead >= _TELLING and by_corner in (None, by_size)):
        return by_size
    if lead < _TELLING and len(set(named)) == 2:
        return bool(by_corner)
    question(
        f"it is not clear which axis of the grid is the speed: the one down reaches {sizes[0]:g}, "
        f"the one across {sizes[1]:g}. {ask(speed_axis='down or across')}"
    )
    return by_size


def axis_units(
    speed: Axis, torque: Axis, texts: list[str], options: MapOptions
) -> tuple[Unit | None, Unit | None]:
    """`texts` are the corner's, and then all others around the grid."""
    if not options.torque_unit and not _names_torque(texts):
        for text in (texts[0], *torque.labels):
            is_other = mentions(text, _OTHER_AXES) or any(map(_CURRENT.search, _parts(text)))
            if is_other and not mentions(text, "loss|verlust|perte|ele[ck]"):
                question(
                    f'an axis is labelled "{text:.60}", and a map must be over speed and torque. '
                    f"If it is: {ask(torque_unit='nm')}"
                )
    return (
        None if options.speed_unit else _unit(speed, texts, "rotation"),
        None if options.torque_unit else _unit(torque, texts, "torque"),
    )


def unnamed_torque(torque: Axis, texts: list[str], options: MapOptions) -> tuple[str, ...]:
    """A warning, where nothing says that the axis is no current, load or throttle."""
    if options.torque_unit or _names_torque([*texts, *torque.labels]):
        return ()
    return (
        f"the axis that reaches {np.abs(torque.values).max():g} is not labelled as a torque, and "
        "is taken as one in Nm. If it is a current or a load, convert it. If it is in Nm: "
        + ask(torque_unit="nm").removesuffix("."),
    )


def _names_torque(texts: list[str]) -> bool:
    return any(names_speed(part) is False for part in _parts(*texts))


def value_label(
    texts: list[str], meanings: Sequence[Meaning]
) -> tuple[Meaning | None, Unit | None]:
    """What the words around a grid say of its cells. Where they say two things, only the unit."""
    named = [one for one in meanings if any(mentions(text, one.words) for text in texts)]
    units = _units(texts, "power")
    if len(named) != 1:
        return None, units[0] if units else None
    own = [part for part in _parts(*texts) if mentions(part, named[0].words)]
    stated = {unit for quantity in named[0].quantities for unit in _units(own, quantity)}
    if not stated and "power" in named[0].quantities:
        stated = set(units)
    return named[0], stated.pop() if len(stated) == 1 else None


def value_name(titles: list[str], meaning: Meaning | None) -> str:
    """The title that names the cells: as `meaning`, or as some other quantity if there is none."""
    if meaning:
        return next((title for title in titles if mentions(title, meaning.words)), "")
    return next(filter(names_other_values, titles), "")


def names_other_values(title: str) -> bool:
    """A line with a number, such as "Voltage: 350", states a condition of the test."""
    subject = re.split(r"(?i)@|\b(?:at|bei|à|of|for)\b", title)[0]
    parts = [part for part in _parts(subject) if names_speed(part) is None]
    return not re.search(r"\d", subject) and any(
        mentions(part, _OTHER_VALUES) or _OTHER_UNITS.search(part.strip()) for part in parts
    )


def _parts(*texts: str) -> list[str]:
    """The separate names within labels, without ratings such as the 150 kW of a title."""
    return [part for text in texts for part in _PARTING.split(_RATING.sub("", text[:200]))]


def _units(texts: list[str], quantity: Quantity) -> list[Unit]:
    parts = [part for part in _parts(*texts) if not scale_factor(part)]
    bracketed = [text for part in parts for text in re.findall(r"[(\[]([^)\]]*)", part)]
    units = [*(parse_header(part).unit for part in parts), *map(find_unit, bracketed)]
    return list(dict.fromkeys(unit for unit in units if unit and unit.quantity == quantity))


def names_speed(label: str) -> bool | None:
    """True of a speed's name, False of a torque's, and None of any other or of both."""
    bare = re.sub(r"[(\[].*?[)\]]|\bin W\b", "", label)
    speed = bool(_units([label], "rotation")) or mentions(bare, SPEED_WORDS)
    torque = bool(_units([label], "torque")) or mentions(bare, TORQUE_WORDS)
    return None if speed == torque else speed


def _roles(axis: Axis) -> set[bool]:
    if axis.unit:
        return {axis.unit.quantity == "rotation"}
    return {role for part in _parts(*axis.labels) if (role := names_speed(part)) is not None}


def _unit(axis: Axis, texts: list[str], quantity: Quantity) -> Unit | None:
    units = [axis.unit] if axis.unit else _units(texts, quantity)
    own = [p for p in _parts(texts[0], *axis.labels) if names_speed(p) is (quantity == "rotation")]
    headers = [parse_header(part) for part in own if len(part.strip()) > 1]
    stated = [unit.symbol for unit in units] or [
        header.unit.symbol if header.unit else header.unit_text
        for header in headers
        if header.unit or header.unit_text
    ]
    if len(units) == 1 and units[0].quantity == quantity:
        return units[0]
    if quantity == "torque":
        stated = stated or _foreign_torque_units(axis, texts)
    if stated:
        return ask_unit("an axis", " or ".join(stated), quantity)
    if quantity == "rotation" and any(mentions(part, ANGULAR_WORDS) for part in own):
        question(f"the angular speed has no unit. {ask_speed_unit()}")
    return None


def _foreign_torque_units(axis: Axis, texts: list[str]) -> list[str]:
    """As in `Load % / RPM`. A lone "%" in the corner is the unit of the cells."""
    beside = [part for part in _parts(texts[0], *axis.labels) if part.strip()]
    loads = [part for part in beside if mentions(part, _LOAD_WORDS)]
    if len(beside) != 2:
        loads = [part for part in loads if re.search(r"\w", part)]
    torques = [part for part in _parts(*texts) if names_speed(part) is False]
    labels = [part for part in loads + torques if not mentions(part, EFFICIENCY_WORDS)]
    return [part.strip() for part in labels if foreign_torque_unit(part)][:1]
