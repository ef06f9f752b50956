"""The traction balance and the ledger against hand calculations."""

import math

import numpy as np
import pandas as pd
import pytest

from evsim import Cycle, EvsimError, load_cycle, load_vehicle, perform, simulate
from tests.cars import AERO, GRAVITY, MASS, NO_ROAD_LOAD, PLAIN, RADIUS, plain_car, steady, trace

LOSSLESS = {"drive.motor.efficiency": 1.0, "drive.reducer.efficiency": 1.0}


def test_a_steady_climb_with_a_flying_start():
    slope = math.atan(0.08)
    force = AERO * 20**2 + MASS * GRAVITY * (0.01 * math.cos(slope) + math.sin(slope))
    result = simulate(plain_car(), steady(72, grade_percent=8))
    assert result.summary.wh_per_km == pytest.approx(force / 0.95 / 0.9 / 3.6)
    assert result.summary.energy_wh["kinetic"] == 0
    assert result.summary.range_km == pytest.approx(30_000 / result.summary.wh_per_km)
    assert result.steps.drive1_motor1_torque_nm[0] == pytest.approx(force * RADIUS / 4 / 5 / 0.95)


def test_coast_down_coefficients_in_both_units():
    newton, mph = 4.4482216152605, 100 / 1.609344
    body = {"mass_kg": 1500, "wheel_radius_m": 0.3}
    for coefficients, rolling, aero in [
        ({"f0_n": 150, "f1_n_per_kmh": 0.3, "f2_n_per_kmh2": 0.03}, 180, 300),
        (
            {"a_lbf": 25, "b_lbf_per_mph": -0.2, "c_lbf_per_mph2": 0.02},
            (25 - 0.2 * mph) * newton,
            0.02 * mph**2 * newton,
        ),
    ]:
        car = plain_car({"body": body | {"coast_down": coefficients}})
        energy = simulate(car, steady(100, seconds=36)).summary.energy_wh
        assert energy["rolling"] == pytest.approx(rolling / 3.6)
        assert energy["aero"] == pytest.approx(aero / 3.6)


def test_rotor_inertia_acts_at_the_rotor_and_wheel_inertia_behind_the_gears():
    car = plain_car(
        NO_ROAD_LOAD | {"body.wheel_inertia_kgm2": 0.8, "drive.motor.inertia_kgm2": 0.02}
    )
    energy = simulate(car, trace([0, 20], [0, 72])).summary.energy_wh
    body = (MASS + 4 * 0.8 / RADIUS**2) * 20**2 / 2
    rotors = 4 * 0.02 * (5 * 20 / RADIUS) ** 2 / 2
    assert energy["kinetic"] * 3600 == pytest.approx(body + rotors)
    assert energy["battery"] * 3600 == pytest.approx((body / 0.95 + rotors) / 0.9)


def test_the_battery_loses_current_squared_times_resistance():
    car = plain_car(
        {"battery.auxiliary_w": 9000, "battery.voltage_v": 100, "battery.resistance_ohm": 0.1}
    )
    result = simulate(car, steady(0, seconds=3600))  # 100 A leave 90 V at the terminals
    assert result.summary.energy_wh["battery"] == pytest.approx(10_000)
    assert result.summary.energy_wh["battery_loss"] == pytest.approx(1000)
    assert result.summary.final_soc == pytest.approx(0.9 - 1 / 3)
    assert result.summary.wh_per_km is result.summary.reducer_efficiency is None


def test_at_standstill_on_a_slope_the_motors_are_off():
    summary = simulate(load_vehicle("city-dual-input"), steady(0, grade_percent=20)).summary
    assert summary.energy_wh["motor"] == summary.energy_wh["reducer"] == 0


def test_unlike_drives_carry_their_set_shares():
    (hub,) = PLAIN["drive"]
    front = hub | {"count": 2, "torque_share": 0.3}
    rear = hub | {"count": 1, "reducer": {"type": "fixed", "ratio": 4, "efficiency": 0.8}}
    force = AERO * 15**2 + MASS * GRAVITY * 0.01
    summary = simulate(plain_car({"drive": [front, rear]}), steady(54)).summary
    assert summary.wh_per_km == pytest.approx(force * (0.3 / 0.95 + 0.7 / 0.8) / 0.9 / 3.6)
    assert summary.reducer_efficiency == pytest.approx(1 / (0.3 / 0.95 + 0.7 / 0.8))


def test_a_reversing_reducer_turns_the_motor_the_other_way():
    car = plain_car({"drive.reducer": {"type": "cycloidal", "lobes": 5, "loss_coefficient": 0.015}})
    result = simulate(car, load_cycle("wltc-3b"))
    assert result.steps.drive1_motor1_speed_rpm.max() == 0
    assert result.summary.reducer_efficiency_driving == pytest.approx(0.916279, abs=1e-6)
    assert result.summary.reducer_efficiency_regenerating == pytest.approx(0.91)


def test_sparse_samples_are_stepped_at_a_second_or_less():
    sparse = simulate(plain_car(), trace([0, 30, 60], [0, 90, 0]))
    time = np.arange(61)
    dense = simulate(plain_car(), trace(time, 90 - 3 * np.abs(time - 30)))
    assert sparse.steps.dt_s.max() == 1
    assert sparse.summary.energy_wh == pytest.approx(dense.summary.energy_wh)


def test_phases_add_up_to_the_cycle():
    summary = simulate(load_vehicle("city-planetary"), load_cycle("wltc-3b")).summary
    assert summary.phases[0].distance_km == pytest.approx(11140.3 / 3600)
    for term, energy in summary.energy_wh.items():
        parts = sum(phase.energy_wh[term] for phase in summary.phases)
        assert parts == pytest.approx(energy, abs=1e-9)
    assert sum(summary.reducer_loss_wh.values()) == pytest.approx(summary.energy_wh["reducer"])


def test_the_regen_share_and_the_fade_give_the_rest_to_the_brakes():
    stop = trace([0, 10], [36, 0])
    kinetic = MASS * 10**2 / 2 / 3600
    half = plain_car(NO_ROAD_LOAD | LOSSLESS | {"braking.regen_share": 0.5})
    assert simulate(half, stop).summary.energy_wh["brakes"] == pytest.approx(kinetic / 2)
    # Fading linearly from the first speed, the motors recover the integral of m·v·(v/v0)·dv.
    faded = plain_car(NO_ROAD_LOAD | LOSSLESS | {"braking.regen_fade_kmh": 36})
    recovered = -simulate(faded, stop).summary.energy_wh["battery"]
    assert recovered == pytest.approx(kinetic * 2 / 3, rel=0.003)


def test_without_regeneration_even_the_rotors_charge_nothing():
    car = plain_car({"braking.regen_share": 0, "drive.motor.inertia_kgm2": 0.05})
    assert simulate(car, load_cycle("udds")).steps.battery_power_w.min() >= 0


def test_names_dicts_and_tables_serve_as_loaded_objects_do():
    loaded = simulate(plain_car(), load_cycle("udds")).summary
    assert simulate(PLAIN, "udds").summary == loaded
    table = pd.DataFrame({"time_s": [0, 10], "speed_kmh": [72, 72]})
    assert simulate("city-planetary", table).summary.distance_km == pytest.approx(0.2)
    assert perform(PLAIN) == perform(plain_car())
    with pytest.raises(EvsimError, match="cycle must be"):
        simulate(plain_car(), 3)


@pytest.mark.parametrize("end", [40, 40.5])
def test_phases_may_overlap_and_leave_gaps(end):
    phases = [("late", 20, end), ("early", 5, 30), ("within", 22, 24)]
    cycle = Cycle.from_arrays(time_s=[0, end], speed_mps=[10, 10], phases=phases)
    summary = simulate(plain_car(), cycle).summary
    for phase, (_, start, stop) in zip(summary.phases, phases, strict=True):
        assert phase.distance_km == pytest.approx(10 * (stop - start) / 1000)
        assert phase.energy_wh["aero"] == pytest.approx(AERO * 10**3 * (stop - start) / 3600)
    assert summary.energy_wh["aero"] == pytest.approx(AERO * 10**3 * end / 3600)
