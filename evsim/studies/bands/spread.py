"""`weigh`: each rival's range, and its chance of using least."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evsim.studies.bands.draws import COARSE, FINE, MIDDLING, Draws, own_factors
from evsim.studies.bands.sensitivities import Doubt, Sensitivities
from evsim.units import Array, Index, Mask

# Consumptions that differ by less than this part count as the same.
RESOLUTION = 1e-4
_TAIL, _AROUND = 0.05, 0.01
_FEW, _MANY = 100, 20_000
_BLOCK = 128


class Band(NamedTuple):
    """Ranges run from 5 to 95 %. A rival that is not ranked has only its own range."""

    low_wh_per_km: float
    high_wh_per_km: float
    best_percent: float | None  # None where no rival is ranked
    # How much more it uses than the leader. What the two share of an error cancels in this.
    extra_low_wh_per_km: float | None
    extra_high_wh_per_km: float | None
    too_close: bool  # to the leader: that range reaches down to nothing


@dataclass(frozen=True)
class Spread:
    """`bands` run over `rivals`. The `leader` is the ranked one that is modelled to use least."""

    rivals: Sequence[Sensitivities | None]
    bands: Sequence[Band | None]
    leader: int | None

    def pair(self, place: int) -> tuple[Sensitivities, Sensitivities]:
        """The leader, and the ranked rival at `place`."""
        leader, rival = self.rivals[self.leader or 0], self.rivals[place]
        assert leader is not None
        assert rival is not None
        return leader, rival


class _Block(NamedTuple):
    """Rivals with the same doubts."""

    places: Index
    doubts: tuple[Doubt, ...]
    wh_per_km: Array
    slopes: Array

    def only(self, chosen: Mask) -> "_Block":
        return _Block(self.places[chosen], self.doubts, self.wh_per_km[chosen], self.slopes[chosen])

    def errors(self, factors: Array) -> Array:
        """Wh/km over the modelled, a row a rival and a column a draw. Seven digits are plenty."""
        return np.matmul(self.slopes, factors - 1, dtype=np.float32)


def weigh(rivals: Sequence[Sensitivities | None], ranked: Sequence[bool] | None = None) -> Spread:
    """A rival that is None has no band. One that is not `ranked` has a range, but cannot win."""
    present = {place: rival for place, rival in enumerate(rivals) if rival is not None}
    racing = {place: rival for place, rival in present.items() if ranked is None or ranked[place]}
    leader = min(racing, key=lambda place: racing[place].wh_per_km, default=None)
    points = FINE if len(present) <= _FEW else MIDDLING if len(present) <= _MANY else COARSE
    ranges = np.zeros((len(rivals), 2))
    blocks = list(_blocks(present))
    for block in blocks:
        errors = block.errors(own_factors(block.doubts, points))
        ranges[block.places] = block.wh_per_km[:, None] + ends_of(errors)
    standings = {}
    if leader is not None:
        blocks = blocks if len(racing) == len(present) else list(_blocks(racing))
        standings = _race(racing, blocks, leader, len(rivals), points)
    unranked = (None if leader is None else 0.0, None, None, False)
    bands = [
        Band(low, high, *standings.get(place, unranked)) if place in present else None
        for place, (low, high) in enumerate(ranges.tolist())
    ]
    return Spread(rivals, bands, leader)


def band_columns(band: Band | None) -> dict[str, Any]:
    """As JSON and CSV files have a band."""
    low, high, best, _, _, too_close = band or (None,) * 6
    return {
        "low_wh_per_km": low,
        "high_wh_per_km": high,
        "best_percent": best,
        "too_close": too_close,
    }


def _race(
    rivals: dict[int, Sensitivities], blocks: list[_Block], leader: int, count: int, points: int
) -> dict[int, tuple[float, float, float, bool]]:
    """The fields of each band from `best_percent` on."""
    draws = Draws((doubt for block in blocks for doubt in block.doubts), points)
    (own,) = _blocks({leader: rivals[leader]})
    leading = own.errors(draws.factors(own.doubts))
    same = RESOLUTION * abs(rivals[leader].wh_per_km) + 1e-5

    def extra_of(block: _Block) -> Array:
        extra = block.errors(draws.factors(block.doubts))
        extra -= leading
        extra += (block.wh_per_km - own.wh_per_km).astype(np.float32)[:, None]
        return extra

    extras, least, hopeful = np.zeros((count, 2)), np.zeros(points - 1, np.float32), []
    for block in blocks:
        extra = extra_of(block)
        extras[block.places] = ends_of(extra)
        least = np.minimum(least, extra.min(axis=0))
        if (hopes := (extra <= least + same).any(axis=1)).any():
            hopeful.append(block.only(hopes))
    wins = [(block.places, extra_of(block) <= least + same) for block in hopeful]
    chances = _shared_out(wins, count)
    close = extras[:, 0] <= same
    close[leader] = False
    columns = chances.tolist(), *extras.T.tolist(), close.tolist()
    return {place: row for place, row in enumerate(zip(*columns, strict=True)) if place in rivals}


def _shared_out(wins: Sequence[tuple[Index, Mask]], count: int) -> Array:
    """In percent. Rivals that tie in a draw share it."""
    winners = np.sum([won.sum(axis=0) for _, won in wins], axis=0)
    chances = np.zeros(count)
    for places, won in wins:
        chances[places] = won @ (100 / winners) / len(winners)
    return chances.round(9)


def _blocks(rivals: dict[int, Sensitivities]) -> Iterator[_Block]:
    groups: dict[tuple[Doubt, ...], list[int]] = {}
    for place, rival in rivals.items():
        groups.setdefault(rival.doubts, []).append(place)
    for doubts, group in groups.items():
        for start in range(0, len(group), _BLOCK):
            places = group[start : start + _BLOCK]
            figures = np.array([(rivals[n].wh_per_km, *rivals[n].slopes) for n in places])
            yield _Block(np.array(places), doubts, figures[:, 0], figures[:, 1:])


def ends_of(values: Array) -> Array:
    """The 5 and 95 % of each row. The mean of the draws around each is steadier than one draw."""
    tail, around = (round(part * (values.shape[1] + 1)) for part in (_TAIL, _AROUND))
    rising, near = np.sort(values, axis=1), slice(tail - 1 - around, tail + around)
    return np.column_stack(
        [each[:, near].mean(axis=1, dtype=float) for each in (rising, rising[:, ::-1])]
    )
