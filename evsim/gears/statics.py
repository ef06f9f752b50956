"""The torques and losses of a train, with loss feeding back into torque.

Mesh loss follows rolling power: torque times speed relative to the carrier. Its direction is found
for each mesh and step. Torque is what acts on the train from outside, and power going in is
positive. A mesh that does not roll has no friction, so sticking is not modelled.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evsim.gears.balance import Balance
from evsim.gears.elimination import times
from evsim.gears.flow import Flow
from evsim.gears.friction import Drags, Friction, Place
from evsim.gears.kinematics import Paces, Speeds, Structure, paces_of
from evsim.units import Array, Mask

_ROUNDING = 1e-11


@dataclass
class TrainState:
    """A train over many steps, in SI. Lists run over the meshes.

    Where `consistent` is false no set of flow directions fits, and the torques are lossless ones.
    Where `ambiguous` is true several fit, and this is the one with the least loss.
    """

    speeds: Speeds
    torque: Mapping[str, Array]  # from outside, by shaft
    mesh_torque: Sequence[Array]  # from the first gear's shaft into the mesh, all planets together
    gain: Sequence[Array | float]
    element_torque: Mapping[str, Array]  # of each closed element, on its first shaft
    drags: Sequence[Drags]
    friction: Friction
    consistent: Mask
    ambiguous: Mask

    def gear_torques(self, index: int) -> tuple[Array, Array, Array]:
        """What the shafts of the first gear, the second gear and the carrier put into a mesh."""
        teeth = self.speeds.linkage.train.meshes[index].teeth
        first = self.mesh_torque[index]
        second = first * (self.gain[index] * (teeth[1] / teeth[0]))
        return first, second, -first - second

    def mesh_loss(self, index: int) -> Array:
        mesh = self.speeds.linkage.train.meshes[index]
        rolling = self.mesh_torque[index] * self.speeds.of(mesh.gears[0], mesh.carrier)
        return np.abs(rolling * (1.0 - self.gain[index]))

    def losses(self) -> dict[str, Array]:
        """Power lost by source, W."""
        losses: dict[str, Array] = {}
        for source, loss in self._each_loss():
            if source in losses:
                losses[source] += loss
            else:
                losses[source] = loss
        return losses

    def _each_loss(self) -> Iterator[tuple[str, Array]]:
        speeds, linkage = self.speeds, self.speeds.linkage
        for index, mesh in enumerate(linkage.train.meshes):
            yield self.friction.source_of(mesh), self.mesh_loss(index)
        for drags in self.drags:
            paces, _, sources, booked = _acting(
                drags.places, linkage.structure, linkage.train.shafts
            )
            sizes, booked = speeds.sizes(paces), drags.by_row(booked)
            if len(sizes) == 1:
                size, torques = sizes[0], booked.dot(drags.rows)
                for row, source in enumerate(sources):
                    power = torques[row]
                    power *= size
                    yield source, power
            else:
                sizes = sizes.take(drags.of_rows(paces.rows), axis=0)
                powers = booked.dot(np.multiply(sizes, drags.rows, out=sizes))
                yield from zip(sources, powers, strict=True)

    def available(self) -> Mask:
        """Where the point exists, and no one-way clutch must hold or turn the wrong way."""
        if not self.speeds.linkage.train.one_way:
            return self.consistent
        available = self.consistent & self.speeds.overrun_allowed()
        for name in self.element_torque.keys() & self.speeds.linkage.train.one_way.keys():
            scale = sum(np.abs(torque) for torque in self.torque.values())
            available &= self.element_torque[name] >= -_ROUNDING * scale
        return available


def solve_torques(
    balance: Balance,
    speeds: Speeds,
    given: Mapping[str, Array],
    friction: Friction,
    share: Array | float = 0.0,
) -> TrainState:
    """Solve for the torques that `balance` seeks, from the outside torques `given` by shaft."""
    train = balance.linkage.train
    outside = np.zeros((len(train.shafts), speeds.steps))
    by_shaft = {shaft: outside[row] for row, shaft in enumerate(train.shafts)}
    for shaft, torque in given.items():
        by_shaft[shaft][:] = torque
    with np.errstate(divide="ignore", invalid="ignore"):
        idle = friction.idle_drags(speeds)
        _add_drags(outside, idle, speeds)
        estimate = balance.lossless(outside, share)
        efficiencies, loaded = friction.under_load(speeds, estimate)
        _add_drags(outside, loaded, speeds)
        flow = Flow(balance, speeds, efficiencies, by_shaft, share)
        flow.settle(estimate)
    unknowns, meshes = flow.unknowns, range(len(train.meshes))
    zero = np.zeros(speeds.steps)
    return TrainState(
        speeds=speeds,
        torque={**given, **balance.sought_torques(unknowns, share)},
        mesh_torque=[unknowns.get(index, zero) for index in meshes],
        gain=flow.gains,
        element_torque={
            name: unknowns.get(balance.column_of[name], zero) for name in balance.linkage.holding
        },
        drags=[*idle, *loaded],
        friction=friction,
        consistent=flow.consistent,
        ambiguous=flow.ambiguous,
    )


def _add_drags(outside: Array, drags: Sequence[Drags], speeds: Speeds) -> None:
    """`outside` has a row of torques for each shaft."""
    linkage = speeds.linkage
    for each in drags:
        paces, on_shafts, _, _ = _acting(each.places, linkage.structure, linkage.train.shafts)
        signs, on_shafts = speeds.signs(paces), each.by_row(on_shafts)
        if isinstance(signs, float):
            outside += times(signs, on_shafts).dot(each.rows)
        else:
            signed = signs.take(each.of_rows(paces.rows), axis=0)
            outside += on_shafts.dot(np.multiply(signed, each.rows, out=signed))


class _Acting(NamedTuple):
    """Where some drags act. The matrices have a column for each drag."""

    paces: Paces
    on_shafts: Array  # its part in the torque on each shaft, while its pace turns forwards
    sources: tuple[str, ...]
    booked: Array  # in the row of its source, its speed over its pace


@lru_cache(maxsize=512)
def _acting(places: tuple[Place, ...], structure: Structure, shafts: tuple[str, ...]) -> _Acting:
    paces = paces_of(structure, tuple(place[1:] for place in places))
    sources = tuple(dict.fromkeys(place[0] for place in places))
    pushes = [
        [(each == against) - (each == shaft) for _, shaft, against in places] for each in shafts
    ]
    booked = np.array([[place[0] == source for place in places] for source in sources])
    return _Acting(paces, pushes * paces.senses.T, sources, booked * np.abs(paces.multiples.T))
