"""Which law gives the drag without load of each part of a piece of hardware."""

from collections.abc import Collection, Iterator

from evsim.gears.hardware.cycloid import Cycloid
from evsim.gears.hardware.gear import Gear
from evsim.gears.hardware.involute import Involute
from evsim.gears.hardware.oil import Oil
from evsim.gears.hardware.parts import Hardware, Plates
from evsim.gears.losses.bearings import F0, palmgren_idle_torque
from evsim.gears.losses.churning import ariura_torque, planet_torque, wheel_torque
from evsim.gears.losses.drags import SEAL_VISCOSITY_EXPONENT, lip_seal_torque, seal_oil_factor
from evsim.gears.losses.power_laws import REFERENCE_SPEED, REFERENCE_VISCOSITY, Curve, PowerLaw
from evsim.gears.losses.rollers import BORE_OVER_ROLLER
from evsim.gears.train import HOUSING, Mesh, Train

# The curves that the laws come to.
_STEADY = Curve(0, 0)
_CHURNING = Curve(2 - 0.6 - 0.21 / 2 - 0.88, 0.21 / 2)
_IMPULSE = Curve(1, 0)
_LIP = Curve(0, SEAL_VISCOSITY_EXPONENT)
_PALMGREN = Curve(
    2 / 3,
    2 / 3,
    palmgren_idle_torque(1, 1, REFERENCE_VISCOSITY, 0)
    / palmgren_idle_torque(1, 1, REFERENCE_VISCOSITY, REFERENCE_SPEED),
)


def idle_laws(train: Train, hardware: Hardware, constant: Collection[int]) -> list[PowerLaw]:
    """All but the plates of open clutches, whose drag is no power of their speed.

    The meshes in `constant`, by index, have an efficiency that stands for their drag too.
    """
    oil = hardware.oil._replace(viscosity=REFERENCE_VISCOSITY)
    laws = [*_seals_and_clutches(hardware), *_bearings(hardware)]
    laws += _dipping_gears(train, hardware.gears.values(), oil)
    for index, (mesh, sized) in enumerate(zip(train.meshes, hardware.meshes, strict=True)):
        if index not in constant:
            if isinstance(sized, Cycloid):
                laws += _cycloid(mesh, sized, oil)
            laws += _oil_in_mesh(train, mesh, sized, oil)
    return [law for law in laws if law[-1]]


def _seals_and_clutches(hardware: Hardware) -> Iterator[PowerLaw]:
    for seal in hardware.seals:
        each = lip_seal_torque(seal.diameter) * seal_oil_factor(REFERENCE_VISCOSITY)
        yield ("seals", seal.shaft, HOUSING), _LIP, seal.count * each
    for clutch in hardware.clutches.values():
        if not isinstance(clutch.drag, Plates):
            yield ("clutches", clutch.shaft, clutch.against), _STEADY, clutch.drag


def _bearings(hardware: Hardware) -> Iterator[PowerLaw]:
    for each in hardware.bearings.values():
        f0, diameter = each.count * F0[each.kind], each.mean_diameter
        torque = palmgren_idle_torque(f0, diameter, REFERENCE_VISCOSITY, REFERENCE_SPEED)
        yield (each.source, each.shaft, each.against), _PALMGREN, torque


def _dipping_gears(train: Train, gears: Collection[Gear], oil: Oil) -> Iterator[PowerLaw]:
    """A carrier is a wheel that reaches round its outer planets, and each planet spins besides.

    A planet on an eccentric lies round the axis, and is a wheel of its own, as a cycloid's disc is.
    """
    inner = _inner_planets(train, gears) if len(train.planets) > 1 else ()
    for gear in gears:
        orbit = gear.orbit_radius * (gear.orbit_radius > gear.root_radius)
        if gear.shaft not in inner:
            yield _wheel(gear.carrier if orbit else gear.shaft, _reach(gear), gear.width, oil)
        if orbit:
            each = planet_torque(gear.tip_radius, gear.width, orbit, oil, REFERENCE_SPEED)
            yield ("churning", gear.shaft, gear.carrier), _CHURNING, gear.count * each


def _inner_planets(train: Train, gears: Collection[Gear]) -> set[str]:
    """Of each two that mesh with one another, the one that reaches less far out."""
    reach = {gear.shaft: _reach(gear) for gear in sorted(gears, key=_reach) if gear.orbit_radius}
    pairs = (mesh.gears for mesh in train.meshes if reach.keys() >= set(mesh.gears))
    return {min(pair, key=reach.__getitem__) for pair in pairs}


def _cycloid(mesh: Mesh, cycloid: Cycloid, oil: Oil) -> Iterator[PowerLaw]:
    yield _wheel(mesh.gears[0], cycloid.ring_radius, cycloid.discs * cycloid.width, oil)
    if cycloid.construction == "needles":
        rollers = cycloid.lobes + 1
        spin = cycloid.ring_radius / (rollers * cycloid.roller_radius)
        f0, diameter = rollers * F0["needle"], BORE_OVER_ROLLER * 2 * cycloid.roller_radius
        # They turn `spin` times as fast as the disc that they brake.
        turning, creeping = (
            spin * palmgren_idle_torque(f0, diameter, REFERENCE_VISCOSITY, spin * speed)
            for speed in (REFERENCE_SPEED, 0)
        )
        curve = _PALMGREN._replace(least=creeping / turning)
        yield ("ring_rollers", mesh.gears[0], mesh.carrier), curve, turning


def _oil_in_mesh(train: Train, mesh: Mesh, sized: Involute | Cycloid, oil: Oil) -> list[PowerLaw]:
    """Every mesh must throw off the oil that reaches it, from a jet or by splash."""
    side = int(mesh.gears[1] in train.planets)
    if isinstance(sized, Cycloid):
        against, radius, width = HOUSING, sized.ring_radius, sized.discs * sized.width
    else:
        against, radius, width = mesh.carrier, sized.pitch_radii[side], sized.width
    flow = oil.mesh_flow * width * train.branches(mesh)
    place = "churning", mesh.gears[side], against
    creeping = ariura_torque(radius, flow, oil, 0)
    turning = ariura_torque(radius, flow, oil, REFERENCE_SPEED)
    return [(place, _STEADY, creeping), (place, _IMPULSE, turning - creeping)]


def _wheel(shaft: str, radius: float, width: float, oil: Oil) -> PowerLaw:
    torque = wheel_torque(radius, width, radius - oil.level, oil, REFERENCE_SPEED)
    return ("churning", shaft, HOUSING), _CHURNING, torque


def _reach(gear: Gear) -> float:
    return gear.orbit_radius + gear.outer_radius
