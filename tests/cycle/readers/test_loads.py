"""Logs of speed and torque at a reducer's input."""

import pandas as pd
import pytest

from evsim.cycle.readers.loads import read_load_log
from evsim.errors import EvsimError
from evsim.units import RPM
from tests.cycle.readers.texts import csv

T, N, M = [0, 1, 2, 3], [0, 3000, 6000, -300], [10, 50, -20, -5]
OTHER, KMH = [7, 7, 90, 90], [0, 36, 72, -3.6]


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, **options):
        (tmp_path / "rig.csv").write_text(text, "utf-8")
        return read_load_log(tmp_path / "rig.csv", **options)

    return save_and_read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (csv("time_s,speed_rpm,torque_nm", T, N, M), {}),
        (csv("Zeit,Drehzahl,Drehmoment\ns,1/min,Nm", T, N, M), {}),
        (
            csv(
                "t [ms],omega [rad/s],T [lbf ft]",
                [1000 * t for t in T],
                [n * RPM for n in N],
                [m / 1.3558179483 for m in M],
            ),
            {},
        ),
        (csv("time,Torque command [Nm],Torque feedback [Nm],Motor RPM", T, OTHER, M, N), {}),
        (csv("time,n_soll [rpm],n_ist [rpm],M_soll [Nm],M_ist [Nm]", T, OTHER, N, OTHER, M), {}),
        (csv("time,Vehicle speed [km/h],Motor speed [rpm],Torque [Nm]", T, KMH, N, M), {}),
        (csv("time,Speed [km/h],Wheel speed [rpm],n [rpm],Torque [Nm]", T, KMH, OTHER, N, M), {}),
        (csv("t,n_in [rpm],n_out [rpm],T_in [Nm],T_out [Nm]", T, N, OTHER, M, OTHER), {}),
        (
            csv("t,Fan speed [rpm],rpm,Torque limit [Nm],Nm,T [°C]", T, OTHER, N, OTHER, M, OTHER),
            {},
        ),
        (
            csv("time,INV_Motor_Speed,INV_Commanded_Torque,INV_Torque_Feedback", T, N, OTHER, M),
            {"speed_unit": "rpm", "torque_unit": "nm"},
        ),
        (csv("time,rpm,Torque request (Nm),Torque measured", T, N, [1.1 * m for m in M], M), {}),
        (csv("time,rpm,Torque request (Nm)", T, N, M), {"torque_column": "Torque request"}),
        (csv("rpm,Nm", N, M), {"sample_rate_hz": 1}),
        (
            csv("", T, N, M),
            {"speed_column": 2, "torque_column": 3, "speed_unit": "rpm", "torque_unit": "nm"},
        ),
    ],
)
def test_the_measured_speed_and_torque_are_found_with_their_signs(read, text, options):
    log = read(text, **options)
    assert (list(log.time), log.vehicle_speed, log.warnings) == (T, None, ())
    assert log.input_speed / RPM == pytest.approx(N)
    assert log.torque == pytest.approx(M)


@pytest.mark.parametrize(
    ("header", "options"),
    [("speed_kmh", {}), ("speed", {"speed_unit": "kmh"}), ("Wheel speed [km/h]", {})],
)
def test_the_vehicles_speed_may_stand_for_the_inputs(read, header, options):
    log = read(csv(f"time_s,{header},torque_nm", T, KMH, M), **options)
    assert log.input_speed is None
    assert log.vehicle_speed == pytest.approx([0, 10, 20, -1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (csv("time,speed,torque", T, N, M), "2 things.*--speed-unit rpm, rad/s.*--torque-unit nm"),
        (csv("time,rpm,Torque command [Nm]", T, N, M), "no measurement.*--torque-column"),
        (csv("time,rpm,Torque [%]", T, N, M), 'unknown unit "%"'),
        (csv("time,rpm,torque_pu", T, N, M), 'unknown unit "pu"'),
        (csv("time,rpm,Torque x10 [Nm]", T, N, M), "unknown unit"),
        (csv("time,rpm,Torque FL [Nm],Torque FR [Nm]", T, N, M, OTHER), "differ. Add --torque-col"),
        (csv("time,rpm,Wheel torque [Nm]", T, N, M), "torque at the reducer's input"),
        (csv("time,ERPM,Nm", T, N, M), "--speed-column"),
        (csv("time,rpm,Nm", [0, 2, 1, 3], N, M), "line 4: time runs backwards"),
        (csv("time,rpm,Nm", T, N, [1, 2, 1e12, 3]), "line 4, .*no torque can be so large"),
        (csv("time,rpm,Nm", [0], [1], [1]), "two different times"),
    ],
)
def test_a_doubt_is_refused_with_its_cure(read, text, message):
    with pytest.raises(EvsimError, match=rf"rig\.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "time,rpm,Nm\n0,0,10\n1,,50\n2,2000,\n4,0,20\n5,,0\n",
        "time,rpm,time,Nm\n0,0,0,10\n2,2000,1,50\n4,0,4,20\n,,5,0\n",
        "time,signal,value,unit\n0,n,0,rpm\n0,M,10,Nm\n1,M,50,Nm\n2,n,2000,rpm\n4,n,0,rpm\n"
        "4,M,20,Nm\n5,M,0,Nm\n",
    ],
)
def test_signals_with_their_own_times_keep_their_peaks(read, text):
    log = read(text)
    assert list(log.time) == [0, 1, 2, 4]
    assert log.input_speed / RPM == pytest.approx([0, 1000, 2000, 0])
    assert list(log.torque) == [10, 50, 40, 20]
    assert "only 4 of its 5 s" in log.warnings[0]


def test_a_step_and_the_gear_are_kept(read):
    log = read(csv("time_s,speed_rpm,torque_nm,gear", [5, 6, 6, 9], N, M, [1, 1, 2, 2]))
    assert (list(log.time), list(log.torque), list(log.gear)) == ([0, 1, 1, 4], M, [1, 1, 2, 2])


def test_a_log_that_mostly_generates_is_doubted(read):
    assert "reverse the sign" in read(csv("time,rpm,Nm", T, OTHER, [-9] * 4)).warnings[0]


def test_a_dataframe_with_its_times_in_the_index():
    frame = pd.DataFrame({"speed_rpm": N, "torque_nm": M}, pd.to_timedelta(T, "s"))
    log = read_load_log(frame)
    assert (list(log.time), list(log.torque)) == (T, M)


@pytest.mark.parametrize(
    ("speed", "torque", "differ"),
    [
        ("Front motor speed", "Rear motor torque", True),
        ("n_FL", "M_FR", True),
        ("MG1 speed", "MG2 torque", True),
        ("Motor1Speed", "Motor2Torque", True),
        ("Rear motor speed", "Torque RL", False),
        ("Speed", "Rear motor torque", False),
        ("Ch1 speed", "Ch2 torque", False),
    ],
)
def test_a_speed_and_a_torque_of_different_motors_are_pointed_out(read, speed, torque, differ):
    log = read(csv(f"time_s,{speed} [rpm],{torque} [Nm]", T, N, M))
    assert ["different motors" in warning for warning in log.warnings] == [True] * differ
