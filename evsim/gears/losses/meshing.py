"""The sliding loss of all of a housing's involute meshes, worked out side by side."""

from collections.abc import Collection

from evsim.gears.hardware.involute import Involute
from evsim.gears.hardware.oil import Oil
from evsim.gears.hardware.parts import Hardware
from evsim.gears.kinematics import Linkage, Speeds
from evsim.gears.losses.flanks import Flanks, flank_friction, flanks_of, ohlendorf_factor
from evsim.units import Array, single


class RollingFlanks:
    """Of the meshes that roll in the mode of `linkage`, but for those in `constant`."""

    def __init__(self, hardware: Hardware, linkage: Linkage, constant: Collection[int]) -> None:
        train = linkage.train
        self.meshes: list[int] = []
        pairs, figures = [], []
        for index, (mesh, gears) in enumerate(zip(train.meshes, hardware.meshes, strict=True)):
            pair = mesh.gears[0], mesh.carrier
            if isinstance(gears, Involute) and index not in constant and linkage.turns(*pair):
                self.meshes.append(index)
                pairs.append(pair)
                figures.append((ohlendorf_factor(gears), *flanks_of(gears, train.branches(mesh))))
        self._pairs = pairs
        if figures:
            columns = single(figures).T[:, :, None]
            self._loss_factor, self._flanks = columns[0], Flanks(columns[1], columns[2], columns[3])

    def lost(self, speeds: Speeds, torques: Array, oil: Oil) -> Array:
        """The share of its rolling power that each loses, from a row of torques for each."""
        speed = single([speeds.of(*pair) for pair in self._pairs])
        return self._loss_factor * flank_friction(self._flanks, torques, speed, oil)
