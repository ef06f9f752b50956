"""What any real gearbox does without load, for every type and kind of lubrication."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evsim.gears.hardware.oil import CELSIUS, GRADES
from evsim.gears.losses.idle import idle_laws
from evsim.gears.train import HOUSING
from evsim.reducers.sources import with_warming_oil
from evsim.units import RPM
from tests.reducers.building import CYCLOID, HUB, PLANETARY, SPUR, STEPPED, build, run

HELICAL = {"type": "spur", "helix_deg": 25}
TRAIN = {"type": "train", "losses": "physical"}
TYPES = {
    "spur": [SPUR],
    "internal": [SPUR | {"internal": True}],
    "axle": [
        HELICAL | {"pinion": 23, "wheel": 68},
        HELICAL | {"pinion": 20, "wheel": 78, "differential": True},
    ],
    "planetary": [PLANETARY],
    "two planetaries": [PLANETARY, PLANETARY],
    "stepped": [STEPPED],
    "pins": [CYCLOID],
    "bushes": [CYCLOID | {"lobes": 11, "construction": "bushes"}],
    "needles": [CYCLOID | {"lobes": 26, "construction": "needles"}],
    "dual-input": [HUB],
    **{name: [TRAIN | {"train": name}] for name in ("simpson", "ravigneaux", "zf-8hp70")},
}
LUBRICATIONS = {
    "bath": {},
    "deep bath": {"immersion": 0.5},
    "dry sump": {"immersion": 0},
    "jet": {"lubrication": "jet"},
    "jet and bath": {"lubrication": "jet", "immersion": 0.2, "jet_flow_l_min": 4},
}
CELSIUS_RANGE = np.linspace(-7, 90, 20)
# A hub, a car and a bus: the motor's Nm and rpm.
MOTORS = st.sampled_from([(20, 20_000), (62, 7100), (310, 16_000), (2500, 3500)])
GRADE = st.sampled_from(sorted(GRADES))


def reducer_with(stages, oil, motor):
    *first, last = stages
    return build([*first, last | {"oil": oil}], motor[0], motor[1] * RPM)


def drag(reducer, mode, input_rpm):
    """The loss over the speed of the faster input."""
    speed = input_rpm * RPM / np.abs(mode.speed_ratios(0.5)).max()
    return sum(run(reducer, speed, 0, 0.5, mode.name).losses.values()) / (input_rpm * RPM)


@pytest.mark.parametrize("lubrication", LUBRICATIONS)
@pytest.mark.parametrize("name", TYPES)
@settings(max_examples=4, derandomize=True, deadline=None)
@given(motor=MOTORS, grade=GRADE)
def test_drag_falls_with_heat_and_grows_gently_with_speed(name, lubrication, motor, grade):
    reducer = reducer_with(TYPES[name], LUBRICATIONS[lubrication] | {"grade": grade}, motor)
    celsius, rpm = np.meshgrid(CELSIUS_RANGE, motor[1] / 2.0 ** np.arange(9, -1, -1))
    warmed = with_warming_oil(reducer, celsius.ravel() + CELSIUS)
    for mode in reducer.modes:
        torque = drag(warmed, mode, rpm.ravel()).reshape(rpm.shape)
        assert (torque / np.minimum.accumulate(torque, axis=1)).max() <= 1.03
        assert (torque[1:] / torque[:-1]).max() <= 2.5


@pytest.mark.parametrize("lubrication", LUBRICATIONS)
@pytest.mark.parametrize(
    "table",
    [
        {"type": "planetary", "sun": 48, "ring": 96},
        {"type": "planetary", "sun": 48, "ring": 96, "helix_deg": 20},
        {"type": "stepped-planetary", "sun": 48, "planet": [24, 12], "ring": 84},
    ],
    ids=["planetary", "helical", "stepped"],
)
@settings(max_examples=4, derandomize=True, deadline=None)
@given(motor=MOTORS, sizes=st.sampled_from([{}, {"module_mm": 2, "width_mm": 25}]))
def test_more_planets_drag_more(table, lubrication, motor, sizes):
    celsius, rpm = map(np.ravel, np.meshgrid([-7, 40, 90], motor[1] * np.array([0.03, 0.3, 1])))
    drags = []
    for planets in (1, 2, 3, 4, 6):
        stage = table | sizes | {"planets": planets}
        reducer = reducer_with([stage], LUBRICATIONS[lubrication], motor)
        drags.append(drag(with_warming_oil(reducer, celsius + CELSIUS), reducer.modes[0], rpm))
    assert np.all(np.diff(drags, axis=0) > 0)


@pytest.mark.parametrize("name", ["axle", "planetary", "needles"])
def test_a_deeper_bath_churns_more_from_nothing(name):
    def churning(immersion):
        reducer = reducer_with(TYPES[name], {"immersion": immersion}, (310, 16_000))
        return run(reducer, 80, 0).losses.get("churning", [0])[0]

    dry, touching, *deeper = map(churning, (0, 1e-4, 0.05, 0.1, 0.2, 0.35, 0.5))
    assert dry == 0 < touching < 0.01 * deeper[0]
    assert np.all(np.diff(deeper) > 0)


def test_a_planet_on_an_eccentric_churns_as_a_wheel_of_its_own_and_not_as_a_carrier():
    meshes = [
        {"gears": ["disc", shaft], "teeth": teeth, "carrier": "in"}
        for shaft, teeth in (("housing", [44, -50]), ("out", [36, -42]))
    ]
    train = {"inputs": ["in"], "output": "out", "mesh": meshes, "planets": {"disc": 1}}
    reducer = build(TRAIN | {"train": train, "oil": {"immersion": 0.5}})
    laws = idle_laws(reducer.train, reducer.hardware, ())
    dipping = {shaft for (source, shaft, on), *_ in laws if (source, on) == ("churning", HOUSING)}
    assert "disc" in dipping and "in" not in dipping
