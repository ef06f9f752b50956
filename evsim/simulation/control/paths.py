"""Cheapest paths through time, by dynamic programming. Costs are energies."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from evsim.simulation.operating import BLOCK
from evsim.units import Array, Index, Mask

_WINDOW = 12
_OVERLAP = 5

# A path as its last shift: the step, the mode that it left, and the path before it. Or None.
_Path = Any


def smoothest_path(value: Array, cost: Array, weight: Array) -> Index:
    """The row to take at each step, where moving costs `weight` times the change in `value`.

    The steps are cut into overlapping windows that are solved side by side. The best row at a step
    hardly depends on what lies further off than the overlap.
    """
    steps = value.shape[1]
    place = np.arange(-_OVERLAP, _WINDOW + _OVERLAP)[:, None] + np.arange(0, steps, _WINDOW)
    index = np.clip(place, 0, steps - 1)
    # The axes are: place in the window, row, window.
    values, extra, weights = (
        np.ascontiguousarray(each.astype(np.float32).take(index, axis=1).swapaxes(0, 1))
        for each in (value, cost - cost.min(axis=0), weight[None])
    )
    totals = extra * (place == index)[:, None]
    # By place, the row that is left, the row that is entered, and window.
    moves = values[:-1, :, None] - values[1:, None]
    np.abs(moves, out=moves)
    moves *= weights[1:, None]
    for now in range(1, len(index)):
        moves[now - 1] += totals[now - 1, :, None]
        totals[now] += np.minimum.reduce(moves[now - 1])
    windows, rows = np.arange(index.shape[1]), [totals[-1].argmin(axis=0)]
    for now in range(len(index) - 1, _OVERLAP, -1):
        rows.append(moves[now - 1, :, rows[-1], windows].argmin(axis=1))
    return np.array(rows[::-1])[:_WINDOW].T.ravel()[:steps]


def cheapest_schedule(
    cost: Array,
    duration: Array,
    min_stay: float,
    shift_cost: Callable[[Index, Index, Index], Array | float],
    worth_trying: tuple[Mask, Mask] | None = None,
) -> Index:
    """The mode at each step, staying in each for `min_stay` before leaving it.

    `cost` is by mode and step. `shift_cost(steps, new, old)` is the cost of entering each `new`
    from its `old` at the start of its step. `worth_trying` marks, by mode and step, what may be
    entered and what may be left. The first mode of the run may be left at any time.
    """
    modes, steps = cost.shape
    may_leave = end_of_stay(duration, min_stay).tolist()
    entered, left = (each.T for each in worth_trying or np.ones((2, modes, steps), bool))
    # A path's cost is kept less the running cost of the mode that it is in, so that staying is
    # free and only shifts need work.
    running = np.cumsum(cost, axis=1) - cost
    best: list[float] = [0.0] * modes
    paths: list[_Path] = [None] * modes
    # A shift waits here until the step from which its new mode may be left again.
    waiting: deque[tuple[int, float, int, _Path]] = deque()
    at_once = max(BLOCK // modes, 1)
    for start in range(0, steps, at_once):
        block = slice(start, start + at_once)
        shifts = entered[block, :, None] & left[block, None] & ~np.eye(modes, dtype=bool)
        at, into, out_of = shifts.nonzero()
        at += start
        entering = shift_cost(at, into, out_of) + running[out_of, at] - running[into, at]
        columns = (each.tolist() for each in (at, into, out_of, entering))
        for step, new, old, extra in zip(*columns, strict=True):
            while waiting and waiting[0][0] <= step:
                _, total, mode, path = waiting.popleft()
                if total < best[mode]:
                    best[mode], paths[mode] = total, path
            if (total := best[old] + extra) < best[new]:
                waiting.append((may_leave[step], total, new, (step, old, paths[old])))
    staying = cost.sum(axis=1).tolist()
    ends = [*zip(best, range(modes), paths, strict=True), *(entry[1:] for entry in waiting)]
    _, mode, path = min(ends, key=lambda end: end[0] + staying[end[1]])
    return _unrolled(path, mode, steps)


def end_of_stay(duration: Array, min_stay: float) -> Index:
    """For each step, the first from which a mode that is entered there may be left."""
    starts = duration.cumsum() - duration
    return np.maximum(
        starts.searchsorted(starts + (min_stay - 1e-9)), np.arange(1, len(starts) + 1)
    )


def _unrolled(path: _Path, mode: int, end: int) -> Index:
    schedule = np.empty(end, dtype=np.intp)
    while path is not None:
        step, old, path = path
        schedule[step:end], mode, end = mode, old, step
    schedule[:end] = mode
    return schedule
