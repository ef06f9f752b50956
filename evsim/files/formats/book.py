"""What the formats share: the book that each gives, the limits on size, and their errors."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from evsim.errors import EvsimError
from evsim.files.cells import Cells
from evsim.files.column import Column, Content, new_column
from evsim.files.headers import parse_header
from evsim.files.heading import count_names
from evsim.files.reading import MEGABYTE
from evsim.files.schema import DecimalMark
from evsim.files.table import Table

MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_SHEET_CELLS = 20_000_000
_VALUE_FIELDS = {"value", "values", "data"}
ALL_SIGNALS = "all signals"

Sheets = dict[str, Callable[[], Cells | Table]]


@dataclass(frozen=True)
class Book:
    """A function for each sheet that reads it. A file with no sheets has one, without a name.

    `variables` are the vectors and matrices of a format that names them. `limits` says what the
    format may hold that is not read. `constants` are its single numbers, as `name: value`.
    """

    form: str
    sheets: Sheets
    variables: Mapping[str, Content] = field(default_factory=dict)
    limits: str = ""
    decimal: DecimalMark | None = None
    constants: Sequence[str] = ()


def book_of_variables(form: str, variables: Mapping[str, Content], limits: str = "") -> Book:
    """Vectors of one length and one parent are the columns of a sheet. So are a matrix's."""
    singles = {name: a for name, a in variables.items() if not a.ndim and a.dtype.kind == "f"}
    lines = [f"{name.rpartition('.')[2]}: {number.item():g}" for name, number in singles.items()]
    variables = {name: array for name, array in variables.items() if name not in singles}
    groups: dict[tuple[str, int], list[str]] = {}
    for name, array in variables.items():
        if array.ndim == 1:
            groups.setdefault((name.rpartition(".")[0], len(array)), []).append(name)
    sheets: Sheets = {}
    if signals := _signals(variables, groups):
        sheets[ALL_SIGNALS] = lambda: Table(signals, form)
    for (parent, _), names in sorted(groups.items(), key=lambda group: -len(group[1])):
        title = parent if parent and parent not in sheets else names[0]
        columns = {name.rpartition(".")[2]: variables[name] for name in names}
        sheets[title] = partial(table_of, form, columns)
    for name, array in variables.items():
        if array.ndim == 2:
            sheets[name] = partial(_matrix_cells, name, array)
    return Book(form, sheets, variables, limits, constants=lines)


def _signals(
    variables: Mapping[str, Content], groups: dict[tuple[str, int], list[str]]
) -> list[Column]:
    """Of a log that has a struct for each signal, with its values, and perhaps a time and a unit.

    Each time stands on the left of its signal, and short columns end in blanks.
    """
    units = {
        name.rpartition(".")[0]: array.item().decode(errors="replace")
        for name, array in variables.items()
        if array.ndim == 0
    }
    found: list[tuple[str, Content, str]] = []
    for (parent, _), names in groups.items():
        fields = {name.rpartition(".")[2].lower(): variables[name] for name in names}
        time = fields.pop("time", None)
        if parent and len(fields) == 1 and fields.keys() <= _VALUE_FIELDS:
            found += [] if time is None else [("time", time, "")]
            found.append((parent.rpartition(".")[2], fields.popitem()[1], units.get(parent, "")))
    own_names = [name for name, *_ in found if name != "time"]
    if not count_names(own_names):
        return []
    rows = max(len(array) for _, array, _ in found)
    return [
        new_column(number, name, partial(_padded, array, rows), unit)
        for number, (name, array, unit) in enumerate(found, 1)
    ]


def _padded(array: Content, rows: int) -> Content:
    return np.append(array, np.full(rows - len(array), b"" if array.dtype.kind == "S" else np.nan))


def table_of(form: str, columns: Mapping[str, Content]) -> Table:
    numbered = enumerate(columns.items(), 1)
    return Table([new_column(n, name, array.view) for n, (name, array) in numbered], form)


def unit_variable(name: str, text: str) -> dict[str, Content]:
    """The text as a variable with no dimension, if its name makes it the unit of a struct."""
    is_unit = name.lower().endswith((".unit", ".units"))
    return {name: np.array(text.encode("utf-8", "replace"))} if is_unit else {}


def _matrix_cells(name: str, matrix: Content) -> Cells:
    # Simulink's To File block saves time and its signals as a few long rows.
    if len(matrix) <= 3 and matrix.shape[1] > 10 * len(matrix):
        matrix = matrix.T
    check_sheet_size(*matrix.shape)
    # The name of a pair of columns is that of the second, as in ADVISOR's cyc_mph.
    unit = parse_header(name).unit if matrix.shape[1] == 2 else None
    header = [["time", name]] if unit and unit.quantity == "speed" else []
    return Cells.from_rows(header + [list(map(repr, row)) for row in matrix.tolist()])


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise EvsimError(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
            "Save the part that is needed as CSV."
        )


def check_sheet_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise EvsimError(
            f"a sheet spans {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MAX_SHEET_CELLS:,} cells. Delete stray cells, or save the table as CSV."
        )


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Parsers of binary formats fail in any way on a damaged file, even by a Rust panic."""
    try:
        yield
    except (EvsimError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        cause = " ".join(str(error).split())
        raise EvsimError(
            f"it cannot be opened as {'an' if kind[0] in 'AEIOU' else 'a'} {kind} ({cause:.100}). "
            "It may be damaged or protected: save it again, or as CSV."
        ) from None


def library(module: str, kind: str) -> Any:
    """A module of the extra `logs`."""
    try:
        return import_module(module)
    except ImportError:
        raise EvsimError(
            f"reading this {kind} takes {module.partition('.')[0]}, which is not installed. "
            'Install evsim with its extra for logs: pip install "evsim[logs]".'
        ) from None
