"""Made-up logs in the layouts of real loggers. Each is 20 s at 10 m/s, up a slope of 5 %."""

import gzip
import json

import pandas as pd
import pytest

from evsim import Cycle, load_cycle
from evsim.errors import EvsimError

SECONDS = list(range(21))
SLOPE_DEGREES = 2.8624


def rows(form):
    return "".join(
        form.format(t=t, h=100 + t / 2, m=30 + (50 + t) // 60, s=(50 + t) % 60) + "\n"
        for t in SECONDS
    )


def fcd(*vehicles):
    cars = "".join(
        f'<vehicle id="{name}" speed="{v}" slope="{SLOPE_DEGREES}"/>' for name, v in vehicles
    )
    steps = rows('<timestep time="{t}.00">' + cars + "</timestep>")
    return f'<?xml version="1.0"?>\n<!-- <configuration> -->\n<fcd-export>{steps}</fcd-export>'


FASTSIM = {
    "name": "hill",
    "init_elev_meters": 121.92,
    "time_seconds": SECONDS,
    "speed_meters_per_second": [10] * 21,
    "grade": [0.05] * 21,
    "pwr_max_chrg_watts": [],
}
RECORDS = [{"time": f"2025-01-01T10:00:{t:02}Z", "speed_kmh": 36, "grade_pct": 5} for t in SECONDS]
LOGS = {
    "names, units, sources": "Lap export\nFormat,3\nCreated,22/02/2026,10:00\n\n"
    "timestamp,fragment_id,elapsed_time,altitude,speed,lateral_acc,speed,rpm\n"
    "unix time,,s,m,m/s,G,m/s,rpm\n,,,100: gps,100: gps,calc,calc,200: obd\n"
    + rows("17000000{t:02}.0,0,{t},{h},10,0,10.1,900"),
    "unix time among the units": "timestamp,altitude,speed\nunix time,m,km/h\n"
    + rows("17000000{t:02},{h},36"),
    "names twice, units, numbers": '"Format","CSV File"\n"Time","10:30:00"\n"Sample Rate","1"\n'
    '"Beacon Markers","5.0","9.0","15.0"\n\n'
    + '"Time","GPS_Speed","GPS_Slope","RPM"\n' * 2
    + '"sec","km/h","deg","rpm"\n"","1","2","3"\n\n'
    + rows(f'"{{t}}","36","{SLOPE_DEGREES}","900"'),
    "mostly other units": '"Sample Rate","1","Hz",,"End Time","20","s"\n\n\n'
    '"Time","Ground Speed","Bat Volts","Load","Current","Temp","Oil","Grade"\n'
    '"s","km/h","V","N","A","C","kPa","%"\n\n\n' + rows("{t},36,12,900,3,80,300,5"),
    "a rate in place of times": '"Sample Rate","1.000","Hz"\n\n"Ground Speed","Grade"\n"km/h","%"\n'
    + rows("36,5"),
    "section, names, kinds, units": "[Results]\nspeed,elapsedTime,grade,engineSpeed,lift,drag,\n"
    "Speed (linear),Time,Unitless,Speed (angular),Force,Force,\nkm/h,s,%,rpm,N,N,\n"
    + rows("36,{t},5,900,1,2,"),
    "units in a comment": "time,speed,grade\n# s,km/h,%\n" + rows("{t},36,5"),
    "units in a list above": "File created on 02/05/2024 @ 09:30\n\n[header]\nsatellites\ntime\n"
    "velocity kmh\nheight\nVertical velocity m/s\n\n[channel units]\n\n[column names]\n"
    "sats time velocity height vert-vel\n\n[data]\n"
    + rows("011 09{m}{s:02}.000 036.000 +{h:08.2f} +0000.50"),
    "one signal a row": '"SECONDS";"PID";"VALUE";"UNITS";"LATITUDE";"LONGTITUDE";\n'
    + rows(
        '"{t}.0";"Altitude (GPS)";"{h}";"m";"45.1";"15.1";\n'
        '"{t}.0";"Average speed";"20";"km/h";"45.1";"15.1";\n'
        '"{t}.0";"Vehicle speed";"36";"km/h";"45.1";"15.1";\n'
        '"{t}.2";"Speed (GPS)";"33";"km/h";"45.1";"15.1";\n'
        '"{t}.4";"Fuel system";"closed loop";"";"45.1";"15.1";'
    ),
    "one signal a row, units in the names": "time,signal,value\n"
    + rows("{t},speed_kmh,36\n{t}.5,grade_percent,5"),
    "sumo": fcd(("a", 10)),
    "sumo as a table": "timestep_time;vehicle_id;vehicle_speed;vehicle_slope\n"
    + rows(f"{{t}}.00;a;10.00;{SLOPE_DEGREES}"),
    "fastsim 3": json.dumps(FASTSIM, indent=1),
    "fastsim 2": json.dumps(
        {
            name: {"v": 1, "dim": [21], "data": data}
            for name, data in {"time_s": SECONDS, "mps": [10] * 21, "grade": [0.05] * 21}.items()
        }
    ),
    "records": json.dumps({"trip": {"points": RECORDS}}),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json of pandas": pd.DataFrame(RECORDS).to_json(),
}


def assert_is_the_trip(cycle):
    assert (cycle.duration, cycle.distance) == pytest.approx((20, 200))
    assert cycle.grade[10] == pytest.approx(0.05, rel=5e-3)


@pytest.mark.parametrize("layout", LOGS)
def test_each_layout_is_read_with_no_option_and_no_warning(load, layout):
    cycle = load(LOGS[layout])
    assert_is_the_trip(cycle)
    assert cycle.warnings == ()


def test_yaml(load):
    yaml = pytest.importorskip("yaml")
    assert_is_the_trip(load(yaml.dump(FASTSIM)))
    assert_is_the_trip(load(yaml.dump(FASTSIM, default_flow_style=None)))
    with pytest.raises(EvsimError, match="aliases"):
        load("a: &a\n- 1\n- 2\ntime_s:\n- 0\n- 1\nb: *a\n")


def test_yaml_above_a_table_is_a_title(load):
    assert_is_the_trip(
        load("laps:\n- 1\n- 2\n---\ntime_s,speed_kmh,grade_pct\n" + rows("{t},36,5"))
    )


def test_json_above_a_table_is_a_title_and_damaged_json_is_no_table(load):
    assert_is_the_trip(load('{"logger": 7}\ntime_s,speed_kmh,grade_pct\n' + rows("{t},36,5")))
    for damaged in (LOGS["fastsim 3"][:200], "// saved\n" + LOGS["fastsim 3"]):
        with pytest.raises(EvsimError, match="cannot be opened as a JSON file"):
            load(damaged)


ONCE = {"time_s": [0, 10, 20], "speed_kmh": [0, 36, 0]}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (json.dumps(ONCE | {"grade": 0.05}), 'level, though the file says "grade: 0.05"'),
        (json.dumps({"slope_pct": [-4], "trip": ONCE}), 'the file says "slope_pct: -4"'),
        ("grade: 5\ntime_s: [0, 10, 20]\nspeed_kmh: [0, 36, 0]", 'the file says "grade: 5"'),
        ("Steigung;2,5 %\ntime_s;speed_kmh\n0;0\n10;36\n20;0", 'says "Steigung;2,5 %"'),
        (json.dumps(ONCE | {"payload_kg": 300}), 'left out, though "payload_kg: 300"'),
        (json.dumps(ONCE | {"grade": 0.0, "mass_kg": 1500, "name": "grade 5"}), None),
        (json.dumps(ONCE | {"grade_pct": [5, 5, 5], "mean_grade": 5}), None),
    ],
)
def test_one_number_in_place_of_a_column_is_not_dropped_in_silence(load, text, warning):
    cycle = load(text)
    assert cycle.distance == pytest.approx(100)
    assert [warning in each for each in cycle.warnings] == [True] * bool(warning)


def test_a_gzipped_file(tmp_path):
    (tmp_path / "fcd.xml.gz").write_bytes(gzip.compress(LOGS["sumo"].encode()))
    assert_is_the_trip(load_cycle(tmp_path / "fcd.xml.gz"))


@pytest.mark.parametrize(
    "text",
    [
        fcd(("slow", 3), ("bus", 10)),
        "timestep_time;vehicle_id;vehicle_speed;vehicle_slope\n"
        + rows(f"{{t}};slow;3;0\n{{t}};bus;10;{SLOPE_DEGREES}"),
    ],
)
def test_each_vehicle_is_a_sheet(load, text):
    first = load(text)
    assert first.distance == pytest.approx(60)
    assert '--sheet chooses another: "bus"' in first.warnings[0]
    assert_is_the_trip(load(text, sheet="bus"))


def test_each_section_with_a_table_is_a_sheet(load):
    curve = "[Torque curve]\nEngine speed,Torque\nrpm,Nm\n" + rows("{t}00,50")
    trip = "[Results]\ntime_s,speed_kmh,grade_percent\n" + rows("{t},36,5")
    figures = "[Key figures]\n" + 2 * rows("Figure {t},1,s")
    for parts in ([curve, trip], [trip, curve], [figures, trip, figures]):
        assert_is_the_trip(load("\n".join(parts)))
    with pytest.raises(EvsimError, match='sheet "Results": line 29, column "speed_kmh"'):
        load(curve + trip.replace("\n2,36", "\n2,x"))


def test_the_rows_of_one_signal_can_be_read_by_their_column(load):
    text = "SECONDS;PID;VALUE;UNITS\n" + rows("{t};Vehicle speed;36;km/h")
    assert load(text).distance == pytest.approx(200)
    assert load(text, speed_column="VALUE", speed_unit="kmh").distance == pytest.approx(200)


def test_values_with_names_beside_a_speed_are_no_signals_in_rows(load):
    text = "time_s,speed_kmh,parameter,value\n" + rows("{t},36,p{t},1")
    assert load(text).distance == pytest.approx(200)
    assert load("time,name,value\n" + rows("{t},car,10"), speed_unit="mps").distance == 200


def test_a_bad_value_of_one_signal_is_placed_in_its_line(load):
    with pytest.raises(EvsimError, match='line 4, column "speed_kmh": "x" is not a number'):
        load("time,signal,value\n0,speed_kmh,1\n0,gear,1\n1,speed_kmh,x\n2,speed_kmh,1\n")


def test_a_frame_without_names_has_no_header():
    cycle = Cycle.from_dataframe(pd.DataFrame([[5, 10], [25, 10]]), speed_unit="mps")
    assert cycle.distance == 200


def test_a_frame_may_hold_its_row_of_units():
    frame = pd.DataFrame({"time": ["s", 0, 20], "speed": ["km/h", 36, 36]})
    assert Cycle.from_dataframe(frame).distance == pytest.approx(200)
    frame = pd.DataFrame({("time", "s"): [0, 20], ("speed", "km/h"): [36, 36]})
    assert Cycle.from_dataframe(frame).distance == pytest.approx(200)
