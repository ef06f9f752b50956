"""Palmgren's friction torque of a rolling bearing, M0 + M1, in Nm and never negative.

Lengths are in m, forces in N and speeds in rad/s. The oil level in a bearing, and the starving of
its contacts at high speed, are not modelled.
"""

from typing import NamedTuple

import numpy as np

from evsim.gears.hardware.oil import MM2S
from evsim.units import MM, RPM, Array, Values


class _LoadFactors(NamedTuple):
    """f1·(P0/C0)^exponent. A load is the larger of F_r and X·F_r + Y·F_a, with these X and Y."""

    f1: float
    exponent: float = 0
    p1: tuple[float, float] = (0, 4)
    p0: tuple[float, float] = (1, 0)


# In an oil bath, from KRW's catalogue; where that gives a range, its middle. Needles are taken as
# a full complement of rollers. Assumed: all figures for angular contact, the X and Y of balls, and
# that a cylindrical roller's ribs lose under thrust as a tapered one's do.
F0 = {"ball": 2.0, "angular": 3.3, "roller": 2.0, "needle": 9.0, "tapered": 4.5}
_UNDER_LOAD = {
    "ball": _LoadFactors(0.00089, 0.5, p1=(-0.1, 3), p0=(0.6, 0.5)),
    "angular": _LoadFactors(0.001, 0.33, p1=(-0.1, 1), p0=(0.5, 0.26)),
    "roller": _LoadFactors(0.0003),
    "needle": _LoadFactors(0.00055),
    "tapered": _LoadFactors(0.0004),
}
# Judged: the load, over the dynamic rating, for which f1 is given.
_USUAL_LOAD = 0.1


def palmgren_idle_torque(f0: float, mean_diameter: float, viscosity: float, speed: float) -> float:
    """M0 (Palmgren 1957), with the viscosity in m²/s. It is level below ν·n ≈ 2000."""
    nu_n = viscosity / MM2S * abs(speed) / RPM
    return 1e-7 * f0 * max(nu_n ** (2 / 3), 160) * (mean_diameter / MM) ** 3 * MM


def palmgren_load_torque(
    kind: str, mean_diameter: Values, static_rating: Values, radial: Array, axial: Array | None
) -> Array:
    """M1 = f1·P1·d_m (Palmgren 1957). For balls, f1 grows with the static load P0 over C0."""
    f1, exponent, p1_factors, p0_factors = _UNDER_LOAD[kind]
    torque = f1 * mean_diameter * _equivalent(radial, axial, *p1_factors)
    if exponent:
        torque *= (_equivalent(radial, axial, *p0_factors) / static_rating) ** exponent
    return torque


def rubbing_centrifugal_force(force: Array, rating: float) -> Array:
    """The part of a planet's or disc's centrifugal force that counts in M1. It is our judgement.

    That force is large only at high speed, where a full film makes a bearing's friction grow far
    more slowly than its load. So beyond the usual load it counts with its root.
    """
    return force / np.sqrt(1 + force / (_USUAL_LOAD * rating))


def _equivalent(radial: Array, axial: Array | None, x: float, y: float) -> Array:
    return radial if axial is None else np.maximum(radial, x * radial + y * axial)
