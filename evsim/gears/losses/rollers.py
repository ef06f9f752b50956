"""The friction of a cycloid's ring and output rollers, by its construction."""

import math

import numpy as np

from evsim.gears.hardware.cycloid import Cycloid
from evsim.gears.hardware.oil import USUAL_TEMPERATURE, Oil
from evsim.gears.losses.flanks import LEAST_LINE_LOAD, schlenk_friction, schlenk_shape
from evsim.gears.losses.kudryavtsev import output_roller_coefficient, ring_roller_coefficient
from evsim.units import MM, Array

# Assumed: the diameter at which a bush slides or needles run, over the roller's own.
BORE_OVER_ROLLER = 0.7
# Fitted to the four measured efficiencies of one cycloid with rolling contacts.
_NEEDLE_FRICTION = 0.014
# The flanks' least line load is for a gear's radius of curvature, taken as the FZG test pair's.
# Rollers are held to the same contact pressure.
_LEAST_LOAD_OVER_RADIUS = LEAST_LINE_LOAD / (8.4 * MM)


def roller_coefficients(
    cycloid: Cycloid, torque: Array, speed: Array, oil: Oil
) -> tuple[Array | float, Array | float]:
    """Kudryavtsev's ψ1 and ψ2, from the discs' torque and their speed against the eccentric."""
    friction = roller_friction(cycloid, torque, speed, oil)
    ring, output = (
        friction if stated is None else stated
        for stated in (cycloid.ring_friction, cycloid.output_friction)
    )
    return (
        ring_roller_coefficient(cycloid.k3, cycloid.lobes + 1, ring),
        output_roller_coefficient(cycloid.eccentricity, cycloid.output_radius, output),
    )


def roller_friction(cycloid: Cycloid, torque: Array, speed: Array, oil: Oil) -> Array | float:
    """A disc slides on fixed pins as one gear flank does on another.

    A bush rolls on the disc, and slides on its pin over a shorter way. The oil counts as it is
    at its usual temperature: by the flanks' law, a cycloid would lose more once it has warmed up,
    and no test of pins supports that.
    """
    if cycloid.construction == "needles":
        return _NEEDLE_FRICTION
    rollers = cycloid.lobes + 1
    # The most loaded roller takes 4·T/(K·z·r), and the mean over the loaded half is 2/π of it.
    lever = cycloid.eccentricity * rollers * cycloid.lobes * math.pi / 8
    line_load = abs(torque) / (lever * cycloid.discs * cycloid.width)
    line_load = np.maximum(line_load, _LEAST_LOAD_OVER_RADIUS * cycloid.roller_radius)
    sum_speed = abs(speed) * (2 * cycloid.ring_radius / rollers)
    if np.any(oil.temperature != USUAL_TEMPERATURE):
        oil = oil.at(USUAL_TEMPERATURE)
    shape = schlenk_shape(cycloid.roller_radius, cycloid.roughness)
    sliding = schlenk_friction(line_load, sum_speed, shape, oil)
    return sliding * BORE_OVER_ROLLER if cycloid.construction == "bushes" else sliding
