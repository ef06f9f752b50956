"""A table, as every format gives it. `opening.read_table` gets one from a file.

For a table in long form, with one record to a row, use its columns:

    speed = table.column("n [1/min]")       # or "n", or its number from 1; or scan table.columns
    speed.words, speed.unit                 # ("n",), Unit("rpm", "rotation", 0.1047...) or None
    speed.numbers() * speed.unit.si         # NaN for blanks; text in a cell is an error
    speed.place(3)                          # 'line 5, column "n [1/min]"', for your own errors

For a map laid out as a grid, use the raw cells of a `CellTable`, with its titles among them:

    grid = table.grid()                     # grid.numbers, grid.text, grid.lines

What a table raises names only the place in it, so interpret it inside `with located(path):`.
"""

from collections.abc import Collection, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from evsim.errors import EvsimError, suggest
from evsim.files.cells import Cells
from evsim.files.column import Column
from evsim.files.headers import fold, parse_header
from evsim.files.heading import constants_in_titles, units_in_titles
from evsim.files.layout import Layout
from evsim.files.numbers import Notation, spelling
from evsim.units import Array, Index

MAX_GRID_CELLS = 2_000_000


class Table:
    """One sheet. `form` is its kind of file; `sheets` names all of a workbook's, and is else ()."""

    titles: Sequence[str] = ()  # the lines above the data, but for the header
    constants: Sequence[str] = ()  # of its book

    def __init__(
        self, columns: Sequence[Column], form: str, sheet: str = "", sheets: Sequence[str] = ()
    ) -> None:
        self._columns, self.form, self.sheet, self.sheets = columns, form, sheet, sheets

    @property
    def columns(self) -> Sequence[Column]:
        return self._columns

    @property
    def description(self) -> str:
        return self.form + f', sheet "{self.sheet}"' * bool(self.sheet)

    @property
    def has_header(self) -> bool:
        return any(column.name for column in self.columns)

    def with_columns(self, columns: Sequence[Column]) -> "Table":
        table = Table(columns, self.form, self.sheet, self.sheets)
        table.titles, table.constants = self.titles, self.constants
        return table

    def stated_once(self, names: Collection[str]) -> list[str]:
        """Where the file has one number for all rows, in place of a column with such a name."""
        return constants_in_titles([*self.constants, *self.titles], names)

    def column(self, wanted: str | int) -> Column:
        """By its header in any letter case, with or without the unit, or by its number from 1."""
        text = str(wanted).strip()
        words = parse_header(text).words
        for matches in (
            [column for column in self.columns if wanted in (column.name, column.alias or None)],
            [column for column in self.columns if str(column.number) == text],
            [column for column in self.columns if fold(column.name) == fold(text)],
            [column for column in self.columns if words and column.words == words],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                numbers = " or ".join(str(column.number) for column in matches)
                raise EvsimError(
                    f'several columns are called "{text}". Give its number: {numbers}.'
                )
        known = [column.name or str(column.number) for column in self.columns]
        raise EvsimError(f'there is no column "{text}". {suggest(text, known):.1000}')


class Grid(NamedTuple):
    """Every row that is not empty, padded to one width, with the line (or sheet's row) of each.

    `numbers` is NaN where a cell is blank or text. A cell such as `500 rpm` or `93%` gives its
    bare number; `evsim.files.numbers.spelling(text).unit` has its unit.
    """

    numbers: Array
    text: list[list[str]]
    lines: Index

    def part(self, rows: slice, columns: slice) -> "Grid":
        text = [row[columns] for row in self.text[rows]]
        return Grid(self.numbers[rows, columns], text, self.lines[rows])


class CellTable(Table):
    """A table among the cells of a text or a spreadsheet, where `layout` found it."""

    def __init__(
        self,
        cells: Cells,
        layout: Layout,
        notation: Notation,
        form: str,
        sheet: str = "",
        sheets: Sequence[str] = (),
    ) -> None:
        super().__init__((), form, sheet, sheets)
        self.cells, self.layout, self.notation = cells, layout, notation
        self.titles = layout.titles
        self.row_word = "row" if sheet else "line"

    @property
    def description(self) -> str:
        """Such as `UTF-8, semicolons, decimal commas, data from line 4`."""
        parts = [super().description, *["decimal commas"] * ("," in self.notation.marks)]
        parts += [f"data from {self.place(0)}"]
        parts += [f"text after {self.place(-1)} left out"] * bool(self.layout.footer)
        return ", ".join(parts)

    def place(self, position: int) -> str:
        """Where a row of data stands in the file."""
        return self._place(self.layout.rows, position)

    def _place(self, rows: Index, position: int) -> str:
        return f"{self.row_word} {self.cells.lines[rows[position]]}"

    @property
    def columns(self) -> Sequence[Column]:
        return self._named_columns

    @cached_property
    def _named_columns(self) -> list[Column]:
        """A unit comes from the header, else from the cells (`26.5%`), else from a title."""
        if self.layout.restart is not None:
            raise EvsimError(
                f"{self.row_word} {self.cells.lines[self.layout.restart]} is a header of other "
                "columns than the first. Split the file there, and give each part on its own."
            )
        self._refuse_overflow()
        titled = units_in_titles(self.titles)
        columns = []
        for at, name in enumerate(self.layout.names):
            words, unit, unit_text = parse_header(name, self.layout.units[at])
            sample = [row[at] for row in self.layout.sample if at < len(row)]
            unit = unit or next((n.unit for n in map(spelling, sample) if n and n.unit), None)
            if not (unit or unit_text) and words in titled:
                _, unit, unit_text = titled[words]
            read = partial(self.cells.column, at, self.layout.rows)
            columns.append(
                Column(
                    at + 1, name, words, unit, unit_text, read, self.place, self.notation, sample
                )
            )
        return columns

    def grid(self) -> Grid:
        rows = np.flatnonzero(~self.cells.is_empty)
        width = int(self.cells.widths[rows].max())
        if len(rows) * width > MAX_GRID_CELLS:
            raise EvsimError(
                f"it has {len(rows) * width:,} cells, and the limit for a grid is "
                f"{MAX_GRID_CELLS:,}. Keep fewer points."
            )
        place = partial(self._place, rows)
        readers = (partial(self.cells.column, at, rows) for at in range(width))
        columns = (
            Column(number, "", (), None, "", read, place, self.notation)
            for number, read in enumerate(readers, 1)
        )
        numbers = np.column_stack([column.numbers(strict=False) for column in columns])
        text = [(self.cells.row(row) + [""] * width)[:width] for row in rows.tolist()]
        return Grid(numbers, text, self.cells.lines[rows])

    def _refuse_overflow(self) -> None:
        """Values beyond the header's end mean that the names may stand over the wrong columns."""
        named, rows = self.layout.named, self.layout.rows
        longer = np.flatnonzero(self.cells.widths[rows] > named)
        beyond = self.cells.column(named, rows[longer])
        for at in np.flatnonzero(beyond != b"")[:1000].tolist():
            if spelling(beyond[at].decode(errors="replace")):
                raise EvsimError(
                    f"{self.place(longer[at])} has more values than the header has names "
                    f"({named}). Name every column; with decimal commas, separate by semicolons."
                )
