"""Where the oil warms up, more loss warms it sooner, and thinner oil gives a part of it back."""

import copy
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from evsim.reducers.sources import with_loss_factors
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.motion import Motion
from evsim.simulation.warm_up import heat_along, oil_course
from evsim.studies.bands.sensitivities import Doubt
from evsim.units import Array

# A band's upper end is reached with each source at about one standard deviation, not at its 1.645.
_JOINTLY = 0.6


def part_that_stays(
    run: DriveRun, motion: Motion, air: float | None, sources: Mapping[str, Doubt], price: Array
) -> float:
    """Of a further modelled loss in the reducer, once the oil has followed it.

    The ranges reach far up and little down, so it is found with all sources well above the model.
    """
    if air is None or run.oil is None or not sources:
        return 1.0
    factors = {name: each.high**_JOINTLY for name, each in sources.items()}
    lossier, reducer = copy.copy(run), with_loss_factors(run.drive.reducer, factors)
    lossier.drive = replace(run.drive, reducer=reducer)
    warmer, _ = oil_course(lossier, motion, air, air)
    given_back = price.dot(heat_along(run, reducer, run.oil) - heat_along(run, reducer, warmer))
    further = sum((factors.get(name, 1) - 1) * price.dot(loss) for name, loss in run.losses.items())
    return float(np.clip(1 - given_back / further, 0, 1)) if further > 0 else 1.0
