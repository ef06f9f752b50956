"""Sums drags that are powers of speed and viscosity, with each power worked out once.

Fractional powers are most of what the loss laws would cost. So a law is asked for one value, at a
reference speed and viscosity, and that value is scaled to every step.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evsim.gears.friction import Drags, Place
from evsim.gears.kinematics import Linkage, Paces, Speeds, Structure, paces_of, turns
from evsim.units import Array, Index, single

# Fast and thick enough to lie above the level part of Palmgren's law.
REFERENCE_SPEED, REFERENCE_VISCOSITY = 1000.0, 1e-4
_CREEPING = 1e-15  # keeps logarithms finite at rest


class Curve(NamedTuple):
    """The exponents of speed and viscosity, and the share of the reference that it levels at."""

    of_speed: float
    of_viscosity: float
    least: float = 0.0


# Where a drag acts, how it grows, and its torque at the reference.
PowerLaw = tuple[Place, Curve, float]


class _Pattern(NamedTuple):
    """Laws share a row where they have the same powers of one pace, and level off together."""

    acting: Index  # as a column
    places: tuple[Place, ...]
    paces: Paces
    rows: tuple[tuple[int, Curve], ...]  # each with its pace
    weights: Array  # of each acting law in each row, for 1 Nm at the reference


class PowerLaws:
    """Those of `laws` that act in the mode of `linkage`, each times the factor of its source."""

    def __init__(
        self, laws: Sequence[PowerLaw], linkage: Linkage, factors: Mapping[str, float]
    ) -> None:
        places, curves, torques = zip(*laws, strict=True) if laws else ((), (), ())
        self._pattern = pattern = _pattern(linkage.structure, places, curves)
        if factors:
            torques = tuple(factors.get(place[0], 1.0) * torque for place, _, torque in laws)
        self._weights = pattern.weights * np.array(torques).take(pattern.acting)

    def drags(self, speeds: Speeds, viscosity: Array | float) -> list[Drags]:
        _, places, paces, curves, _ = self._pattern
        if not places:
            return []
        sizes, thickness = speeds.sizes(paces), viscosity / REFERENCE_VISCOSITY
        # Six digits are plenty for a drag, and come four times quicker.
        logs = np.log(single(sizes) + _CREEPING)
        rows = np.empty((len(curves), speeds.steps))
        powers: dict[tuple[int, float, float], Array | float] = {}
        for row, (pace, (of_speed, of_viscosity, least)) in enumerate(curves):
            power = powers.get((pace, of_speed, of_viscosity))
            if power is None:
                if of_speed in (0, 1):
                    power = sizes[pace] if of_speed else 1.0
                else:
                    power = np.exp(of_speed * logs[pace])
                if of_viscosity:
                    power = power * thickness**of_viscosity
                powers[pace, of_speed, of_viscosity] = power
            rows[row] = np.maximum(power, least) if least else power
        return [Drags(places, rows, self._weights)]


@lru_cache(maxsize=512)
def _pattern(
    structure: Structure, places: tuple[Place, ...], curves: tuple[Curve, ...]
) -> _Pattern:
    """It follows from teeth and shafts alone, so trains that differ in their sizes share it."""
    acting = [index for index, place in enumerate(places) if turns(structure, *place[1:])]
    places = tuple(places[index] for index in acting)
    paces = paces_of(structure, tuple(place[1:] for place in places))
    rows: dict[tuple[int, Curve], int] = {}
    weights = np.zeros((len(acting), len(acting)))
    speeds = zip(acting, paces.rows.tolist(), paces.multiples.ravel().tolist(), strict=True)
    for place, (index, pace, multiple) in enumerate(speeds):
        of_speed, of_viscosity, least = curves[index]
        weight = (abs(multiple) / REFERENCE_SPEED) ** of_speed
        row = pace, Curve(of_speed, of_viscosity, least / weight)
        weights[place, rows.setdefault(row, len(rows))] = weight
    column = np.array(acting, np.intp)[:, None]
    return _Pattern(column, places, paces, tuple(rows), weights[:, : len(rows)].copy())
