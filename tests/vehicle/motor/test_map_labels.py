"""Labels that could make a part pass for a map's whole loss, or another unit for Nm."""

import numpy as np
import pytest

from evsim.errors import EvsimError
from evsim.units import RPM

RPMS, TORQUES = [1000, 3000, 6000], [-80, -30, 20, 50, 100]
VALUES = {
    "loss": lambda power: 0.1 * abs(power),
    "part": lambda power: 0.04 * abs(power),
    "drawn": lambda power: power + 0.1 * abs(power),
    "efficiency": lambda power: 100 / 1.1 if power > 0 else 90,
    "other": lambda power: 97,
}


def rows(header, kinds="efficiency", unit=1):
    yield header
    for n in RPMS:
        for t in TORQUES:
            cells = [n, t / unit, *(VALUES[kind](n * RPM * t) for kind in kinds.split())]
            yield ",".join(map(str, cells))


def grid(corner):
    yield ",".join(map(str, [corner, *RPMS]))
    for t in TORQUES:
        yield ",".join(map(str, [t, *(VALUES["efficiency"](n * t) for n in RPMS)]))


def assert_loses_a_tenth(motor):
    assert motor.loss(np.array([3000 * RPM]), np.array([50.0])) == pytest.approx(5 * 3000 * RPM)
    assert not any("names a part" in assumption for assumption in motor.assumptions)


@pytest.mark.parametrize(
    ("names", "kinds"),
    [
        ("Efficiency (%),Loss (W),P_el [W]", "efficiency loss drawn"),
        ("Efficiency (%),Loss,U_dc", "efficiency loss other"),
        ("Efficiency (%),Copper loss (W)", "efficiency part"),
        ("System efficiency,Motor loss (W)", "efficiency part"),
        ("Motor and inverter efficiency", "efficiency"),
        ("I_eff,U_eff,P_el [W]", "other other drawn"),
    ],
)
def test_columns_that_agree_or_claim_less_need_no_option(load, names, kinds):
    assert_loses_a_tenth(load(rows(f"rpm,Nm,{names}", kinds)))


@pytest.mark.parametrize(
    ("first", "whole", "kinds"),
    [
        ("Inverter efficiency (%)", "Total loss (W)", "other loss"),
        ("Copper loss (W)", "Input power (W)", "part drawn"),
        ("Efficiency", "P_dc [W]", "other drawn"),
    ],
)
def test_kinds_that_disagree_are_asked_about(load, first, whole, kinds):
    lines = list(rows(f"rpm,Nm,{first},{whole}", kinds))
    with pytest.raises(EvsimError, match="different losses") as error:
        load(lines)
    assert f'--value-column "{whole}"' in str(error.value)
    assert_loses_a_tenth(load(lines, value_column=whole))


def test_a_lone_part_is_warned_of(load):
    assert "names a part" in load(rows("rpm,Nm,Copper loss (W)", "part")).warnings[0]


@pytest.mark.parametrize(
    ("name", "unit"),
    [("Couple (daN.m)", 10), ("torque_kgm", 9.80665), ("torque_lbin", 0.11298483), ("M_Nm", 1)],
)
def test_units_of_torque(load, name, unit):
    assert_loses_a_tenth(load(rows(f"rpm,{name},efficiency", unit=unit)))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (rows("rpm,torque_pu,efficiency"), 'in "pu".*--torque-unit'),
        (rows("rpm,Torque (oz-in),efficiency"), 'in "oz-in".*--torque-unit'),
        (rows("Speed x1000 (rpm),Nm,efficiency"), 'in "x1000 rpm".*--speed-unit'),
        (rows("rpm,Nm,Loss (mW)", "loss"), "no known unit"),
        (grid("Load % / RPM"), "--torque-unit"),
        (grid("Nm / rpm x 1000"), "--speed-unit"),
        (grid("Torque \\ Speed [1000 rpm]"), "--speed-unit"),
        (grid("T \\ omega"), "--speed-unit"),
        (grid("Power factor\nTorque \\ Speed"), 'called "Power factor".*--values'),
        (grid("Phase current (A) at 350 V\n"), "--values"),
    ],
)
def test_a_label_that_is_not_understood_is_refused(load, lines, message):
    with pytest.raises(EvsimError, match=message):
        load(lines)


@pytest.mark.parametrize(
    "corner",
    [
        "%",
        "Efficiency % / rpm",
        "DC voltage: 350 V\nCoolant temperature,60\n\nNm \\ rpm",
        "Torque map of the 45 kg motor (20 x 10 points)\n",
        "Map at nominal voltage\nTorque x Speed",
    ],
)
def test_remarks_around_a_grid_are_no_labels(load, corner):
    assert_loses_a_tenth(load(grid(corner)))


@pytest.mark.parametrize("second", ["Torque command (Nm)", "Torque limit [Nm]", "M_soll [Nm]"])
def test_a_command_yields_to_a_measurement_with_no_unit(load, second):
    header, *lines = rows(f"rpm,Torque measured,efficiency,{second}")
    assert_loses_a_tenth(
        load([header, *(f"{line},{1.1 * float(line.split(',')[1])}" for line in lines)])
    )


def test_a_total_loss_stands_for_its_parts(load):
    lines = rows("rpm,Nm,Iron loss (W),Total loss (W),Sleeve loss (W)", "part loss part")
    assert_loses_a_tenth(load(lines))


def test_all_doubts_are_asked_in_one_message(load):
    with pytest.raises(
        EvsimError, match=r"3 things.*--value-column.*--speed-unit.*--values loss_w"
    ):
        load(rows("speed,torque,loss a,loss b", "loss part"))


@pytest.mark.parametrize("corner", ["", "rpm", "Efficiency %", "Ampere", "Irms \\ rpm"])
def test_an_axis_that_nothing_calls_a_torque_is_read_with_a_warning(load, corner):
    motor = load(grid(corner))
    assert_loses_a_tenth(motor)
    assert ["reaches 100 is not labelled as a torque" in one for one in motor.warnings] == [True]
    assert not load(grid(corner), torque_unit="nm").warnings
    assert not load(["Efficiency over torque", *grid(corner)]).warnings


def test_the_speed_of_one_motor_beside_the_torque_of_another_is_pointed_out(load):
    (warning,) = load(rows("Front speed (rpm),Rear torque (Nm),Efficiency (%)")).warnings
    assert "different motors" in warning
