import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import evsim
from evsim import EvsimError
from evsim.files.json import json_text
from evsim.report.tables.choice import reducer_table
from evsim.studies.choose.families import families_named
from evsim.studies.choose.result import choice_json
from evsim.studies.size.writing.sized_file import sized_for
from tests.reducers.test_plugins import install  # noqa: F401
from tests.studies.choose.cases import HILL, TRIP, car, choose

OWN = {
    "name": "ours",
    "peak_torque_nm": 180,
    "peak_power_kw": 50,
    "max_speed_rpm": 5200,
    "mass_kg": 30,
}


def test_no_neighbour_of_the_best_design_uses_less():
    (design,) = choose("helical", placement="central", require={"zero_to_100_s": 12}).designs
    motor = design.vehicle.table["drive"][0]["motor"]
    for key in ("peak_torque_nm", "peak_power_kw"):
        for factor in (0.95, 1.05):
            other = design.vehicle.with_settings({f"drive.motor.{key}": factor * motor[key]})
            performance, summary = evsim.perform(other), evsim.simulate(other, TRIP).summary
            does_all = performance.zero_to_100_s and performance.zero_to_100_s <= 12
            assert not does_all or summary.wh_per_km > 0.997 * design.wh_per_km


def test_an_own_motor_is_taken_as_it_is_and_bounds_the_ratio():
    choice = choose(
        ["planetary", "two-planetary", "direct"], motors=OWN, require={"top_speed_kmh": 120}
    )
    (design,) = choice.designs
    assert design.vehicle.table["drive"][0]["motor"] == OWN
    assert design.ratios[0] <= 5200 / (120 / 3.6 / 0.3 * 9.5493)
    reasons = {each.family: each.reason for each in choice.rejected}
    assert "would turn the motor at" in reasons["two-planetary"]
    assert "steepest start" in reasons["direct"]


def test_a_hub_fits_its_wheel_and_a_direct_drive_its_torque():
    (hub,) = choose(
        "helical", placement="hub", axle="rear", require={"max_diameter_mm": 190}
    ).designs
    assert (hub.count, hub.axle) == (2, "rear")
    assert hub.outer_diameter_mm <= 190
    (rejected,) = choose("direct", car(mass_kg=3400, wheel_radius_m=0.22)).rejected
    assert "mm across, in 264 mm" in rejected.reason


def test_cycles_are_weighted_by_their_share_of_the_distance():
    (design,) = choose("direct", cycle=[(TRIP, 25), ("udds", 75)]).designs
    trip, udds = (evsim.simulate(design.vehicle, each).summary.wh_per_km for each in (TRIP, "udds"))
    assert design.wh_per_km == pytest.approx(0.25 * trip + 0.75 * udds)
    terms = design.energy_wh_per_km
    assert sum(terms.values()) - terms["battery"] == pytest.approx(design.wh_per_km)


def test_on_a_route_no_design_is_later_than_allowed(tmp_path):
    (route := tmp_path / "hill.vdri").write_text(HILL)
    (design,) = choose(
        "helical", cycle=route, placement="central", require={"max_delay_percent": 3}
    ).designs
    assert 2.5 < evsim.simulate(design.vehicle, route).summary.delay_percent <= 3


def test_no_design_earns_a_gentler_wltc():
    (design,) = choose("direct", cycle="wltp").designs
    fitted, full = (evsim.simulate(design.vehicle, name).summary for name in ("wltp", "wltc-3b"))
    assert fitted.wh_per_km == full.wh_per_km == design.wh_per_km


def test_what_the_tyres_cannot_do_rejects_every_family():
    choice = choose(["direct", "helical"], require={"zero_to_100_s": 2})
    assert choice.designs == []
    assert ["ideal drive" in each.reason for each in choice.rejected] == [True, True]
    assert "No family" in choice._repr_html_()
    assert "--follow distance" not in choice.rejected[0].reason


def test_a_trace_that_the_tyres_cannot_keep_may_be_followed_by_distance():
    (rejected,) = choose("direct", car(tyre_friction=0.1)).rejected
    assert "--follow distance" in rejected.reason


def test_a_heavy_vehicle_is_warned_only_of_a_duty_that_it_was_not_given():
    lorry, beyond = car(mass_kg=9000), {"zero_to_100_s": 2}
    for cycle, count in ((None, 1), (TRIP, 0)):
        warnings = choose("direct", lorry, cycle, require=beyond).warnings
        assert sum("no duty is given" in warning for warning in warnings) == count


def test_a_family_that_fits_no_room_is_rejected_without_advice_on_a_file():
    (rejected,) = choose("planetary", require={"max_diameter_mm": 40}, motors=OWN).rejected
    assert "nothing fits within a diameter of 40 mm" in rejected.reason
    assert "Allow more room" not in rejected.reason


def test_no_result_rests_on_the_words_of_an_error(monkeypatch):
    monkeypatch.setattr("evsim.files.schema._explain", lambda *_: "other words")
    families, _ = families_named(["helical", "cycloidal"], {"quality": 5}, Path())
    assert [family.keys for family in families] == [{"quality": 5}, {}]


def test_a_coast_down_keeps_the_drag_of_the_drive_that_was_coasted(tmp_path):
    (design,) = choose("direct", "nissan-leaf", out=tmp_path).designs
    rerun = evsim.simulate(tmp_path / design.file, TRIP)
    assert rerun.summary.wh_per_km == design.wh_per_km
    assert rerun.vehicle.body.coasted[0].count == 1 != design.count


def test_a_plugin_is_searched_where_it_says_what_may_vary(install):  # noqa: F811
    choice = choose("belt")
    assert 2 <= choice.designs[0].vehicle.table["drive"][0]["reducer"]["ratio"] <= 6
    assert any("neither sizes nor rates" in text for text in choice.warnings)


@pytest.mark.parametrize(
    ("vary", "reason"),
    [
        (None, "does not say what may vary"),
        ({"ratio": (6, 2)}, "must rise"),
        ({"teeth": [9]}, "not a known key"),
    ],
)
def test_a_plugin_that_cannot_be_varied_is_rejected(install, monkeypatch, vary, reason):  # noqa: F811
    monkeypatch.setattr("evsim_belt.read_belt.vary", vary)
    assert reason in choose("belt").rejected[0].reason


def test_the_answer_is_the_same_on_any_workers_and_after_an_interruption(tmp_path):
    def text(**options):
        return json_text(
            choice_json(choose(["direct", "helical"], motors=[OWN, "induction"], **options))
        )

    def interrupt(done, total):
        if done > 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        text(out=tmp_path, progress=interrupt)
    seen = []
    resumed = text(out=tmp_path, progress=lambda done, total: seen.append(done))
    with ThreadPoolExecutor(3) as threads:
        assert resumed == text(executor=threads, jobs=3)
    assert seen[0] > 20
    assert {path.name for path in tmp_path.iterdir()} == {
        each["file"] for each in json.loads(resumed)["designs"]
    }


def test_a_setting_goes_into_every_reducer_that_has_its_key():
    settings = {"drive.reducer.construction": "bushes", "body.payload_kg": 50}
    choice = choose(["cycloidal", "direct"], settings=settings, life_km=20_000)
    design = choice.designs[choice.families.index("cycloidal")]
    assert design.vehicle.table["drive"][0]["reducer"]["construction"] == "bushes"
    assert design.vehicle.body.payload == 50


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": "planetry"}, "Did you mean planetary"),
        ({"motors": "inductoin"}, "The kinds are interior-pm"),
        ({"settings": {"drive.count": 2}}, "choose replaces the drive"),
        ({"settings": {"drive.reducer.qualty": 5}}, "not a key of any family"),
        ({"settings": {"body.mass_kg": -1}}, "body.mass_kg"),
        ({"life": {"part": {"sun": {}}}}, "choose designs its own"),
        ({"require": {"top_speed": 100}}, "top_speed_kmh"),
    ],
)
def test_bad_input_is_refused_before_the_search(options, message):
    with pytest.raises(EvsimError, match=message):
        choose(**{"families": "helical"} | options)


def test_a_replaced_drive_that_does_more_is_pointed_out():
    drive = {"motor": OWN, "reducer": {"type": "spur", "pinion": 20, "wheel": 51}}
    choice = choose("planetary", car() | {"drive": [drive]}, placement="central")
    speed = evsim.perform(car() | {"drive": [drive]}).top_speed_kmh
    assert any(f"reaches {speed:.0f} km/h against" in text for text in choice.warnings)


def test_an_own_motor_with_the_name_of_a_kind_is_not_taken_for_that_kind():
    own = OWN | {"name": "induction"}
    choice = choose("helical", motors=[own, "induction"], placement="central", axle="rear")
    assert {each.motor for each in choice.finalists} == {"induction (own)", "induction"}


def test_three_wheels_get_no_more_than_three_hubs():
    (design,) = choose("direct", car(wheels=3), axle="both").designs
    assert design.count == 3


def test_the_report_gives_the_wanted_safety_in_full():
    choice = choose(
        "helical", placement="central", axle="rear", flank_safety=1.25, root_safety=1.25
    )
    weakest = choice.designs[0].rating.weakest
    assert weakest.failure in ("flank", "root")
    assert reducer_table(choice).rows[0][2].endswith(" for 1.25")


def test_a_design_that_is_sized_again_names_only_its_new_life(tmp_path):
    (design,) = choose("helical", placement="central", axle="rear", out=tmp_path).designs
    again = tmp_path / "again.toml"
    evsim.size(tmp_path / design.file, "udds", life_km=123_000, afresh=True, out=again)
    (heading,) = (line for line in again.read_text().splitlines() if sized_for(line))
    assert "123,000 km" in heading
    assert "Wh/km" not in again.read_text()


def test_a_design_without_gears_does_not_claim_the_sizing_of_the_drive_it_replaces(tmp_path):
    (geared,) = choose("helical", placement="central", axle="rear", out=tmp_path).designs
    assert sized_for((tmp_path / geared.file).read_text())
    (direct,) = choose("direct", tmp_path / geared.file, out=tmp_path).designs
    assert sized_for((tmp_path / direct.file).read_text()) is None
