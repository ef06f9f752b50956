"""The torque balance of every shaft of a linkage, as a linear system.

The unknowns are the torque on the first gear of each mesh, the torque in each closed element, and
the outside torques that are sought. A mesh passes `gain` times the lossless torque to its second
gear: its efficiency where the first gear drives, the inverse where it is driven, 1 at rest.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evsim.errors import EvsimError
from evsim.gears import elimination
from evsim.gears.elimination import Entry, Pivots, Row
from evsim.gears.kinematics import Linkage
from evsim.gears.train import HOUSING
from evsim.units import Array


class _Passing(NamedTuple):
    """A mesh, with the rows of its second gear and of its carrier; None for the housing."""

    column: int
    ratio: float
    second: int | None
    carrier: int | None


@dataclass
class _Shared:
    """Like the pivots, these follow from teeth and shafts alone, so alike trains share them."""

    lossless: Array | None = None  # by mesh, for 1 Nm on each shaft
    unique_shares: dict[tuple[float, ...], tuple[float, float]] = field(default_factory=dict)


class Balance:
    """The equations for the outside torques on the shafts in `sought`.

    With `split`, the two sought inputs are one unknown, divided between them by a share of power.
    """

    def __init__(self, linkage: Linkage, sought: Sequence[str], split: bool = False) -> None:
        self.linkage = linkage
        self.sought = tuple(sought)
        self.split = split
        train = linkage.train
        self._row_of = {shaft: index for index, shaft in enumerate(train.shafts)}
        names = [*(mesh.name for mesh in train.meshes), *linkage.holding]
        self.column_of = {name: column for column, name in enumerate(names)}
        self._first_sought = len(names)
        self.rolling = [
            index
            for index, mesh in enumerate(train.meshes)
            if linkage.turns(mesh.gears[0], mesh.carrier)
        ]
        self.rolling_pairs = tuple(
            (train.meshes[n].gears[0], train.meshes[n].carrier) for n in self.rolling
        )
        self._steady_rows, self._passing = self._equations()
        lossless = self._rows([1.0] * len(train.meshes), 0.5)
        pivots = _pivots(
            tuple(tuple(row.items()) for row in lossless), self._first_sought if split else None
        )
        if pivots is None or len(self.sought) - split != len(linkage.drivers):
            raise EvsimError(
                f'in mode "{linkage.mode}" the torques on {", ".join(self.sought) or "no shaft"} '
                f"cannot be solved for: exactly {len(linkage.drivers)} of "
                f"{', '.join(train.terminals)} must be left open, on independent shafts."
            )
        self._pivots = pivots
        self._shared = _shared(linkage.structure, train.shafts, self.sought, split)

    def solve(
        self, gains: Sequence[Entry], outside: Mapping[str, Entry], share: Entry
    ) -> dict[int, Entry]:
        """The unknowns by column; a mesh's column is its index. Unloaded ones are left out."""
        right = [outside.get(shaft) for shaft in self._row_of]
        return elimination.solve(self._rows(gains, share), right, self._pivots)

    def lossless(self, outside: Array, share: Entry) -> Array:
        """A row of torques for each mesh if none lost anything, from a row for each shaft."""
        if self.split:
            return self._lossless(outside, share)
        if self._shared.lossless is None:
            self._shared.lossless = self._lossless(np.eye(len(outside)), share)
        torques: Array = self._shared.lossless.dot(outside)
        return torques

    def _lossless(self, outside: Array, share: Entry) -> Array:
        meshes, zero = len(self.linkage.train.meshes), np.zeros(outside.shape[1])
        solved = elimination.solve(self._rows([1.0] * meshes, share), list(outside), self._pivots)
        return np.array([solved.get(index, zero) for index in range(meshes)])

    def sought_torques(self, unknowns: Mapping[int, Entry], share: Entry) -> dict[str, Entry]:
        return {
            shaft: elimination.times(-weight, unknowns[column])
            for shaft, column, weight in self._sought_terms(share)
        }

    def directions(self) -> Array:
        """Every choice of who drives in the rolling meshes: +1 or -1, one choice a column."""
        count = len(self.rolling)
        return 1.0 - 2 * (np.arange(2**count) >> np.arange(count)[:, None] & 1)

    def unique_shares(self, least_efficiencies: Sequence[float]) -> tuple[float, float]:
        """The open interval of shares in which one, and only one, set of directions is consistent.

        The torques are piecewise linear in the load. That map is one to one if the determinant
        has the same sign for all directions; it is linear in each gain and in the share, so the
        extremes decide. The efficiencies are those of the rolling meshes.
        """
        bounds = tuple([math.floor(least * 100) / 100 or least for least in least_efficiencies])
        known = self._shared.unique_shares
        if bounds not in known:
            gains: list[Entry] = [1.0] * len(self.linkage.train.meshes)
            lossless = self._determinant(gains, 0.0)
            for index, bound, direction in zip(
                self.rolling, bounds, self.directions(), strict=True
            ):
                gains[index] = bound**direction
            at_zero = np.atleast_1d(self._determinant(gains, 0.0) / lossless)
            at_one = self._determinant(gains, 1.0) / lossless if self.split else at_zero
            known[bounds] = _where_positive(at_zero, at_one - at_zero)
        return known[bounds]

    def _determinant(self, gains: Sequence[Entry], share: float) -> Entry:
        return elimination.determinant(self._rows(gains, share), self._pivots)

    def _sought_terms(self, share: Entry) -> list[tuple[str, int, Entry]]:
        if not self.split:
            return [(shaft, self._first_sought + n, -1.0) for n, shaft in enumerate(self.sought)]
        (first, second), (first_ratio, second_ratio) = self.sought, self.linkage.ratios
        return [
            (first, self._first_sought, (share - 1) / first_ratio),
            (second, self._first_sought, share / -second_ratio),
        ]

    def _equations(self) -> tuple[list[Row], list[_Passing]]:
        """The entries that follow neither gains nor share, and where each mesh's gain enters."""
        train, loaded, row_of = self.linkage.train, self.linkage.loaded, self._row_of
        terms, passing = [], []
        for column, mesh in enumerate(train.meshes):
            if mesh.name in loaded:
                terms.append((mesh.gears[0], column, 1.0))
                rows = row_of.get(mesh.gears[1]), row_of.get(mesh.carrier)
                passing.append(_Passing(column, mesh.teeth[1] / mesh.teeth[0], *rows))
        for name in self.linkage.holding:
            if name in loaded:
                first, second = train.couplings[name]
                terms += [(first, self.column_of[name], -1.0), (second, self.column_of[name], 1.0)]
        steady: list[Row] = [{} for _ in row_of]
        for shaft, column, weight in terms:
            if shaft != HOUSING:
                steady[row_of[shaft]][column] = weight
        return steady, passing

    def _rows(self, gains: Sequence[Entry], share: Entry) -> list[Row]:
        rows = [row.copy() for row in self._steady_rows]
        for shaft, column, weight in self._sought_terms(share):
            rows[self._row_of[shaft]][column] = weight
        for column, ratio, second, carrier in self._passing:
            passed = gains[column] * ratio
            if second is not None:
                rows[second][column] = passed
            if carrier is not None:
                rows[carrier][column] = -1.0 - passed
        return rows


def balance_for_inputs(linkage: Linkage) -> Balance:
    """The equations for the inputs' torques, where the output's is given."""
    if linkage.free == "torque":
        return Balance(linkage, linkage.train.inputs, split=True)
    return Balance(linkage, linkage.drivers)


@lru_cache(maxsize=512)
def _pivots(rows: tuple[tuple[tuple[int, float], ...], ...], last: int | None) -> Pivots | None:
    return elimination.choose_pivots([dict(row) for row in rows], last)


@lru_cache(maxsize=512)
def _shared(*_: Hashable) -> _Shared:
    return _Shared()


def _where_positive(offset: Array, slope: Array) -> tuple[float, float]:
    """The interval of x in which all of offset + slope·x are positive; empty as (0, 0)."""
    if not np.all((offset > 0) | (np.abs(slope) > 0)):
        return 0.0, 0.0
    root = -offset / slope
    return root[slope > 0].max(initial=-np.inf), root[slope < 0].min(initial=np.inf)
