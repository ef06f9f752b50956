"""A life as it is lived: the work of every drive in each duty, and how often that is repeated."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from evsim.cycle import Cycle
from evsim.durability.duty.keys import LifeKeys, PartKeys
from evsim.durability.duty.life import Duty, Life
from evsim.durability.duty.log import Log
from evsim.durability.duty.logged import log_assumptions, log_warnings, logged_work
from evsim.durability.duty.rig import Subject, notes_of
from evsim.durability.duty.work import Work, work_of
from evsim.errors import EvsimError, suggest
from evsim.files.schema import located
from evsim.simulation import Result, simulate
from evsim.simulation.result import response_of
from evsim.units import HOUR, KM
from evsim.vehicle import Vehicle
from evsim.vehicle.drive import Drive
from evsim.vehicle.file import build_vehicle


@dataclass(frozen=True, kw_only=True)
class DutySummary:
    """One cycle's or log's part in the life. Without a vehicle there is no distance."""

    cycle: str
    payload_kg: float | None
    share_percent: float
    repeats: float
    distance_km: float | None
    duration_s: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ServiceRecord:
    """What a spectrum and a rating both say of the life that they are for."""

    vehicle: str
    life: str
    distance_km: float | None  # None for a log without a vehicle
    duration_s: float
    load_sharing: float
    application_factor: float
    duties: Sequence[DutySummary]
    warnings: Sequence[str]
    assumptions: Sequence[str]


@dataclass(frozen=True, kw_only=True, eq=False)
class Service:
    subject: Subject
    life: Life
    duties: Sequence[DutySummary]
    work: Sequence[Sequence[Work]]  # for each drive, or each axle of one, in each duty
    cycles: Sequence[Cycle]  # as they were driven
    warnings: Sequence[str]
    assumptions: Sequence[str]

    @property
    def repeats(self) -> list[float]:
        return [duty.repeats for duty in self.duties]

    @property
    def duration_s(self) -> float:
        return sum(duty.duration_s for duty in self.duties)

    @property
    def distance_km(self) -> float | None:
        distances = [duty.distance_km for duty in self.duties if duty.distance_km is not None]
        return sum(distances) if distances else None

    def record(self, warnings: Iterable[str], assumptions: Iterable[str]) -> dict[str, Any]:
        """The fields of a ServiceRecord, with these further notes."""
        assumed = [*self.assumptions, *notes_of(self.subject, "assumptions"), *assumptions]
        return {
            "vehicle": self.subject.name,
            "life": self.life.name,
            "distance_km": self.distance_km,
            "duration_s": self.duration_s,
            "load_sharing": self.life.keys.load_sharing,
            "application_factor": self.life.keys.application_factor,
            "duties": self.duties,
            "warnings": list(dict.fromkeys([*self.warnings, *warnings])),
            "assumptions": list(dict.fromkeys(assumed)),
        }

    @property
    def drives(self) -> list[Drive]:
        """One for each entry of `work`. The two halves of a drive share their reducer."""
        return [duties[0].drive for duties in self.work]

    def prefix(self, drive: Drive) -> str:
        """What the names of its parts start with."""
        return self._number(drive, "drive{}-") + (f"{drive.half}-" if drive.half else "")

    def label(self, drive: Drive) -> str:
        """What messages on its hardware start with."""
        return self._number(drive, "drive {}: ")

    def keys_for(self, drive: Drive) -> LifeKeys:
        """With the parts by their names within one unit. Without an axle, a name holds for both."""
        keys, parts = self.life.keys, dict[str, PartKeys]()
        for prefix in self._prefixes(drive):
            named = (name for name in keys.part if name.startswith(prefix))
            parts |= {name.removeprefix(prefix): keys.part[name] for name in named}
        return keys.model_copy(update={"part": parts})

    def refuse_unknown_parts(self, known: Sequence[Collection[str]]) -> None:
        """`known` holds the names within each unit."""
        units = zip(self.drives, known, strict=True)
        names = [p + name for drive, own in units for p in self._prefixes(drive) for name in own]
        for name in self.life.keys.part:
            if name not in names:
                raise EvsimError(
                    f"{self.life.source}: part.{name} names no part of {self.subject.name}. "
                    + suggest(name, dict.fromkeys(names))
                )

    def _prefixes(self, drive: Drive) -> tuple[str, str]:
        return self._number(drive, "drive{}-"), self.prefix(drive)

    def _number(self, drive: Drive, form: str) -> str:
        return form.format(drive.number) if self.subject.drives[1:] else ""


def serve(subject: Subject, life: Life) -> Service:
    if life.log is not None:
        return _on_log(subject, life, life.log)
    assert isinstance(subject, Vehicle)
    results = [simulate(loaded(subject, duty), duty.cycle) for duty in life.duties]
    once = [
        DutySummary(
            cycle=result.summary.cycle,
            payload_kg=_payload(result),
            share_percent=100 * duty.share,
            repeats=1.0,
            distance_km=result.summary.distance_km,
            duration_s=result.summary.duration_s,
        )
        for duty, result in zip(life.duties, results, strict=True)
    ]
    runs = zip(*(response_of(result).runs for result in results), strict=True)
    return Service(
        subject=subject,
        life=life,
        duties=_scaled(once, life, subject.name),
        work=[list(map(work_of, of_drive)) for of_drive in runs],
        cycles=[result.cycle for result in results],
        warnings=[*_run_warnings(results), *_overruled_payloads(life)],
        assumptions=life.assumptions,
    )


def _on_log(subject: Subject, life: Life, log: Log) -> Service:
    radius = subject.body.wheel_radius if isinstance(subject, Vehicle) else None
    with located(subject.source):
        work = [logged_work(log, drive, radius) for drive in subject.drives]
    distance = float(np.abs(work[0].speed) @ work[0].duration)
    once = DutySummary(
        cycle=log.name,
        payload_kg=None,
        share_percent=100.0,
        repeats=1.0,
        distance_km=None if radius is None else distance * radius / KM,
        duration_s=float(work[0].duration.sum()),
    )
    shared = f"{log.name} is taken as the load on one unit of each of the {len(work)} drives."
    return Service(
        subject=subject,
        life=life,
        duties=_scaled([once], life, subject.name),
        work=[[each] for each in work],
        cycles=(),
        warnings=[*log_warnings(log), *[shared] * (len(work) > 1), *notes_of(subject, "warnings")],
        assumptions=list(log_assumptions(log)),
    )


def loaded(vehicle: Vehicle, duty: Duty) -> Vehicle:
    if duty.payload is None:
        return vehicle
    settings = {"body.payload_kg": duty.payload}
    return build_vehicle(vehicle.table, settings, vehicle.folder, vehicle.source, vehicle)


def _payload(result: Result) -> float:
    """A cycle's own is its mean over the distance."""
    body, motion = result.vehicle.body, response_of(result).motion
    if result.cycle.payload is None:
        return body.payload
    covered = motion.speed * motion.duration
    mass = np.average(motion.ground.mass, weights=covered if covered.any() else None)
    return round(float(mass) - body.mass + body.payload, 1)


def _overruled_payloads(life: Life) -> Iterator[str]:
    for duty in life.duties:
        if duty.payload is not None and duty.cycle.payload is not None:
            yield (
                f"{duty.cycle.name} has a payload of its own, so the life's payload_kg of "
                f"{duty.payload:g} has no effect. Remove one of the two."
            )


def _scaled(once: Sequence[DutySummary], life: Life, vehicle: str) -> list[DutySummary]:
    """A cycle counts with the distance and the time that it really took."""
    life_km, life_h = life.keys.life_km, life.keys.life_h
    repeats = [1.0]
    if life_km or once[1:]:
        lengths = [duty.share_percent / 100 * (life_km or 1.0) for duty in once]
        repeats = [km / _distance(duty, vehicle) for km, duty in zip(lengths, once, strict=True)]
    if life_h:
        lasting = sum(n * duty.duration_s for n, duty in zip(repeats, once, strict=True))
        repeats = [n * life_h * HOUR / lasting for n in repeats]
    return [
        replace(
            duty,
            repeats=times,
            distance_km=duty.distance_km and times * duty.distance_km,
            duration_s=times * duty.duration_s,
        )
        for duty, times in zip(once, repeats, strict=True)
    ]


def _distance(duty: DutySummary, vehicle: str) -> float:
    if duty.distance_km is None:
        raise EvsimError(
            f"{vehicle} is no whole vehicle, so {duty.cycle} has no distance to scale. Give the "
            "life in hours, with --life-h or life_h."
        )
    if not duty.distance_km:
        raise EvsimError(
            f"{vehicle} does not move on {duty.cycle}, so that cycle cannot be scaled to a "
            "distance. Choose another."
        )
    return duty.distance_km


def _run_warnings(results: Sequence[Result]) -> Iterator[str]:
    """A warning that not every duty gives is marked with its cycle."""
    lists = [result.summary.warnings for result in results]
    marked = (
        text if all(text in each for each in lists) else f"{result.cycle.name}: {text}"
        for result in results
        for text in result.summary.warnings
    )
    return iter(dict.fromkeys(marked))
