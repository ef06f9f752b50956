"""The loss of a motor and its inverter from its kind and ratings, alike in all quadrants."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evsim.units import Array
from evsim.vehicle.motor.kinds import REFERENCE, Kind, Ratings, Terms
from evsim.vehicle.motor.losses import Drag

# How far each share follows the copper's as the base speed falls; judged.
SLOWNESS = Terms(0.5, 0, 0, 0, 0.5, 1, 0, 0.4)
# Exponents in top speed over base speed; judged. A motor that is wound for a wide range of speed
# has a weaker field, and takes more current for its torque.
_RANGE_EXPONENTS = Terms(0, -0.2, 0, 0, 0.3, 0.3, 0, 0)
# The load at which an induction motor has half its idle terms' field; judged.
_HALF_EXCITED = 0.02
# On the one bench that meters both, the inverter has 15 % of the idle loss at 3000 rpm.
_DRAG_SHARE = 0.85
# At rest and without torque, the inverter stops switching.
_AT_REST = 0.01
# Of a point's neighbourhood, as a share of the map's width and height.
_REACH = 0.1


def size_of(kind: Kind, ratings: Ratings) -> float:
    """Peak torque over the reference's, levelling off where growth stops paying."""
    own, reference = (1 / (1 / one.torque + 1 / kind.grown_torque) for one in (ratings, REFERENCE))
    return own / reference


def sized_shares(kind: Kind, ratings: Ratings) -> Terms:
    """A small motor loses a larger share of its power, and a slow one more of it in copper."""
    by_size = size_of(kind, ratings) ** kind.size_exponent
    pace = ratings.base_speed / REFERENCE.base_speed
    speed_range = ratings.speed / REFERENCE.speed / pace
    shares = Terms._make(
        share * by_size * pace ** (kind.slowness_exponent * slowness) * speed_range**exponent
        for share, slowness, exponent in zip(kind.shares, SLOWNESS, _RANGE_EXPONENTS, strict=True)
    )
    return _with_iron_drag(kind, ratings, shares)


def _with_iron_drag(kind: Kind, ratings: Ratings, shares: Terms) -> Terms:
    """Between the largest of the maps and `grown_torque`, the iron's own drag takes over."""
    if kind.iron_drag is None or ratings.torque <= kind.largest.torque:
        return shares
    span = math.log(kind.grown_torque / kind.largest.torque)
    weight = min(math.log(ratings.torque / kind.largest.torque) / span, 1)
    mass = kind.mass_at(ratings)
    hysteresis = kind.iron_drag.hysteresis * mass / ratings.torque
    eddy = kind.iron_drag.eddy * mass * ratings.speed**2 / ratings.power
    return shares._replace(
        hysteresis=shares.hysteresis + weight * max(hysteresis - shares.hysteresis, 0),
        eddy=shares.eddy + weight * max(eddy - shares.eddy, 0),
    )


def nearness(ratings: Ratings, speed: Array, torque: Array, points: tuple[Array, Array]) -> Array:
    """From 1 at each of the points to 0 far from it, along a last axis. Light load is stretched."""

    def height(torque: Array) -> Array:
        return 1.3 * np.abs(torque) / (np.abs(torque) + 0.3 * ratings.torque)

    across = np.subtract.outer(np.abs(speed), points[0]) / ratings.speed
    up = np.subtract.outer(height(torque), height(points[1]))
    near: Array = np.exp((across * across + up * up) / (-2 * _REACH**2))
    return near


@dataclass(frozen=True, eq=False)
class KindLoss:
    """Eight terms. Around each of `points`, `corrections` multiply them to meet a data sheet."""

    ratings: Ratings
    shares: Terms
    unexcited: float = 1.0
    points: tuple[Array, Array] | None = None
    corrections: Array | None = None
    scale: float = 1.0

    def loss(self, speed: Array, torque: Array) -> Array:
        c, rated = self.shares, self.ratings
        t = np.abs(torque) / (rated.torque * self.scale)
        x = np.abs(speed) / rated.base_speed
        # Two terms go with the speed over the top speed, which is x·base.
        base = rated.base_speed / rated.speed
        idle = c.standby / _AT_REST * np.minimum(t + x, _AT_REST)
        idle += x * (c.hysteresis + x * (c.eddy * base**2 + c.field_weakening * base**4 * x * x))
        if self.unexcited < 1:
            idle *= (t + self.unexcited * _HALF_EXCITED) / (t + _HALF_EXCITED)
        share = idle + t * (c.inverter + c.copper * t + x * (c.stray + c.voltage_limit * t * x))
        if self.points is not None and self.corrections is not None:
            near = nearness(rated, speed, torque / self.scale, self.points)
            share = share * np.exp(near @ self.corrections)
        return share * (rated.power * self.scale)

    def unmeasured(self, speed: Array, torque: Array) -> None:
        return None

    @property
    def drag(self) -> Drag:
        c, rated, part = self.shares, self.ratings, _DRAG_SHARE * self.unexcited * self.scale
        return Drag(
            part * c.hysteresis * rated.torque, part * c.eddy * rated.power / rated.speed**2
        )


@lru_cache(maxsize=64)
def kind_loss(kind: Kind, ratings: Ratings) -> KindLoss:
    return KindLoss(ratings, sized_shares(kind, ratings), kind.unexcited)


def by_term(model: KindLoss, speed: Array, torque: Array) -> Array:
    """The loss at each point, with a column for each term."""
    alone = (Terms._make(row) for row in np.diag(model.shares).tolist())
    return np.column_stack(
        [KindLoss(model.ratings, one, model.unexcited).loss(speed, torque) for one in alone]
    )
