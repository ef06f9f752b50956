"""Tells the names of a table's columns from their units, and from the other rows of its header."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from evsim.files.headers import Header, find_unit, parse_header

_USUAL_NAMES = {"time", "timestamp", "zeit", "temps", "speed", "velocity", "geschwindigkeit"}
_USUAL_NAMES |= {"vitesse", "torque", "drehzahl", "t", "v", "n"}
_KINDS = {"unitless", "dimensionless", "length"}
_FILLERS = {"unit", "units", "einheit", "unite", "all", "the", "of", "is", "are", "values", "given"}
_CONSTANT = re.compile(r"([^\d:=]+)[:=,;\t] *[-+]?[0.,]*[1-9][\d.,e-]* ?[^\s\d]*")
_MOST_TITLES = 500


class Heading(NamedTuple):
    """`used` are the positions of the rows that gave the names and the units."""

    names: list[str]
    units: list[str]
    used: list[int]


def count_names(cells: Iterable[str]) -> int:
    return sum(not _USUAL_NAMES.isdisjoint(parse_header(cell).words) for cell in cells)


def _count_units(cells: Iterable[str]) -> int:
    return sum(bool(find_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells)


def is_mostly_units(cells: Iterable[str]) -> bool:
    """Among units, V and N are volts and newtons, and no names."""
    texts = list(filter(None, cells))
    units = _count_units(texts)
    names = count_names(text for text in texts if len(text) > 1 or text.islower())
    return units > names and units >= min(len(texts) / 2, 3)


def read_heading(rows: list[list[str]]) -> Heading:
    """Of the rows of text just above the data, such as groups, names, kinds, units and sources."""
    if not rows:
        return Heading([], [], [])
    unit_rows = [at for at, row in enumerate(rows) if is_mostly_units(row)]
    end = unit_rows[-1] if unit_rows else len(rows)
    named = max(range(len(rows)), key=lambda at: (_likeness(rows[at]), at < end, -abs(at - end)))
    below = [at for at in range(named + 1, len(rows)) if _count_units(rows[at])]
    others = below or [at for at in unit_rows if at != named]
    used = [named, *sorted(others, key=lambda at: (_count_units(rows[at]), at))[-1:]]
    groups = [_merged(rows[named - 1])] if named and named - 1 not in used else []
    sources = [rows[at] for at in range(named + 1, len(rows)) if at not in used]
    names = _told_apart(rows[named], groups + sources)
    return Heading(names, rows[used[1]] if others else [], used)


def _likeness(row: list[str]) -> tuple[int, ...]:
    """How much a row reads like names. These differ from each other, as kinds do not."""
    if is_mostly_units(row):
        return (-1,)
    if count_names(row) < 2:
        return (0,)
    has_words = count_names(cell for cell in row if len(cell) > 1) > 1
    has_units = any(parse_header(cell).unit for cell in row if not find_unit(cell))
    has_kinds = not _KINDS.isdisjoint(cell.lower() for cell in row)
    return 1, has_words or has_units, has_units, not has_kinds, len(set(row))


def _merged(groups: list[str]) -> list[str]:
    """A merged cell has its text in its first column alone."""
    spread = groups[:1]
    for group in [*groups[1:], *[""] * len(groups)]:
        spread.append(group or spread[-1])
    return spread


def _told_apart(names: list[str], others: list[list[str]]) -> list[str]:
    """Like names take the cell of another row: Engine speed, Vehicle speed."""
    for row in others:
        counts = Counter(names)
        names = [
            f"{row[at]} {name}".strip()
            if name and counts[name] > 1 and at < len(row) and row[at] != name
            else name
            for at, name in enumerate(names)
        ]
    return names


def listed_units(lines: list[str], width: int) -> list[str]:
    """A cell for each column, from a section such as `[channel units]` that has a unit to a line.

    The list ends at the last column. It leaves out the first ones, whose units the format fixes.
    """
    found = re.search(r"(?ms)^\[[\w ]*units\]\n(.*?)^\[", "\n".join(lines[-_MOST_TITLES:]))
    # A second blank line at its end may be a column with no unit, which would shift all others.
    if not found or found[1].endswith("\n\n\n"):
        return []
    units = [line if find_unit(line) else "" for line in found[1].rstrip("\n").split("\n")]
    return [""] * (width - len(units)) + units if len(units) < width else []


def title_phrases(titles: Sequence[str]) -> list[str]:
    """Each line without its separators, and each part between them."""
    lines = [line[:400].replace('"', "") for line in titles[-_MOST_TITLES:]]
    parts = [re.split(r"[,;\t|]|\. | and | und ", line) for line in lines]
    return list(dict.fromkeys(p.strip() for line in parts for p in [" ".join(line), *line]))


def constants_in_titles(titles: Sequence[str], names: Collection[str]) -> list[str]:
    """The lines such as `Grade: 5 %` whose name has one of the words, and whose number is not 0."""
    lines = (line[:400].replace('"', "").strip(" ,;\t") for line in titles[-_MOST_TITLES:])
    stated = filter(None, map(_CONSTANT.fullmatch, lines))
    return [one[0] for one in stated if any(word in names for word in parse_header(one[1]).words)]


def units_in_titles(titles: Sequence[str]) -> dict[tuple[str, ...], Header]:
    """What lines such as `velocity kmh` or `Speed unit: mph` say, by the words of the name.

    A name that is given two units gets none.
    """
    stated: dict[tuple[str, ...], set[Header]] = {}
    for phrase in title_phrases(titles):
        words, unit, text = parse_header(phrase)
        # In "Speed min", it is no minute.
        if unit and not re.search(r"(?i)(?<!\bin)[ _]min\.?$", phrase):
            name = tuple(word for word in words if word not in _FILLERS)
            stated.setdefault(name, set()).add(Header(name, unit, text))
    return {
        name: next(iter(headers))
        for name, headers in stated.items()
        if name and len({header.unit for header in headers}) == 1
    }
