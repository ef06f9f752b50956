"""Divides the force at the wheels between the groups of drives, within each axle's grip."""

import numpy as np

from evsim.simulation.motion import Motion
from evsim.units import Array, Mask, largest
from evsim.vehicle import Vehicle
from evsim.vehicle.axles import Pair
from evsim.vehicle.body import Body

_TINY = 1e-100
# The driver reads grip from a table over speed, which is true within this.
GRIP_SLACK = 1e-4


def split_force(
    vehicle: Vehicle, force: Array, grip: Pair | None, most: Array | None
) -> list[Array]:
    """Each group's part of `force`: its set share, less what it has to hand to the others.

    `most` is the traction that the motors of each can give, and `grip` the force that each axle
    can pass on. Either is None where it is not known to bind. A group with a `most` of 0 has its
    clutch open, and does not brake either.
    """
    set_parts = [group.torque_share * force for group in vehicle.groups]
    if len(set_parts) == 1:
        return set_parts
    parts, coupled = np.array(set_parts), np.ones((len(set_parts), 1), bool)
    if most is not None:
        if any(group.disconnect for group in vehicle.groups):
            coupled = (most != 0) | [[not group.disconnect] for group in vehicle.groups]
            parts = _handed_over(np.abs(parts), np.abs(force) * coupled) * np.sign(force) * coupled
        parts = _handed_over(parts, most)
    if grip is None:
        return list(parts)
    sense = np.where(force < 0, -1.0, 1.0)
    size = parts * sense
    caps = np.where(force > 0, force if most is None else most, -force) * coupled
    for rows, of_axle in _on_each_axle(vehicle, grip):
        spare = of_axle - size[rows].sum(axis=0)
        weights = np.maximum(np.where(spare < 0, size[rows], caps[rows] - size[rows]), 0)
        portions = weights / (weights.sum(axis=0) + _TINY)
        caps[rows] = np.minimum(caps[rows], size[rows] + spare * portions)
    return list(_handed_over(size, caps) * sense)


def grip_along(body: Body, motion: Motion) -> Pair | None:
    """The wheel force that each axle can pass on; None where no step comes near any grip."""
    axles, force = body.axles, largest(np.abs(motion.wheel_force))
    normal = motion.normal if isinstance(motion.normal, float) else motion.normal.min()
    lightest = min(axles.front_share, 1 - axles.front_share) * normal
    if axles.height_over_wheelbase:
        lightest -= axles.height_over_wheelbase * np.abs(motion.pitching).max()
    if 1.1 * force < body.tyre_friction * max(axles.driven) * lightest:
        return None
    # What speeds up the wheels themselves does not pass through the tyres.
    spinning_up = body.wheel_mass * motion.acceleration * (motion.wheel_force > 0)
    spinning_up /= np.count_nonzero(axles.driven)
    whole = body.tyre_friction * max(axles.driven) * motion.normal
    grip = body.grip(motion.normal, motion.pitching)
    return Pair(
        *(
            np.clip(g, 0, whole) + spinning_up * bool(d)
            for g, d in zip(grip, axles.driven, strict=True)
        )
    )


def held_by_tyres(vehicle: Vehicle, parts: list[Array], grip: Pair) -> Array:
    """For each group, the fraction of its part that the tyres can pass on; 1 at most."""
    fraction = np.ones((len(parts), len(parts[0])))
    everywhere = list(range(len(parts))), grip.front + grip.rear
    for rows, most in (*_on_each_axle(vehicle, grip), everywhere):
        asked = np.abs(np.sum([parts[row] for row in rows], axis=0))
        fraction[rows] = np.minimum(fraction[rows], np.maximum(most, _TINY) / (asked + _TINY))
    return fraction


def beyond_grip(vehicle: Vehicle, motion: Motion, parts: list[Array], grip: Pair) -> Mask:
    """Where tyres would spin or lock, or the front wheels would lift."""
    body, force = vehicle.body, motion.wheel_force
    spinning = (force > 0) & (held_by_tyres(vehicle, parts, grip).min(axis=0) < 1 - GRIP_SLACK)
    braking = body.wheel_mass * motion.acceleration - force
    locking = braking > body.tyre_friction * motion.normal * (1 + GRIP_SLACK)
    lifting = body.axles.loads(motion.normal, motion.pitching).front < -GRIP_SLACK * motion.normal
    return spinning | locking | lifting


def _on_each_axle(vehicle: Vehicle, grip: Pair) -> list[tuple[list[int], Array]]:
    """The groups that stand on one axle alone, with its grip."""
    rows = ([n for n, g in enumerate(vehicle.groups) if g.axle == side] for side in Pair._fields)
    return [(each, of_axle) for each, of_axle in zip(rows, grip, strict=True) if each]


def _handed_over(parts: Array, caps: Array) -> Array:
    """What exceeds a cap goes to those with room, as far as there is any."""
    room, surplus = np.maximum(caps - parts, 0), np.maximum(parts - caps, 0)
    all_room, all_surplus = room.sum(axis=0), surplus.sum(axis=0)
    moved = np.minimum(all_surplus, all_room)
    return parts + moved * (room / (all_room + _TINY) - surplus / (all_surplus + _TINY))
