"""Runs vehicles that share their drives, as many designs of a sweep do.

Most of a short run's time goes into NumPy's calls, and not into its steps. So each drive is asked
once, for the steps of several vehicles end to end. All else is as in `simulate`.

Where a limit is met, or anything goes wrong, a vehicle is run alone. A true fault then arises
again, and fails that vehicle only.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate, groupby, pairwise

import numpy as np

from evsim.cycle.cycle import Cycle, is_fitted_to_vehicles
from evsim.reducers.protocol import Operation
from evsim.simulation.control.controller import make_plan
from evsim.simulation.drive_run import follow_plan
from evsim.simulation.motion import motion_along, trace_of
from evsim.simulation.operating import BLOCK, Demand, Point, operate
from evsim.simulation.powertrain import Request, request_of, response_to
from evsim.simulation.result import Result, checked_result, simulate
from evsim.simulation.stepping import has_the_power
from evsim.units import Array, anywhere
from evsim.vehicle import Vehicle
from evsim.vehicle.drive import Drive

# Gives the result of one vehicle, or raises its error.
Run = Callable[[], Result]


def runs_of(vehicles: Sequence[Vehicle], cycle: Cycle) -> list[Run]:
    """For each vehicle, what is left to do of `simulate(vehicle, cycle)`."""
    runs: list[Run] = [partial(simulate, vehicle, cycle) for vehicle in vehicles]
    if len(vehicles) == 1 or is_fitted_to_vehicles(cycle):
        return runs
    cycle = cycle.subdivided()
    steps = len(trace_of(cycle).moving.steps)
    if not 0 < 2 * steps <= BLOCK:
        return runs
    plain = [place for place, vehicle in enumerate(vehicles) if _has_no_choices(vehicle)]
    for _, sharing in groupby(plain, lambda place: vehicles[place].groups):
        places = list(sharing)
        for start in range(0, len(places), BLOCK // steps):
            block = places[start : start + BLOCK // steps]
            with suppress(Exception):
                begun = _begun([vehicles[place] for place in block], cycle)
                for place, run in zip(block, begun, strict=True):
                    runs[place] = run
    return runs


def _has_no_choices(vehicle: Vehicle) -> bool:
    """Whether no step of its drives depends on another, or on a controller."""
    if vehicle.best_split or vehicle.derates or vehicle.air_temperature is not None:
        return False
    return not any(group.shifts or group.modes[0].free for group in vehicle.groups)


def _begun(vehicles: Sequence[Vehicle], cycle: Cycle) -> list[Run]:
    traces = [motion_along(vehicle.body, cycle, trace_of(cycle)) for vehicle in vehicles]
    requests = list(map(request_of, vehicles, traces))
    by_group = [
        _points(group, [request.trips[index].demand for request in requests])
        for index, group in enumerate(vehicles[0].groups)
    ]
    by_vehicle = zip(requests, zip(*by_group, strict=True), strict=True)
    return [partial(_finished, cycle, request, points) for request, points in by_vehicle]


def _finished(cycle: Cycle, request: Request, points: Sequence[Point]) -> Result:
    vehicle = request.vehicle
    with suppress(Exception):
        if has_the_power(vehicle, request.motion):
            runs = [
                follow_plan(group, trip, make_plan(group, trip), point)
                for group, trip, point in zip(vehicle.groups, request.trips, points, strict=True)
            ]
            response = response_to(request, runs)
            if not anywhere(response.beyond_limits):
                return checked_result(vehicle, cycle, response)
    return simulate(vehicle, cycle)


def _points(drive: Drive, demands: Sequence[Demand]) -> list[Point]:
    whole = Demand.joined(demands)
    point = operate(drive, drive.modes[0], whole, np.zeros(len(whole)))
    losses, circulation = dict(point.operation.losses.items()), point.operation.circulation()
    ends = pairwise(accumulate(map(len, demands), initial=0))
    return [_part(point, losses, circulation, slice(*each)) for each in ends]


def _part(
    point: Point, losses: Mapping[str, Array], circulation: Mapping[str, Array], steps: slice
) -> Point:
    """What a run needs of the point at some of its steps."""

    def cut(rows: Sequence[Array]) -> list[Array]:
        return [row[steps] for row in rows]

    whole, ambiguous = point.operation, point.operation.ambiguous
    operation = Operation(
        cut(whole.input_speed),
        cut(whole.input_torque),
        {source: power[steps] for source, power in losses.items()},
        ambiguous=ambiguous[steps] if isinstance(ambiguous, np.ndarray) else ambiguous,
        circulation=lambda: {kind: power[steps] for kind, power in circulation.items()},
    )
    return Point(
        operation=operation,
        output_torque=point.output_torque[steps],
        brake_torque=point.brake_torque[steps],
        effort=point.effort[steps],
        motor_torque=cut(point.motor_torque),
        motor_loss=cut(point.motor_loss),
        input_power=cut(point.input_power),
        shaft_power=point.shaft_power[steps],
        motor_load=cut(point.motor_load),
        load=point.load[steps],
        possible=point.possible[steps],
    )
