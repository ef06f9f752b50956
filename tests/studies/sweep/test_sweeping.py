import pytest

import evsim
from evsim import EvsimError
from evsim.simulation import perform
from evsim.studies.sweep.sweeping import sweep

RATIO = "drive.reducer.ratio"


def test_rows_equal_single_runs(trip):
    vary = {"drive.reducer.ring": [66, 72], "body.mass_kg": [700, 812.5]}
    cycles = {"trip": trip, "us06": evsim.load_cycle("us06")}
    result = sweep("city-planetary", vary, cycles=[trip, "us06"], performance=True, jobs=1)
    assert len(result.rows) == 8
    for row in result.rows:
        vehicle = evsim.load_vehicle("city-planetary", {key: row[key] for key in vary})
        summary = evsim.simulate(vehicle, cycles[row["cycle"]]).summary
        assert row["wh_per_km"] == summary.wh_per_km
        assert row["motor_wh"] == summary.energy_wh["motor"]
        assert row["reducer_mesh_wh"] == summary.reducer_loss_wh["mesh"]
        assert row["circulating_shaft_wh"] == summary.circulating_wh["shaft"]
        assert row["feasible"] == (summary.missed_s == 0)
        assert row["zero_to_100_s"] == perform(vehicle).zero_to_100_s
        assert row["ratio"] == pytest.approx(1 + row["drive.reducer.ring"] / 18)


def test_a_bad_combination_is_a_row(trip):
    rows = sweep("city-planetary", {"drive.reducer.ring": [71, 72, 73]}, cycles=trip, jobs=1).rows
    assert [row["feasible"] for row in rows] == [False, True, False]
    assert all("assembly rule" in row["error"] and row["wh_per_km"] is None for row in rows[::2])


def test_a_key_that_only_some_designs_know_is_not_refused(trip):
    reducers = [{"type": "direct"}, {"type": "fixed"}]
    vary = {RATIO: [4, 5], "drive.reducer": reducers}
    rows = sweep("city-planetary", vary, cycles=trip, jobs=1).rows
    assert [row.get("ratio") for row in rows] == [None, 4, None, 5]


@pytest.mark.parametrize(
    ("vary", "settings", "message"),
    [
        ({"body.mas_kg": [700], "body.payload_kg": [-1, 0]}, {}, "Did you mean mass_kg"),
        ({"bodi.mass_kg": [700]}, {}, "Did you mean body"),
        ({"drive.2.count": [1]}, {}, "cannot be set"),
        ({RATIO: [4]}, {}, "from their teeth"),
        ({"body.mass_kg": [700]}, {"battery.voltage_v": -1}, "voltage_v must be"),
        ({}, {}, "nothing is varied"),
    ],
)
def test_what_would_fail_every_row_is_refused(vary, settings, message, tmp_path):
    with pytest.raises(EvsimError, match=message):
        sweep("city-planetary", vary, settings=settings, out=tmp_path / "rows.csv")
    assert not list(tmp_path.iterdir())


def test_each_requirement_and_the_trace_decide_feasibility(car, trip):
    require = {"top_speed_kmh": 140, "grade_percent": 30, "zero_to_100_s": 11}
    result = sweep(car, {RATIO: [2.5, 5, 6, 9]}, cycles=trip, require=require, jobs=1)
    slow, good, short, shorter = result.rows
    assert "steepest start" in slow["unmet"] and "0 to 100" in slow["unmet"]
    assert good["feasible"] and good["unmet"] is None
    # 7100 rpm over 6, on a wheel of 0.281 m
    assert short["unmet"] == "top speed 125.4 km/h"
    assert "trace missed" in shorter["unmet"] and "out of reach" in shorter["unmet"]
    assert result.ranking() == [good]


def test_ranking_and_front_agree_with_their_definitions(car, trip):
    vary = {RATIO: "3:9:7", "drive.motor.torque_scale": "0.8:1.6:4"}
    result = sweep(car, vary, cycles=trip, performance=True, jobs=1)
    ranking = result.ranking("trip")
    assert [row["rank"] for row in ranking] == list(range(1, len(ranking) + 1))
    assert [row["wh_per_km"] for row in ranking] == sorted(
        row["wh_per_km"] for row in result.rows if row["feasible"]
    )
    unbeaten = [
        row
        for position, row in enumerate(ranking)
        if all(other["zero_to_100_s"] > row["zero_to_100_s"] for other in ranking[:position])
    ]
    assert 1 < len(unbeaten) < len(ranking)
    assert result.pareto() == unbeaten
    assert result.table["pareto"].sum() == len(unbeaten)


def test_cycles_of_one_name_are_kept_apart(car, trip):
    result = sweep(car, {RATIO: [5]}, cycles=[trip, trip], jobs=1)
    assert result.cycles == ("trip", "trip (2)")
    with pytest.raises(EvsimError, match="no cycle of this sweep"):
        result.ranking("udds")


def test_a_crash_in_a_users_reducer_is_a_row(car, trip):
    working = evsim.load_vehicle(car).drives[0].reducer

    class Crashing:
        modes = working.modes

        def operate(self, *arguments):
            return 1 / 0

    vary = {"drive.reducer": {"mine": Crashing(), "stock": working}}
    mine, stock = sweep(evsim.load_vehicle(car), vary, cycles=trip, jobs=1).rows
    assert "division by zero" in mine["error"]
    assert stock["feasible"]


MANY = {"body.payload_kg": "0:2500:110", "drive.reducer.ring": [66, 71, 72]}


def test_designs_that_are_run_in_bundles_equal_single_runs_on_any_number_of_cores(trip):
    rows, on_two = (sweep("city-planetary", MANY, cycles=trip, jobs=n).rows for n in (1, 2))
    assert rows == on_two
    assert all("assembly rule" in row["error"] for row in rows[1::3])
    assert {row["feasible"] for row in rows[::3]} == {True, False}
    for row in rows[::27] + rows[2::27]:
        vehicle = evsim.load_vehicle("city-planetary", {key: row[key] for key in MANY})
        summary = evsim.simulate(vehicle, trip).summary
        assert row["wh_per_km"] == pytest.approx(summary.wh_per_km, rel=1e-9)
        assert row["missed_s"] == summary.missed_s


def test_a_sweep_in_bundles_resumes(trip, tmp_path):
    def interrupt(done, total):
        if done > 100:
            raise KeyboardInterrupt

    whole, resumed, progress = tmp_path / "whole.csv", tmp_path / "resumed.csv", []
    asked = {"vehicle": "city-planetary", "vary": MANY, "cycles": trip, "jobs": 1}
    sweep(**asked, out=whole)
    with pytest.raises(KeyboardInterrupt):
        sweep(**asked, out=resumed, progress=interrupt)
    partial = tmp_path / "resumed.csv.partial"
    partial.write_bytes(partial.read_bytes()[:-20])  # within the last design of a bundle
    sweep(**asked, out=resumed, progress=lambda *state: progress.append(state))
    assert resumed.read_bytes() == whole.read_bytes()
    assert progress[0][0] >= 100
    assert progress[-1] == (330, 330)


def test_designs_that_share_a_drive_keep_their_own_coast_down_and_axles(trip):
    coast_down = {"f0_n": 110, "f1_n_per_kmh": 0.4, "f2_n_per_kmh2": 0.03}
    body = {"mass_kg": 900, "wheel_radius_m": 0.28, "coast_down": coast_down}
    car = evsim.load_vehicle("city-planetary", {"body": body})
    vary = {
        "drive.reducer.ring": [60, 72],
        "body.coast_down.includes_drivetrain": [False, True],
        "body.wheel_radius_m": [0.26, 0.3],
        "body.front_weight_share": [0.5, 0.6],
        "body.payload_kg": [0, 50],
    }
    for design in (vary, vary | {"body.coast_down.includes_drivetrain": [True, False]}):
        for row in sweep(car, design, cycles=trip, jobs=1).rows:
            alone = evsim.simulate(car.with_settings({key: row[key] for key in vary}), trip)
            assert row["wh_per_km"] == alone.summary.wh_per_km
