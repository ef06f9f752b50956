"""The drag of oil on gears that dip into it or are sprayed with it: Nm, never negative.

Lengths are in m and speeds in rad/s. Windage, baffles and the pump of a jet are not modelled.
"""

import math

from evsim.gears.hardware.oil import Oil

_GRAVITY = 9.81
# Flanks 2.25 modules high at 20°, over the pitch cylinder's own surface.
_TOOTH_SURFACE = 4.5 / (math.pi * math.cos(math.radians(20)))
_PLACES_ON_ORBIT = 4


def changenet_velex_torques(
    radius: float, width: float, depth: float, oil: Oil, speed: float
) -> tuple[float, float]:
    """A turning gear that dips `depth` deep, by the laminar law and by the turbulent one.

    Changenet and Velex 2007: T = ½·ρ·ω²·R³·S_m·C_m.
    """
    diameter, arc = 2 * radius, math.acos(1 - depth / radius)
    surface = radius**2 * (2 * arc - math.sin(2 * arc))
    surface += diameter * width * arc * (1 + _TOOTH_SURFACE)
    dip, bath = depth / diameter, oil.volume / diameter**3
    froude, reynolds = speed**2 * radius / _GRAVITY, speed * radius**2 / float(oil.viscosity)
    laminar = 1.366 * dip**0.45 * bath**0.1 * froude**-0.6 * reynolds**-0.21
    turbulent = 3.644 * dip**0.1 * bath**-0.35 * froude**-0.88 * (width / diameter) ** 0.85
    scale = 0.5 * oil.density * speed**2 * radius**3 * surface
    return scale * laminar, scale * turbulent


def wheel_torque(radius: float, width: float, depth: float, oil: Oil, speed: float) -> float:
    """The geometric mean of Changenet and Velex's two laws, at every speed. That is our choice.

    The two agree for a narrow gear in a large, deep bath. For a car's final wheel they differ
    tenfold, and a switch from one to the other makes thinner oil drag more.
    """
    if depth <= 0:
        return 0.0
    laminar, turbulent = changenet_velex_torques(radius, width, min(depth, 2 * radius), oil, speed)
    return math.sqrt(laminar * turbulent)


def planet_torque(radius: float, width: float, orbit: float, oil: Oil, speed: float) -> float:
    """One planet's own spin: a wheel whose depth changes round the orbit, as a mean over it."""
    if orbit + radius <= oil.level:
        return 0.0
    wet_arc, wet = math.acos(max((oil.level - radius) / orbit, -1)), 0.0
    for place in range(_PLACES_ON_ORBIT):
        depth = orbit * math.cos(wet_arc * (place + 0.5) / _PLACES_ON_ORBIT) + radius - oil.level
        wet += wheel_torque(radius, width, depth, oil, speed)
    return wet / _PLACES_ON_ORBIT * wet_arc / math.pi


def ariura_torque(radius: float, flow: float, oil: Oil, speed: float) -> float:
    """Turning back a `flow` of oil, m³/s, that meets the teeth: r·ρ·Q·(v_t + v_jet) (Ariura)."""
    return radius * oil.density * flow * (speed * radius + oil.jet_speed)
