"""`simulate`, and what it returns."""

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from evsim.arguments import public
from evsim.cycle import Cycle, CycleSource, load_cycle
from evsim.cycle.cycle import Ratings, fitted
from evsim.display import Reportable
from evsim.errors import EvsimError
from evsim.files.schema import located
from evsim.simulation.drive_run import DriveRun
from evsim.simulation.driving.full_throttle import FullThrottle
from evsim.simulation.ledger import accounts, power_ledger
from evsim.simulation.operating import over_motors
from evsim.simulation.powertrain import Response
from evsim.simulation.step_table import step_columns
from evsim.simulation.stepping import drive_through
from evsim.simulation.summary import Summary, summarise
from evsim.simulation.totals import Totals, add_up
from evsim.units import Array, largest
from evsim.vehicle import Vehicle, VehicleSource, load_vehicle

if TYPE_CHECKING:
    from pandas import DataFrame

_ROUNDING = 1e-9  # W


class Result(Reportable):
    """One run: its `summary`, its `steps`, and the `vehicle` and `cycle` that gave them."""

    def __init__(self, vehicle: Vehicle, cycle: Cycle, response: Response) -> None:
        self.vehicle = vehicle
        self.cycle = cycle
        self._response = response

    def __repr__(self) -> str:
        return f"<Result of {self.summary.vehicle} on {self.summary.cycle}>"

    @cached_property
    def summary(self) -> Summary:
        """The figures of the whole run."""
        return summarise(self.vehicle, self.cycle, self._response)

    @cached_property
    def steps(self) -> "DataFrame":
        """One row a step."""
        from pandas import DataFrame

        return DataFrame(columns_of(self))


@public
def simulate(vehicle: VehicleSource, cycle: CycleSource) -> Result:
    """Drive `vehicle` through `cycle`, in steps of 1 s or less."""
    vehicle = vehicle if isinstance(vehicle, Vehicle) else load_vehicle(vehicle)
    cycle = cycle if isinstance(cycle, Cycle) else load_cycle(cycle)
    with located(vehicle.source):
        cycle = fitted(cycle, partial(_ratings, vehicle)).subdivided()
    return checked_result(vehicle, cycle, drive_through(vehicle, cycle))


def checked_result(vehicle: Vehicle, cycle: Cycle, response: Response) -> Result:
    for run in response.runs:
        _check_reducer(run, vehicle, response.motion.time)
    return Result(vehicle, cycle, response)


def response_of(result: Result) -> Response:
    """The arrays behind a result, in SI, for spectra and reports."""
    return result._response


def totals_of(result: Result) -> Totals:
    """The part of `result.summary` that a search needs, without working out the rest."""
    vehicle, response = result.vehicle, result._response
    ledger = power_ledger(vehicle, response)
    whole = accounts(ledger, result.cycle, response.motion)[0]
    return add_up(vehicle, result.cycle, response, whole, ledger["battery"])


def columns_of(result: Result) -> dict[str, Any]:
    """The columns of `result.steps`, without importing pandas."""
    vehicle, response = result.vehicle, result._response
    return step_columns(vehicle, result.cycle, response, power_ledger(vehicle, response))


def _ratings(vehicle: Vehicle) -> Ratings:
    return Ratings(
        top_speed=FullThrottle(vehicle).top_speed(),
        rated_power=sum(drive.peak_power for drive in vehicle.drives),
        test_mass=vehicle.body.mass,
        road_load=vehicle.body.road_load,
    )


def _check_reducer(run: DriveRun, vehicle: Vehicle, time: Array) -> None:
    """A user's reducer that breaks the protocol must not give a plausible wrong number."""
    supplied, delivered, loss = run.input_power, run.output_power, run.reducer_loss
    imbalance = np.abs(supplied - delivered - loss)
    if largest(imbalance) <= _ROUNDING and loss[loss.argmin()] >= 0:
        return
    fault = np.maximum(imbalance, -loss)
    sound = fault <= 1e-7 * (over_motors(np.abs(run.shaft_power)) + np.abs(delivered)) + _ROUNDING
    if not sound.all():
        step = int(sound.argmin())
        raise EvsimError(
            f"{vehicle.source}: the reducer {type(run.drive.reducer).__name__} breaks the balance "
            f"of power at {time[step]:g} s: {supplied[step]:.6g} W go in, "
            f"{delivered[step]:.6g} W come out and {loss[step]:.6g} W are lost. "
            "They must add up, and loss is never negative."
        )
