"""Finds, for each step, directions of rolling power that the resulting torques bear out."""

from collections.abc import Mapping

import numpy as np

from evsim.gears.balance import Balance
from evsim.gears.elimination import Entry, times
from evsim.gears.kinematics import Speeds, paces_of
from evsim.units import Array, Index, Mask, anywhere

_ROUNDING = 1e-11
_CORRECTIONS = 4
_TRIALS_AT_ONCE = 2**17


class Flow:
    """`efficiencies` has a row for each mesh. The other rows here are for the meshes that roll."""

    def __init__(
        self,
        balance: Balance,
        speeds: Speeds,
        efficiencies: Array,
        outside: Mapping[str, Array],
        share: Array | float,
    ) -> None:
        self._balance, self._speeds, self._outside, self._share = balance, speeds, outside, share
        self._efficiencies = _rows(efficiencies, balance.rolling)
        self.gains: list[Entry] = [1.0] * len(efficiencies)
        self.unknowns: dict[int, Entry] = {}
        self.ambiguous = np.zeros(speeds.steps, dtype=bool)
        self.consistent = ~self.ambiguous

    def settle(self, estimate: Array) -> None:
        """Follow the estimate's directions; try them all where that fails or others may fit."""
        balance, rolling = self._balance, self._balance.rolling
        if not rolling:
            self.unknowns = balance.solve(self.gains, self._outside, self._share)
            return
        paces = paces_of(balance.linkage.structure, balance.rolling_pairs)
        few = self._speeds.signs(paces)
        signs = times(few if isinstance(few, float) else few.take(paces.rows, axis=0), paces.senses)
        # A lone driver that never stops keeps every one of these meshes rolling.
        forwards, still = signs > 0.0, None if isinstance(few, float) else signs == 0.0
        pushing = _rows(estimate, rolling) > 0.0
        for attempt in range(_CORRECTIONS):
            gains = _gain(self._efficiencies, pushing == forwards, still)
            for row, index in enumerate(rolling):
                self.gains[index] = gains[row]
            self.unknowns.clear()  # before the next ones take memory
            self.unknowns = balance.solve(self.gains, self._outside, self._share)
            followed = pushing
            pushing = np.array([self.unknowns[index] > 0.0 for index in rolling])
            wrong = pushing != followed
            if still is not None:
                wrong &= ~still
            # Once corrected, a few steps are sooner tried in all directions.
            count = anywhere(wrong) and np.count_nonzero(wrong)
            if not count or (attempt and count << len(rolling) <= self._speeds.steps):
                break
        low, high = balance.unique_shares(self._efficiencies.min(axis=1, initial=1.0).tolist())
        not_unique = (self._share <= low) | (self._share >= high)
        if not count and not anywhere(np.asarray(not_unique)):
            return
        (doubtful,) = (wrong.any(axis=0) | not_unique).nonzero()
        self.unknowns = {column: value.copy() for column, value in self.unknowns.items()}
        batch = max(_TRIALS_AT_ONCE >> len(rolling), 1)
        for start in range(0, len(doubtful), batch):
            self._try_all(doubtful[start : start + batch])

    def _try_all(self, steps: Index) -> None:
        """The axes are: mesh, trial and step. The last trial is lossless."""
        balance, rolling = self._balance, self._balance.rolling
        directions = np.pad(balance.directions(), ((0, 0), (0, 1)))[:, :, None]
        speeds = np.array([self._speeds.of(*pair)[steps] for pair in balance.rolling_pairs])[
            :, None
        ]
        efficiencies = np.broadcast_to(self._efficiencies, (len(rolling), self._speeds.steps))
        tried = _gain(efficiencies[:, None, steps], directions > 0, speeds * directions == 0)
        gains: list[Entry] = [1.0] * len(self.gains)
        for index, gain in zip(rolling, tried, strict=True):
            gains[index] = gain
        outside = {shaft: torque[steps] for shaft, torque in self._outside.items()}
        share = self._share[steps] if isinstance(self._share, np.ndarray) else self._share
        solved = balance.solve(gains, outside, share)
        trials = {
            column: np.broadcast_to(value, tried.shape[1:]) for column, value in solved.items()
        }
        power = np.array([trials[index] for index in rolling]) * speeds
        noise = _ROUNDING * np.abs(power).sum(axis=0)
        fits = (power * directions >= -noise).all(axis=0) & np.isfinite(noise)
        fits[-1] = False
        loss = np.abs(power * (1 - tried)).sum(axis=0)
        found = fits.any(axis=0)
        best = (
            np.where(found, np.where(fits, loss, np.inf).argmin(axis=0), -1),
            np.arange(len(steps)),
        )
        self.consistent[steps] = found
        self.ambiguous[steps] = (fits & (loss > loss[best] + 1e3 * noise)).any(axis=0)
        for column, trial in trials.items():
            self.unknowns[column][steps] = trial[best]
        for index in rolling:
            self.gains[index][steps] = gains[index][best]


def _rows(table: Array, rows: list[int]) -> Array:
    return table if len(rows) == len(table) else table.take(rows, axis=0)


def _gain(efficiency: Array, first_drives: Mask, still: Mask | None) -> Array:
    gain = np.where(first_drives, efficiency, 1.0 / efficiency)
    return np.where(still, 1.0, gain) if still is not None and anywhere(still) else gain
