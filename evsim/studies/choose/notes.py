"""What a choice warns of, and what it assumed."""

import math
from collections.abc import Iterator, Sequence

from evsim.cycle.cycle import is_fitted_to_vehicles
from evsim.durability.duty.extremes import extremes_note
from evsim.durability.duty.life import short_duty_warnings
from evsim.simulation import Performance, perform
from evsim.studies.batch.requirements import Requirements
from evsim.studies.choose import motors
from evsim.studies.choose.asking import HEAVY_KG, Axles
from evsim.studies.choose.brief import Brief, in_words
from evsim.studies.choose.families import BUILT_IN, DIRECT
from evsim.studies.choose.needs import fastest_in
from evsim.studies.choose.placements import Placement, axle_in_words, units_in_words
from evsim.studies.choose.result import Design, Finalist
from evsim.units import KMH, KW, RPM
from evsim.vehicle import Vehicle
from evsim.vehicle.motor.kinds import KINDS, Ratings

_UNLIKE_DELAYS = 0.5  # percentage points
_NOTICEABLY = 1.15


def beyond_any_drive(axles: Axles) -> str:
    axle, driven = list(axles.faults.items())[-1]
    return (
        f"the tyres or the battery hold back even an ideal drive on {axle_in_words(axle)}: "
        f"{in_words(driven.shortfalls)}. Check tyre_friction, lift_coefficient and the battery's "
        "limits, or ask for less"
        + ". With --follow distance, a cycle may take a little longer"
        * driven.misses_a_trace
    )


def warnings(
    brief: Brief, former: Vehicle | None, designs: Sequence[Design], finalists: Sequence[Finalist]
) -> Iterator[str]:
    life, asked = brief.life, brief.requirements
    if brief.body().mass > HEAVY_KG and life.has_assumed_duties:
        yield (
            f"no duty is given, and {life.name} is a car's. To keep up with it, this vehicle gets "
            "motors far larger than it is likely to need. Give its own with --cycle or --life."
        )
    if (fastest := fastest_in(brief) / KMH) > (asked.top_speed_kmh or 0) + 0.5:
        yield (
            f"the cycles reach {fastest:.0f} km/h, so the designs do too, though a top speed of "
            f"only {asked.top_speed_kmh:g} km/h is required. --cap-kmh slows a cycle down."
        )
    yield from short_duty_warnings(life)
    if former and not any(drive.mass for drive in former.drives):
        yield (
            "the drive that is replaced has no mass of its own, so body.mass_kg may hold it. Each "
            "design adds its mass on top: take the old drive's out of the body's."
        )
    if former and designs:
        yield from _weaker(perform(former), designs[0], asked)
    delays = [each.delay_percent for each in designs if each.delay_percent is not None]
    if delays and max(delays) - min(delays) > _UNLIKE_DELAYS:
        yield (
            f"the designs arrive from {min(delays):.1f} to {max(delays):.1f} % late, and a slower "
            "one uses less for that alone. --max-delay-percent 0 holds all to the same pace."
        )
    for name in dict.fromkeys(d.motor for d in designs if not d.vehicle.drives[0].motors[0].mass):
        yield f'the motor {name} has no mass. Give it mass_kg, or mass_kg = "estimate".'
    for design in designs:
        if design.family not in BUILT_IN:
            weightless = " It has no mass either." * (not design.rating.mass_kg)
            yield (
                f"{design.family}: its losses are the plug-in's, with no band, and evsim neither "
                f"sizes nor rates it.{weightless}"
            )
    if fast := [each.family for each in designs[1:] if _needs_fast_bearings(each)]:
        yield (
            f"{', '.join(fast)}: a bearing turns faster than is typical of its kind, and has to "
            "be one made for high speed. The report names it."
        )
    searched = [design for design in designs if design.motor in KINDS]
    if far := [each.family for each in searched if each.vehicle.drives[0].motors[0].warnings]:
        yield (
            f"{', '.join(far)}: the duty takes a motor far outside the maps that its kind was "
            "fitted to, so its losses are a rough guess. Try real motors with --motor."
        )
    for best in designs[:1]:
        if best.family not in far and (beyond := beyond_its_maps(best)):
            yield (
                f"{best.family} leads with a motor beyond the maps that its kind was fitted to: "
                f"{beyond}. Its losses are extrapolated, and its band is wider for that. "
                + _within_the_maps(finalists)
            )
        said = best.vehicle.drives[0].motors[0].warnings if best.family in far else ()
        yield from (f"{best.family}: {text}" for text in best.warnings if text not in said)


def _needs_fast_bearings(design: Design) -> bool:
    bearings = design.rating.bearings.values()
    return any((b.max_speed_rpm or 0) > (b.speed_limit_rpm or math.inf) for b in bearings)


def _weaker(former: Performance, best: Design, asked: Requirements) -> Iterator[str]:
    """A design uses less than the drive that it replaces also by doing less."""
    own, lacks = best.performance, []
    if former.top_speed_kmh > _NOTICEABLY * own.top_speed_kmh:
        lacks.append(f"reaches {former.top_speed_kmh:.0f} km/h against {own.top_speed_kmh:.0f}")
    quick, slow = former.zero_to_100_s, own.zero_to_100_s
    if quick and slow and slow > _NOTICEABLY * quick and asked.zero_to_100_s is None:
        lacks.append(f"takes {quick:.1f} s to 100 km/h against {slow:.1f}")
    if lacks:
        yield (
            f"the drive that is replaced does more than {best.family}: it {' and '.join(lacks)}. "
            "To compare like with like, require that with --top-speed-kmh and --zero-to-100-s."
        )


def _within_the_maps(finalists: Sequence[Finalist]) -> str:
    within = (each for each in finalists if each.is_within_maps)
    if (other := min(within, key=lambda each: each.wh_per_km, default=None)) is None:
        return "Try real motors with --motor."
    units = units_in_words(other.placement, other.count)
    return (
        f"The best with a motor within or near them is {other.family} as {units} with a ratio of "
        f"{other.ratios[-1]:.3g}, at {other.wh_per_km:.1f} Wh/km and {other.total_mass_kg:.0f} kg."
    )


def assumptions(
    brief: Brief, stated: Requirements, axles: Axles, designs: Sequence[Design]
) -> Iterator[str]:
    asked = brief.requirements
    yield from brief.life.assumptions
    if stated.top_speed_kmh is None:
        yield (
            f"No top speed is given, so it is the cycles' highest, rounded up to "
            f"{asked.top_speed_kmh:g} km/h (--top-speed-kmh)."
        )
    if stated.grade_percent is None:
        yield f"No grade is given, so it must start on {asked.grade_percent:g} % (--grade-percent)."
    if stated.zero_to_100_s is None:
        yield "No acceleration is required beyond keeping up with the cycles (--zero-to-100-s)."
    if any(is_fitted_to_vehicles(duty.cycle) for duty in brief.life.duties):
        yield "Every design must earn the full WLTC 3b, so that none wins on a gentler cycle."
    for axle, driven in axles.faults.items() if axles.needs else ():
        fault = in_words(driven.shortfalls)
        yield f"The tyres of {axle_in_words(axle)} alone are not enough: {fault}."
    if not designs:
        return
    if any(design.motor in KINDS for design in designs):
        yield (
            f"A motor of a kind holds {100 * motors.CONTINUOUS_SHARE:.0f} % of its peak power for "
            f"ever, and its peak for {motors.PEAK_TIME_S} s. The cycles are driven within that; "
            "top speed and acceleration are at the peak."
        )
        yield (
            f"Its top speed is {motors.LEAST_RANGE:g} to {motors.MOST_RANGE:g} times its base "
            "speed. Its ratings go far outside its kind's maps only where the duty forces that."
        )
    if hub := next((each for each in designs if each.placement == "hub"), None):
        room = Placement("hub", "both", 1).room_mm(hub.vehicle.body, asked.max_diameter_mm)
        yield f"A hub must fit within {room:.0f} mm in its wheel (--max-diameter-mm)."
    if any(design.family != DIRECT and design.family in BUILT_IN for design in designs):
        yield extremes_note(brief.life.keys, designs[0].rating.distance_km or 0.0)
    yield (
        "A central unit carries its differential, with its mass, bearings and seals. Not counted "
        "are half shafts, inverters' mass, shift actuators, cost, noise, unsprung mass, and the "
        "room that a geared motor takes."
    )


def beyond_its_maps(design: Design) -> str:
    """How far a searched motor lies outside the maps that its kind was fitted to; else empty."""
    if (kind := KINDS.get(design.motor)) is None:  # type: ignore[call-overload]
        return ""
    ratings = Ratings(design.peak_torque_nm, design.peak_power_kw * KW, design.max_speed_rpm * RPM)
    return motors.beyond_its_maps(kind, ratings)
