"""Sliding loss of tooth flanks: rolling power · friction · loss factor.

Friction is a mean over the path of contact. Rolling traction and oil squeezed from between the
teeth are not modelled.
"""

import math
from typing import NamedTuple

import numpy as np

from evsim.gears.hardware.involute import MICROMETRE, Involute
from evsim.gears.hardware.oil import Oil
from evsim.units import MM, Array, Values

# Schlenk's law runs to zero without load, so a lighter line load counts as this one, N/m.
LEAST_LINE_LOAD = 150 / MM
# It runs to infinity at rest. These bounds are assumed.
_LEAST_FRICTION, _MOST_FRICTION = 0.02, 0.12
_CREEPING = 1e-15


class Flanks(NamedTuple):
    """What the friction of a mesh depends on, in SI. Columns stand for several meshes."""

    load_per_torque: Values  # the line load for each Nm on the first gear
    sum_radius: Values  # the sum of both surfaces' speeds for each rad/s of the first gear
    shape: Values  # see `schlenk_shape`


def flanks_of(gears: Involute, branches: int = 1) -> Flanks:
    """`branches` share the torque, as planets do."""
    return Flanks(
        1 / (branches * gears.base_radii[0] * gears.width),
        2 * gears.pitch_radii[0] * math.sin(gears.working_angle),
        schlenk_shape(gears.curvature_radius, gears.roughness),
    )


def ohlendorf_factor(gears: Involute) -> float:
    """The gear loss factor H_V (Ohlendorf 1958), for external and internal, spur and helical."""
    first, second = gears.tip_contact_ratios
    size = math.pi * (1 / gears.teeth[0] + 1 / gears.teeth[1]) / math.cos(gears.base_helix)
    return size * (1 - first - second + first**2 + second**2)


def schlenk_friction(line_load: Array, sum_speed: Array, shape: Values, oil: Oil) -> Array:
    """The mean coefficient of friction (Schlenk 1994), kept within its bounds.

    μ = 0.048·(F/b / (v_Σ·ρ))^0.2 · η^−0.05 · Ra^0.25 · X_L, in N/mm, m/s, mm, mPa·s and µm.
    `line_load` is the normal force over the width, N/m, and `sum_speed` adds both surfaces' speeds.
    """
    eta = oil.dynamic_viscosity / 1e-3
    of_the_parts = 0.048 * MM**0.2 * eta**-0.05 * oil.lubricant_factor * shape
    friction = of_the_parts * _fifth_root(line_load / (sum_speed + _CREEPING))
    return np.minimum(np.maximum(friction, _LEAST_FRICTION), _MOST_FRICTION)


def schlenk_shape(curvature_radius: float, roughness: float) -> float:
    """Ra^0.25 / ρ^0.2 of that law, from the reduced radius of curvature and the roughness in m."""
    return math.pow(roughness / MICROMETRE, 0.25) / math.pow(curvature_radius / MM, 0.2)


def _fifth_root(value: Array) -> Array:
    """NumPy takes twice as long for the power."""
    return np.exp(0.2 * np.log(value))


def flank_friction(flanks: Flanks, torque: Array, speed: Array, oil: Oil) -> Array:
    """Schlenk's friction from the first gear's torque, Nm, and speed against the carrier, rad/s."""
    line_load = np.maximum(flanks.load_per_torque * np.abs(torque), LEAST_LINE_LOAD)
    sum_speed = flanks.sum_radius * np.abs(speed)
    return schlenk_friction(line_load, sum_speed, flanks.shape, oil)
