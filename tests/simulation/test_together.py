"""Vehicles that are run together give what each gives alone."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from evsim import EvsimError, load_cycle, load_vehicle, simulate
from evsim.reducers import Mode, Operation
from evsim.simulation.together import runs_of
from evsim.vehicle.file import build_vehicle
from tests.cars import between, plain_car, trace
from tests.simulation.test_properties import REDUCERS, cars

TRIP = trace([0, 10, 25, 31, 36, 50, 60], [0, 45, 60, 0, 0, 50, 10], [0, 0, 4, 4, 0, -6, -6])
LEVEL = trace([0, 10, 25, 31, 36, 50], [0, 45, 60, 0, 0, 50])
changes = st.fixed_dictionaries(
    {"body.payload_kg": between(0, 1500)},
    optional={
        "body.wheel_radius_m": between(0.25, 0.4),
        "body.front_weight_share": between(0.4, 0.6),
        "battery.initial_soc": st.just(1.0),
        "battery.max_charge_kw": between(0, 20),
        "braking.regen_share": between(0, 1),
    },
)


class Belt:
    """It counts its calls, and snaps above a torque."""

    modes = (Mode("belt", (5.0,)),)

    def __init__(self, snaps_at=np.inf):
        self.calls, self.snaps_at = 0, snaps_at

    def operate(self, mode, speed, torque, share):
        self.calls += 1
        if torque.max() > self.snaps_at:
            raise EvsimError("the belt snaps")
        return Operation([5 * speed], [torque / 5 + 0.1], {"belt": 0.5 * speed})


def alike(vehicle, each_ones_settings):
    made = vehicle.table, vehicle.folder, vehicle.source
    return [build_vehicle(made[0], own, *made[1:], vehicle) for own in each_ones_settings]


def assert_same(together, alone):
    assert together.summary.warnings == alone.summary.warnings
    assert list(together.steps) == list(alone.steps)
    for name, column in alone.steps.select_dtypes("number").items():
        noise = 1e-6 * (1 + column.abs().fillna(0).max())
        assert list(together.steps[name]) == pytest.approx(list(column), abs=noise, nan_ok=True)


@settings(max_examples=25, phases=[Phase.generate])
@given(
    cars,
    st.sampled_from([each for each in REDUCERS if "input" not in str(each)]),
    st.lists(changes, min_size=2, max_size=3),
    st.sampled_from([TRIP, LEVEL]),
)
def test_random_cars(car, reducer, each_ones_settings, cycle):
    for drive in car.drives:
        own = f"drive.{drive.number}"
        car = car.with_settings({f"{own}.reducer": reducer, f"{own}.motor.peak_time_s": None})
    runs = runs_of(alike(car, each_ones_settings), cycle)
    for run, own in zip(runs, each_ones_settings, strict=True):
        assert_same(run(), simulate(car.with_settings(own), cycle))


@pytest.mark.parametrize("name", ["city-planetary", "city-cycloidal", "city-direct"])
def test_more_steps_than_are_asked_for_at_once(name):
    car, cycle = load_vehicle(name), load_cycle("wltc-3b").repeat(4)
    payloads = [{"body.payload_kg": kg} for kg in (0, 100, 200)]
    for run, own in zip(runs_of(alike(car, payloads), cycle), payloads, strict=True):
        alone = simulate(car.with_settings(own), cycle).summary
        assert run().summary.energy_wh == pytest.approx(alone.energy_wh, rel=1e-9, abs=1e-9)


def test_the_reducer_is_asked_once_for_all():
    belt = Belt()
    cars = alike(plain_car({"drive.reducer": belt}), [{"body.payload_kg": n} for n in range(5)])
    belt.calls = 0
    used = [run().summary.wh_per_km for run in runs_of(cars, LEVEL)]
    assert belt.calls == 1
    assert np.all(np.diff(used) > 0)


@pytest.mark.parametrize(
    "loose",
    [
        lambda speed: {"circulation": lambda: {"shaft": 5.0}},
        lambda speed: {"ambiguous": list(speed > 20)},
        lambda speed: {"losses": {"belt": 0.5 * speed, "none": np.zeros(1)}},
    ],
)
def test_a_reducer_that_answers_with_numbers_or_lists(loose):
    class Loose(Belt):
        def operate(self, mode, speed, torque, share):
            return replace(super().operate(mode, speed, torque, share), **loose(speed))

    cars = alike(plain_car({"drive.reducer": Loose()}), [{"body.payload_kg": n} for n in (0, 99)])
    for run, car in zip(runs_of(cars, LEVEL), cars, strict=True):
        assert_same(run(), simulate(car, LEVEL))


def test_a_fault_fails_only_the_vehicle_that_meets_it():
    car = plain_car({"drive.reducer": Belt(snaps_at=150)})
    light, heavy = runs_of(alike(car, [{"body.payload_kg": kg} for kg in (0, 900)]), LEVEL)
    assert light().summary.missed_s == 0
    with pytest.raises(EvsimError, match="snaps"):
        heavy()
