import numpy as np
import pytest

from evsim.gears.balance import Balance
from evsim.gears.friction import ConstantFriction
from evsim.gears.kinematics import Linkage
from evsim.gears.statics import solve_torques
from evsim.gears.train import Mesh, Train


def cycloid(lobes, loss_coefficient):
    mesh = Mesh("rollers", ("out", "housing"), (lobes, -lobes - 1), "in", 1 - loss_coefficient)
    return Linkage(Train(["in"], "out", [mesh]), "1")


def solve(linkage, speeds, torques):
    sought = [shaft for shaft in linkage.train.terminals if shaft not in torques]
    return solve_torques(
        Balance(linkage, sought),
        linkage.speeds_from({shaft: np.array(value, float) for shaft, value in speeds.items()}),
        {shaft: np.array(value, float) for shaft, value in torques.items()},
        ConstantFriction(),
    )


def test_the_four_quadrants_of_a_spur_pair():
    pair = Train(["in"], "out", [Mesh("pair", ("in", "out"), (20, 60), efficiency=0.9)])
    state = solve(Linkage(pair, "1"), {"in": [3, 3, -3, -3]}, {"in": [1, -1, 1, -1]})
    assert state.torque["out"] == pytest.approx([2.7, -3 / 0.9, 3 / 0.9, -2.7])
    assert state.mesh_loss(0) == pytest.approx([0.3, 1 / 3, 1 / 3, 0.3])


def test_a_self_locking_train_takes_power_at_both_ends():
    state = solve(cycloid(59, 0.02), {"out": [1]}, {"out": [1]})
    assert state.torque["in"] * state.speeds.of("in") == pytest.approx([60 * 0.02 - 1])
    assert state.consistent.all()


def test_drawing_power_from_a_self_locking_input_is_not_available():
    state = solve(cycloid(59, 0.02), {"in": [1]}, {"in": [-1]})
    assert not state.available().any()
    assert np.isfinite(state.torque["out"]).all()


def test_of_two_consistent_answers_the_one_with_less_loss_is_taken_and_flagged():
    # Driving loses 1 - 0.98/2.18 of the input; pushing from both ends loses six times the input.
    state = solve(cycloid(59, 0.02), {"in": [1]}, {"in": [1]})
    assert state.ambiguous.all()
    assert state.mesh_loss(0) == pytest.approx([1 - 0.98 / (1 + 59 * 0.02)])


def test_a_ring_without_its_minus_sign_is_warned_of():
    def warnings(ring):
        sun_mesh = Mesh("sun", ("in", "p"), (18, 27), "out")
        ring_mesh = Mesh("ring", ("p", "housing"), (27, ring), "out")
        return Train(["in"], "out", [sun_mesh, ring_mesh], {"p": 3}).warnings

    assert warnings(-72) == ()
    assert "minus sign" in warnings(72)[0]


def test_trains_with_the_same_equations_and_other_inputs_keep_their_own_torques():
    pairs = {("a", "mid"): (20, 60), ("mid", "out"): (20, 50), ("out", "b"): (50, 25)}
    meshes = [Mesh("-".join(gears), gears, teeth) for gears, teeth in pairs.items()]
    for inputs in (["a"], ["a", "b"]):
        train = Train(inputs, "out", meshes)
        outside = np.array([[-750.0 * (shaft == "out")] for shaft in train.shafts])
        torques = Balance(Linkage(train, "1"), ["a"]).lossless(outside, 0.0)
        assert torques.ravel() == pytest.approx([750 / 7.5, -750 / 2.5, 0])
