"""Units in SI. Multiply to come in (`50 * KMH`), divide to go out (`speed / KMH`)."""

import math
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Values = Any  # a float or an Array, for arithmetic that serves both

MM = 1e-3
KM = 1e3
MILE = 1609.344
HOUR = 3600.0
DAY = 24 * HOUR
KMH = KM / HOUR
MPH = MILE / HOUR
RPM = math.pi / 30
KN = 1e3
MPA = 1e6
KW = 1e3
WH = HOUR
KWH = 1e3 * WH
LB = 0.45359237
LBF = LB * 9.80665
PERCENT = 0.01


def anywhere(mask: Mask) -> bool:
    """As `mask.any()`, which takes several times as long for the steps of one cycle."""
    return 1 in mask.tobytes()


def largest(values: Array) -> float:
    """As `values.max()`, and likewise quicker."""
    return float(values[values.argmax()])


def single(values: Any) -> Array:
    """With seven digits: plenty for a friction or an estimate, and twice as quick to work with."""
    return cast(Array, np.asarray(values, np.float32))
