"""The job of the workers: screens a candidate, or sizes it and tries it out in full.

Its answers are plain data, so that a search can be resumed.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple

from evsim.durability.duty.life import Life
from evsim.durability.rating.notes import usual_load_sharing
from evsim.durability.rating.sizes import unit_sizes
from evsim.errors import EvsimError
from evsim.files.reading import replayed
from evsim.studies.choose import motors
from evsim.studies.choose.brief import Brief, Driven, in_words
from evsim.studies.choose.families import BUILT_IN, Member
from evsim.studies.choose.motors import MotorOption
from evsim.studies.choose.needs import Needs, top_speed
from evsim.studies.choose.placements import Placement
from evsim.studies.choose.screen import Screen
from evsim.studies.choose.trimming import paced, strengthened, trimmed
from evsim.studies.size.settling import NothingFits, Sized, size_drives
from evsim.vehicle import Vehicle
from evsim.vehicle.motor.envelope import Envelope
from evsim.vehicle.motor.kinds import Kind, Ratings

Answer = dict[str, Any]

_SEARCH_STEPS = (1.3, 1.06)  # of the motor's ratings; the reducer is built anew for each
_RESERVE = 1.003  # against what the screen leaves out
_MOST_SIZINGS = 3
_BEYOND_SIZING = 0.02  # a shortfall that no lighter reducer makes up for


class Candidate(NamedTuple):
    family: str
    placement: Placement
    motor: MotorOption
    member: Member

    @property
    def name(self) -> str:
        return json.dumps([self.placement, self.motor.name, self.member.reducer])

    def drive(self, motor: Any, reducer: Any = None) -> dict[str, Any]:
        return {**self.placement.keys, "motor": motor, "reducer": reducer or self.member.reducer}


class Task(NamedTuple):
    """`motor` is the value of that key, as far as it is known."""

    work: Literal["screen", "size", "trim"]
    candidate: Candidate
    motor: Any = None

    @property
    def name(self) -> str:
        return f"{self.work} {self.candidate.name} {json.dumps(self.motor)}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Workshop:
    """An answer's `score` is its `wh_per_km` with any penalty, or None where it has a `fault`.

    It has the `motor` and the `diameter_mm` too. That of screening may have a score with a fault.
    That of sizing also has the whole `drive`, and the `mass_kg` of all its units.
    """

    brief: Brief
    needs: Mapping[str, Needs]  # by axle
    files: Mapping[str, bytes]

    def __call__(self, task: Task) -> Answer:
        try:
            with replayed(self.files):
                if task.work == "screen":
                    return self._screen(task.candidate)
                return self._size(task.candidate, task.motor, trim=task.work == "trim")
        except NothingFits as error:
            # Its advice says what to change in a file, and there is no file yet.
            return _failed(self._without_source(error.cause), error.binds)
        except EvsimError as error:
            return _failed(self._without_source(str(error)))
        except Exception as error:
            if task.candidate.family in BUILT_IN:
                raise
            return _failed(f"its plug-in fails ({type(error).__name__}: {error})")

    def _without_source(self, message: str) -> str:
        return message.removeprefix(f"{self.brief.source}: ").removesuffix(".")

    @property
    def wheel_speed(self) -> float:
        """The highest that is needed, rad/s."""
        return top_speed(self.brief) / self.brief.body().wheel_radius

    def room_mm(self, placement: Placement) -> float | None:
        return placement.room_mm(self.brief.body(), self.brief.requirements.max_diameter_mm)

    def _screen(self, candidate: Candidate) -> Answer:
        if (kind := candidate.motor.kind) is None:
            return self._screen_own(candidate)
        needs, room = self.needs[candidate.placement.axle], self.room_mm(candidate.placement)
        ratings = self._first_guess(candidate, needs)
        for step in _SEARCH_STEPS:
            vehicle = self.brief.vehicle(candidate.drive(motors.motor_table(kind, ratings)))
            ratings, score = Screen(vehicle, needs).best_ratings(kind, ratings, room, step)
        estimate = score - needs.scale * motors.penalty(kind, ratings, room)
        ratings = Ratings(_RESERVE * ratings.torque, _RESERVE * ratings.power, ratings.speed)
        beyond, how = motors.misfit(kind, ratings, room)
        fault = how if beyond > motors.LEEWAY else ""
        return _screened(vehicle, score, estimate, motors.motor_table(kind, ratings), fault)

    def _screen_own(self, candidate: Candidate) -> Answer:
        """Where the motor is too weak or too slow, the score says by how much."""
        needs, own = self.needs[candidate.placement.axle], candidate.motor.own
        vehicle = self.brief.vehicle(candidate.drive(own))
        screen = Screen(vehicle, needs, with_routes=not needs.haste)
        motor = vehicle.drives[0].motors[0]
        fast_enough = max(motor.max_speed, screen.least_speed)
        lack = max(screen.shortage(motor.driving, fast_enough) - 1.01, 0)
        lack += max(screen.least_speed / motor.max_speed - 1.003, 0)
        if needs.haste and not lack:
            _, score, shortfalls = self.brief.drive(vehicle)
            lack = sum(each.part for each in shortfalls)
        else:
            score = screen.wh_per_km(motor.losses, motor.driving, fast_enough)
        fault = "the motor is too weak or too slow" if lack else ""
        return _screened(vehicle, score + needs.scale * (bool(lack) + 10 * lack), score, own, fault)

    def _first_guess(self, candidate: Candidate, needs: Needs) -> Ratings:
        count, ratio = candidate.placement.count, candidate.member.ratio
        speed = ratio * self.wheel_speed
        torque = max(each.torque_nm for each in needs.listed) / ratio / count
        power = 1.1e3 * max(each.power_kw or 0 for each in needs.listed) / count
        if candidate.family == "dual-input":
            torque, power = torque / 3, power / 2
        return Ratings(torque, power, speed)

    def _size(self, candidate: Candidate, motor: Any, *, trim: bool) -> Answer:
        """The motor grows until the sized design does all that is asked."""
        brief, kind, room = self.brief, candidate.motor.kind, self.room_mm(candidate.placement)
        if kind is None:
            lacks = brief.try_out(brief.vehicle(candidate.drive(motor))).shortfalls
            if sum(each.part for each in lacks) > _BEYOND_SIZING:
                return _failed(in_words(lacks))
        elif not trim:
            motor = self._paced(candidate, kind, motor)
        for attempt in range(1, _MOST_SIZINGS + 1):
            vehicle = brief.vehicle(candidate.drive(motor))
            sized = size_drives(vehicle, life_for(vehicle, brief.life), max_diameter_mm=room)
            assert isinstance(sized.subject, Vehicle)
            driven = brief.try_out(sized.subject)
            if kind is None or attempt == _MOST_SIZINGS:
                break
            try_out = partial(self._try_out, sized.subject.table["drive"][0])
            better = (trimmed if trim and attempt == 1 else strengthened)(
                try_out, kind, motor, driven
            )
            if better == motor:
                break
            motor = better
        return self._verdict(candidate, sized, driven)

    def _try_out(self, drive: Mapping[str, Any], motor: Any) -> Driven:
        return self.brief.try_out(self.brief.vehicle({**drive, "motor": motor}))

    def _paced(self, candidate: Candidate, kind: Kind, motor: Any) -> Any:
        """On a route, consumption follows the pace, so all finalists are given the same."""
        brief, needs = self.brief, self.needs[candidate.placement.axle]
        if needs.haste is None:
            return motor
        screen = Screen(brief.vehicle(candidate.drive(motor)), needs, with_routes=False)
        return paced(
            lambda table: brief.drive(brief.vehicle(candidate.drive(table))),
            kind,
            motor,
            brief.requirements.delay_limit,
            lambda ratings: (
                screen.shortage(Envelope(ratings.torque, ratings.power), ratings.speed) <= 1
            ),
        )

    def _verdict(self, candidate: Candidate, sized: Sized, driven: Driven) -> Answer:
        if driven.shortfalls:
            return _failed(in_words(driven.shortfalls))
        (drive,), doubt = sized.subject.table["drive"], 0.0
        if kind := candidate.motor.kind:
            ratings = motors.ratings_in(drive["motor"])
            beyond, how = motors.misfit(kind, ratings, self.room_mm(candidate.placement))
            if beyond > motors.LEEWAY:
                return _failed(how)
            doubt = motors.doubt(kind, ratings, motors.LEEWAY)
        return {
            "score": driven.wh_per_km + doubt * self.needs[candidate.placement.axle].scale,
            "wh_per_km": driven.wh_per_km,
            "is_far_outside": bool(sized.subject.drives[0].motors[0].warnings and kind),
            "mass_kg": sized.subject.drives[0].mass,
            "diameter_mm": sized.outer_diameter_mm,
            "motor": drive["motor"],
            "drive": drive,
            "sized_keys": sized.chosen,
        }


def _failed(fault: str, binds: str | None = None) -> Answer:
    return {"score": None, "fault": fault, "binds": binds}


def _screened(vehicle: Vehicle, score: float, estimate: float, motor: Any, fault: str) -> Answer:
    hardware = getattr(vehicle.drives[0].reducer, "hardware", None)
    if hardware and hardware.places.crossed:
        return _failed("its shafts would have to cross each other")
    diameter = unit_sizes(vehicle.drives)["outer_diameter_mm"]
    return {
        "score": score,
        "wh_per_km": estimate,
        "motor": motor,
        "diameter_mm": diameter,
        "fault": fault,
    }


def life_for(vehicle: Vehicle, life: Life) -> Life:
    """More than three planets do not share their load evenly, unless the user says so."""
    train = getattr(vehicle.drives[0].reducer, "train", None)
    planets = max(train.planets.values(), default=0) if train else 0
    if planets <= 3 or "load_sharing" in life.keys.model_fields_set:
        return life
    keys = life.keys.model_copy(update={"load_sharing": usual_load_sharing(planets)})
    return replace(life, keys=keys)
