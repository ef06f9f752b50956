"""Finds a map laid out as a grid: one axis down its side, and the other across its top or foot."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from evsim.errors import EvsimError
from evsim.files.maps.labels import (
    Axis,
    axis_units,
    names_speed,
    speed_is_across,
    unnamed_torque,
    value_label,
    value_name,
)
from evsim.files.maps.options import (
    SPEED_WORDS,
    TORQUE_WORDS,
    Found,
    MapOptions,
    Meaning,
    NoMapError,
    check_size,
    mentions,
)
from evsim.files.maps.pieces import chosen_piece, pieces, title_of
from evsim.files.numbers import cell_kind, spelling
from evsim.files.table import CellTable, Grid
from evsim.units import Array, Index

_LONGEST_PREAMBLE = 200
_SMOOTH = 4


class _Frame(NamedTuple):
    """The row and the columns of the axis across, and the column of the axis down."""

    top: int
    across: Index
    side: int

    @property
    def columns(self) -> Index:
        """Those of the values. Where spaces separate, the axis need not stand above them."""
        return self.side + 1 + np.arange(len(self.across))


def map_in_grid(table: CellTable, options: MapOptions, meanings: Sequence[Meaning]) -> Found | None:
    whole, spaced = table.grid(), table.cells.separator == " "
    framed = [(piece, own) for piece in pieces(whole) if (own := _framed(piece, spaced))]
    if len(framed) < 2:
        own = None if options.value_column is not None else _framed(whole, spaced)
        return own and _map(table, *own, [], options, meanings)
    grids = [piece for piece, _ in framed]
    at = chosen_piece(grids, options, meanings)
    # The axes may be labelled once for all.
    shared = [cell for row in whole.text for cell in row if _is_axis_label(cell)]
    found = _map(table, *framed[at][1], list(dict.fromkeys(shared)), options, meanings)
    place = f"number {at + 1} of {len(grids)} in the file"
    title = f' ("{title_of(grids[at])}")' * bool(title_of(grids[at]))
    return found._replace(layout=f"{found.layout}, {place}{title}")


def _is_axis_label(cell: str) -> bool:
    return _is_text(cell) and (mentions(cell, SPEED_WORDS) or mentions(cell, TORQUE_WORDS))


def _framed(grid: Grid, spaced: bool) -> tuple[Grid, _Frame] | None:
    """Upside down, if its axis runs across its foot."""
    if frame := _find_frame(grid, spaced, corner_may_be_zero=True):
        return grid, frame
    grid = grid.part(slice(None, None, -1), slice(None))
    frame = _find_frame(grid, spaced, corner_may_be_zero=False)
    return frame and (grid, frame)


def _map(
    table: CellTable,
    grid: Grid,
    frame: _Frame,
    shared_labels: list[str],
    options: MapOptions,
    meanings: Sequence[Meaning],
) -> Found:
    rows = _body_rows(grid, frame, table.row_word)
    if _is_bare(grid.numbers[np.ix_([frame.top, *rows], [frame.side, *frame.columns])]):
        raise NoMapError(
            "it is a bare matrix: its first row and column run on into the others, so they are no "
            "axes. Put the speeds and torques along its edges, or into sheets of the same size "
            'that are called "Speed" and "Torque".'
        )
    above = [grid.text[frame.top - 1][at] for at in frame.across] if frame.top else [""]
    if all(cell[:1].isdigit() and _is_text(cell) for cell in above):
        raise NoMapError(
            f'its axis across is in a unit that is not known, as in "{above[-1]:.60}". '
            "A map must be over speed and torque."
        )
    check_size(len(rows) * len(frame.across))
    down, across = _axes(grid, frame, rows)
    start = frame.side if np.isfinite(grid.numbers[rows, : frame.side]).any() else 0
    grid = grid.part(slice(None), slice(start, None))
    frame = _Frame(frame.top, frame.across - start, frame.side - start)
    corner = " ".join(filter(_is_text, grid.text[frame.top][: frame.across[0]]))
    texts = [corner, *(cell for row in _rows_outside(grid, rows) for cell in row if _is_text(cell))]
    texts += down.labels
    turned = speed_is_across(down, across, corner, options)
    speed, torque = (across, down) if turned else (down, across)
    cells = grid.numbers[np.ix_(rows, frame.columns)]
    meaning, value_unit = value_label([*texts, table.sheet], meanings)
    lines = (row for row in _rows_outside(grid, rows) if row is not grid.text[frame.top])
    titles = [corner, *(" ".join(filter(None, row)) for row in lines), table.sheet]
    written = (spelling(grid.text[rows[0]][column]) for column in frame.columns)
    speeds, torques = np.meshgrid(speed.values, torque.values, indexing="ij")
    speed_unit, torque_unit = axis_units(speed, torque, texts + shared_labels, options)
    return Found(
        speeds,
        torques,
        cells.T if turned else cells,
        speed_unit,
        torque_unit,
        meaning,
        next((cell.unit for cell in written if cell and cell.unit), value_unit),
        f"a grid of {len(speed.values)} speeds {'across' if turned else 'down'} "
        f"by {len(torque.values)} torques",
        is_grid=True,
        value_name=value_name(titles, meaning),
        doubts=() if torque_unit else unnamed_torque(torque, texts + shared_labels, options),
    )


def _find_frame(grid: Grid, spaced: bool, *, corner_may_be_zero: bool) -> _Frame | None:
    """The first row of rising or falling numbers that the rows below overhang by one cell."""
    filled = np.isfinite(grid.numbers)
    numbered = np.flatnonzero(filled.any(axis=1))
    for position, top in enumerate(numbered[:-2][:_LONGEST_PREAMBLE].tolist()):
        across, below = np.flatnonzero(filled[top]), numbered[position + 1 :]
        used = np.flatnonzero(filled[below].any(axis=0))
        side = int(filled[below[0]].argmax())
        has_room = not spaced and across[0] > side + 1 and len(across) < used[-1] - side
        label = grid.text[top][across[0] - 1] if has_room else ""
        if _is_text(label) and names_speed(label) is not None:
            # The axis is the last of several columns on the left, as a torque beside its current.
            side = int(across[0]) - 1
        if across[0] == side and len(across) == used[-1] - side + 1:
            # Numbers alone, as MATLAB writes them, have a zero in the corner.
            if not (corner_may_be_zero and grid.numbers[top, side] == 0 and len(across) > 3):
                if filled[below[1], side]:
                    return None
                continue
            across = across[1:]
        shifted = (spaced or across[0] == side) and len(across) == used[-1] - side
        if (across[0] == side + 1 or shifted) and _is_axis(grid.numbers[top], across):
            down = grid.numbers[below, side]
            if len(np.unique(down[np.isfinite(down)])) > max(1, len(down) / 4):
                return _Frame(top, across, side)
    return None


def _is_bare(cells: Array) -> bool:
    """Whether, from a number in the corner, the values change as smoothly as they do within."""
    if np.isnan(cells[0, 0]) or min(cells.shape) < 3:
        return False
    steps = (np.nansum(np.abs(np.diff(way[:3, 1:], axis=0)), axis=1) for way in (cells, cells.T))
    return all(from_edge <= _SMOOTH * within for from_edge, within in steps)


def _is_axis(row: Array, filled: Index) -> bool:
    steps = np.diff(row[filled[0] : filled[-1] + 1])
    return len(steps) > 0 and bool(np.all(steps > 0) or np.all(steps < 0))


def _body_rows(grid: Grid, frame: _Frame, word: str) -> Index:
    """The rows with a value on the axis. Anything that would be dropped unseen is an error."""
    filled = np.isfinite(grid.numbers)
    rows = frame.top + 1 + np.flatnonzero(filled[frame.top + 1 :, frame.side])
    for row in range(frame.top + 1, rows[-1] + 1):
        place = f"{word} {grid.lines[row]}"
        if not filled[row, frame.side]:
            if filled[row, frame.columns].any():
                raise EvsimError(
                    f"{place} has values, but no speed or torque at its start. "
                    "If a second map begins there, join the two or keep one."
                )
        elif filled[row, frame.columns[-1] + 1 :].any():
            raise EvsimError(f"{place} has values beyond the end of the axis. Clear them.")
    refuse_text(grid, rows, frame.columns, word)
    return rows


def refuse_text(grid: Grid, rows: Index, columns: Index, word: str) -> None:
    """A cell is blank, says n/a, or holds a number in the unit of the first that has one."""
    usual = None
    for row, column in product(rows.tolist(), columns.tolist()):
        cell, is_number = grid.text[row][column], math.isfinite(grid.numbers[row, column])
        if is_number and not cell[-1].isdigit() and (spelt := spelling(cell)) and spelt.unit:
            usual = usual or spelt.unit
            is_number = spelt.unit == usual and usual.quantity in ("share", "power", "torque")
        if not is_number and cell_kind(cell) != "blank":
            raise EvsimError(
                f'{word} {grid.lines[row]}, column {column + 1}: "{cell:.60}" is not a finite '
                "number in the unit of the others. Correct or clear it."
            )


def _axes(grid: Grid, frame: _Frame, rows: Index) -> tuple[Axis, Axis]:
    """Each axis with the labels that can only be its own: beside the one, above the other."""
    beside = [cell for row in rows for cell in grid.text[row][: frame.side]]
    beside += [grid.text[row][frame.side] for row in range(frame.top + 1, rows[0])]
    above = grid.text[frame.top - 1][frame.across[0] :] if frame.top else []
    above = above + grid.text[frame.top][frame.across[-1] + 1 :]
    first_down = spelling(grid.text[rows[-1]][frame.side])
    first_across = spelling(grid.text[frame.top][frame.across[-1]])
    return (
        Axis(
            grid.numbers[rows, frame.side],
            list(filter(_is_text, beside)),
            first_down.unit if first_down else None,
        ),
        Axis(
            grid.numbers[frame.top, frame.across],
            list(filter(_is_text, above)),
            first_across.unit if first_across else None,
        ),
    )


def _rows_outside(grid: Grid, rows: Index) -> list[list[str]]:
    return grid.text[: rows[0]][-_LONGEST_PREAMBLE:] + grid.text[rows[-1] + 1 :][:_LONGEST_PREAMBLE]


def _is_text(cell: str) -> bool:
    return cell_kind(cell) == "text"
