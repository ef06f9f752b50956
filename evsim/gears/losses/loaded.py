"""The drag of all of a housing's bearings under load.

The forces are those of `bearing_loads`. They are linear in the meshes' torques, in the sizes of
those, and in the centrifugal forces, so one matrix product gives them all.
"""

from collections.abc import Iterable, Mapping
from itertools import groupby

import numpy as np

from evsim.gears.friction import Drags
from evsim.gears.hardware.bearings import Bearing, opposed_thrust
from evsim.gears.kinematics import Linkage, Speeds
from evsim.gears.losses.bearings import palmgren_load_torque, rubbing_centrifugal_force
from evsim.units import Array, single


class LoadedBearings:
    """Those of `bearings` that turn under a load in the mode of `linkage`."""

    def __init__(
        self, bearings: Iterable[Bearing], linkage: Linkage, factors: Mapping[str, float]
    ) -> None:
        self._bearings = [
            each
            for each in bearings
            if each.count and each.is_loaded and linkage.turns(each.shaft, each.against)
        ]
        self._bearings.sort(key=_law_of)
        self._places = tuple([(each.source, each.shaft, each.against) for each in self._bearings])
        # The torque grows with the diameter, so alike bearings count as one larger one.
        figures = [
            (each.mean_diameter * each.count * factors.get(each.source, 1), each.static_rating)
            for each in self._bearings
        ]
        self._figures = single(figures)
        self._by_law, start = [], 0
        for law, alike in groupby(self._bearings, _law_of):
            self._by_law.append((*law, slice(start, start := start + len(list(alike)))))
        rows = list(enumerate(self._bearings))
        self._orbiting = [row for row, each in rows if each.carried_mass]
        opposed = [row for row, each in rows if each.role == "opposed"]
        # The other bearing of an opposed pair has a row of its own, below the rest.
        self._opposite = {row: other for other, row in enumerate(opposed, len(rows))}
        self._matrix = self._forces_by_cause(len(linkage.train.meshes))

    def drags(self, speeds: Speeds, mesh_torques: Array) -> list[Drags]:
        if not self._bearings:
            return []
        radial, thrusts = self._forces(speeds, mesh_torques)
        for row, other in self._opposite.items():
            thrusts[row] = opposed_thrust(
                self._bearings[row], thrusts[row], radial[row], radial[other]
            )
        torques = np.empty((len(self._bearings), speeds.steps))
        for kind, takes_thrust, rows in self._by_law:
            loads = radial[rows], np.abs(thrusts[rows]) if takes_thrust else None
            size, rating = self._figures[rows, :1], self._figures[rows, 1:]
            torques[rows] = palmgren_load_torque(kind, size, rating, *loads)
        return [Drags(self._places, torques)]

    def _forces(self, speeds: Speeds, mesh_torques: Array) -> tuple[Array, Array]:
        """Radial forces and thrusts, a row for each bearing."""
        centrifugal = [_centrifugal(self._bearings[row], speeds)[None] for row in self._orbiting]
        causes = np.concatenate([mesh_torques, np.abs(mesh_torques), *centrifugal])
        forces = self._matrix.dot(causes).reshape(
            -1, len(self._bearings) + len(self._opposite), speeds.steps
        )
        across = forces[:2]
        across *= across
        return np.sqrt(across[0] + across[1]), forces[-1]

    def _forces_by_cause(self, meshes: int) -> Array:
        """The rows of the outward forces, then of the sideways ones, then of any thrusts."""
        pulls = [each.pulls for each in self._bearings]
        pulls += [self._bearings[row].opposite_pulls for row in self._opposite]
        causes = 2 * meshes + len(self._orbiting)
        outward, sideways, thrust = ([[0.0] * causes for _ in pulls] for _ in range(3))
        for row, on_one in enumerate(pulls):
            for mesh, signed, steady in on_one:
                outward[row][mesh] += signed.real
                sideways[row][mesh] += signed.imag
                outward[row][meshes + mesh] += steady.real
                sideways[row][meshes + mesh] += steady.imag
        for row, each in enumerate(self._bearings):
            for mesh, along in each.thrusts:
                thrust[row][mesh] += along
        for column, row in enumerate(self._orbiting, 2 * meshes):
            outward[row][column] = outward[self._opposite.get(row, row)][column] = 1
        thrust = thrust if any(law[1] for law in self._by_law) else []
        return np.array(outward + sideways + thrust, dtype=np.float32)


def _law_of(bearing: Bearing) -> tuple[str, bool]:
    """Its kind, and whether it takes any thrust."""
    return bearing.kind, bearing.role == "opposed" or bool(bearing.thrusts)


def _centrifugal(bearing: Bearing, speeds: Speeds) -> Array:
    speed = single(speeds.of(bearing.against))
    force = bearing.carried_mass * bearing.orbit_radius * speed * speed
    return rubbing_centrifugal_force(force, bearing.rating)
