"""The loss model that follows load, speed and oil: the published laws, put to the hardware."""

import copy
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evsim.gears.friction import Drags
from evsim.gears.hardware.cycloid import Cycloid
from evsim.gears.hardware.involute import Involute
from evsim.gears.hardware.parts import Hardware, Plates
from evsim.gears.kinematics import Linkage, Speeds
from evsim.gears.losses.drags import open_clutch_torque
from evsim.gears.losses.idle import idle_laws
from evsim.gears.losses.loaded import LoadedBearings
from evsim.gears.losses.meshing import RollingFlanks
from evsim.gears.losses.power_laws import PowerLaw, PowerLaws
from evsim.gears.losses.rollers import roller_coefficients
from evsim.gears.losses.sources import LossFactors
from evsim.gears.train import Mesh
from evsim.units import Array, single

# No factor lets a mesh lose more than this share of its rolling power.
_MOST_LOST = 0.9


class _InMode(NamedTuple):
    idle: PowerLaws
    flanks: RollingFlanks
    bearings: LoadedBearings


class PhysicalFriction:
    """A Friction for the train that `hardware` was sized for.

    The meshes in `constants`, by index, keep that efficiency. `factors` scale all other losses.
    """

    def __init__(
        self,
        hardware: Hardware,
        constants: dict[int, float] | None = None,
        factors: LossFactors | None = None,
    ) -> None:
        self.hardware = hardware
        self.oil = hardware.oil
        self.assumptions = hardware.assumptions
        self.constants = constants or {}
        self.factors: dict[str, float] = factors.model_dump(exclude_none=True) if factors else {}
        self._meshes = [each for n, each in enumerate(hardware.meshes) if n not in self.constants]
        self._lobes = {(m.lobes, -m.lobes - 1) for m in self._meshes if isinstance(m, Cycloid)}
        # Filled when first needed, and shared with the copies that `at` makes.
        self._idle_laws: list[PowerLaw] = []
        self._by_mode: dict[str, _InMode] = {}

    @property
    def sources(self) -> list[str]:
        """Those that this hardware has, and that `factors` can scale."""
        hardware = self.hardware
        present = {
            "mesh": any(isinstance(each, Involute) for each in self._meshes),
            "ring_rollers": bool(self._lobes),
            "output_rollers": bool(self._lobes),
            **{each.source: True for each in hardware.bearings.values() if each.count},
            "seals": any(each.count for each in hardware.seals),
            "churning": bool(self.oil.mesh_flow),
            "clutches": any(each.drag for each in hardware.clutches.values()),
        }
        return [source for source, is_there in present.items() if is_there]

    @property
    def warnings(self) -> list[str]:
        return [
            f"loss_factors.{source} has no effect: the reducer's modelled losses are "
            f"{', '.join(self.sources)}."
            for source in self.factors
            if source not in self.sources
        ]

    def at(self, temperature: Array | float) -> "PhysicalFriction":
        """With the oil at a temperature, K: one for all steps, or one for each."""
        other = copy.copy(self)
        other.oil = self.oil.at(temperature)
        return other

    def with_factors(self, factors: Mapping[str, float]) -> "PhysicalFriction":
        other = copy.copy(self)
        other.factors, other._by_mode = {**self.factors, **factors}, {}
        return other

    def idle_drags(self, speeds: Speeds) -> Sequence[Drags]:
        found = self._in_mode(speeds.linkage).idle.drags(speeds, self.oil.viscosity)
        open_clutches = [
            (("clutches", *ends), open_clutch_torque(*clutch.drag, self.oil, speeds.of(*ends)))
            for clutch in self.hardware.clutches.values()
            if isinstance(clutch.drag, Plates)
            and speeds.linkage.turns(*(ends := (clutch.shaft, clutch.against)))
        ]
        if open_clutches:
            places, torques = zip(*open_clutches, strict=True)
            found.append(Drags(places, self._scaled("clutches", np.array(torques))))
        return found

    def under_load(self, speeds: Speeds, mesh_torques: Array) -> tuple[Array, Sequence[Drags]]:
        _, flanks, bearings = self._in_mode(speeds.linkage)
        mesh_torques = single(mesh_torques)  # seven digits are plenty for a friction
        if len(flanks.meshes) == len(mesh_torques):
            lost = flanks.lost(speeds, mesh_torques, self.oil)
            return self._efficiency("mesh", lost), bearings.drags(speeds, mesh_torques)
        efficiencies, found = np.ones(mesh_torques.shape), []
        if flanks.meshes:
            lost = flanks.lost(speeds, mesh_torques.take(flanks.meshes, axis=0), self.oil)
            efficiencies[flanks.meshes] = self._efficiency("mesh", lost)
        for index, gears in enumerate(self.hardware.meshes):
            if index in self.constants:
                efficiencies[index] = self.constants[index]
            elif isinstance(gears, Cycloid):
                mesh, torque = speeds.linkage.train.meshes[index], mesh_torques[index]
                speed = speeds.of(mesh.gears[0], mesh.carrier)
                ring, output = roller_coefficients(gears, torque, single(speed), self.oil)
                efficiencies[index] = self._efficiency("ring_rollers", ring)
                drag = self._scaled("output_rollers", output * np.abs(torque))
                found.append(Drags((("output_rollers", mesh.gears[0], mesh.carrier),), drag[None]))
        return efficiencies, [*found, *bearings.drags(speeds, mesh_torques)]

    def source_of(self, mesh: Mesh) -> str:
        return "ring_rollers" if tuple(mesh.teeth) in self._lobes else "mesh"

    def _in_mode(self, linkage: Linkage) -> _InMode:
        if linkage.mode not in self._by_mode:
            if not self._idle_laws:
                self._idle_laws += idle_laws(linkage.train, self.hardware, self.constants)
            self._by_mode[linkage.mode] = _InMode(
                PowerLaws(self._idle_laws, linkage, self.factors),
                RollingFlanks(self.hardware, linkage, self.constants),
                LoadedBearings(self.hardware.bearings.values(), linkage, self.factors),
            )
        return self._by_mode[linkage.mode]

    def _scaled(self, source: str, loss: Array) -> Array:
        return self.factors[source] * loss if source in self.factors else loss

    def _efficiency(self, source: str, lost: Array | float) -> Array:
        if source in self.factors:
            lost = np.minimum(self.factors[source] * lost, _MOST_LOST)
        return 1.0 - np.asarray(lost, float)
