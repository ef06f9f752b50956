"""Sizes every reducer of a vehicle, and feeds their mass back into the run until it settles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from evsim.durability.duty.life import Life
from evsim.durability.duty.rig import Subject, build_subject
from evsim.durability.duty.service import Service, serve
from evsim.durability.rating.loads import housings, stages_of
from evsim.durability.rating.rate import duty_bins
from evsim.durability.rating.sizes import unit_sizes
from evsim.errors import EvsimError, reworded
from evsim.gears.hardware.gearbox import Gearbox
from evsim.reducers.geared import TrainReducer
from evsim.studies.size.housing import SizedHousing, size_housing
from evsim.studies.size.needs import NothingFits
from evsim.studies.size.stating import (
    Path,
    located_values,
    reducer_settings,
    stage_path,
    tidied,
    weighing,
)
from evsim.studies.size.workbench import Case, Sizes, Workbench
from evsim.units import MM
from evsim.vehicle import Vehicle

__all__ = ["NothingFits", "Sized", "size_drives"]

# Sizes are sought anew while the vehicle's mass moves by more than this share. Then they only grow.
_STILL = 0.02
_FRESH_RUNS, _RUNS = 3, 8
_OTHER_MASS = 0.25
_WEIGHED = (
    'No mass is stated for the reducer, so it gets mass_kg = "estimate". If the mass of the body '
    "holds the reducer's already, state mass_kg = 0."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sized:
    """`settings` turn the vehicle into `subject`, and `chosen` are the paths of their new keys."""

    subject: Subject
    service: Service  # of `subject` if it has settled, and else of the vehicle before it
    settings: Mapping[str, Any]
    chosen: Sequence[Path]
    mass_kg: float
    outer_diameter_mm: float | None
    length_mm: float | None
    warnings: Sequence[str]
    notes: Sequence[str]


def size_drives(subject: Subject, life: Life, max_diameter_mm: float | None = None) -> Sized:
    """Raises NothingFits."""
    limit = None if max_diameter_mm is None else max_diameter_mm * MM
    gearboxes = dict(_gearboxes(subject))
    weighed = {k: v for box in gearboxes.values() for k, v in weighing(subject.table, box).items()}
    values = located_values(subject.table, weighed)
    current = _rebuilt(subject, values, life) if values else subject
    found: dict[str, SizedHousing] = {}
    for run in range(_RUNS):
        service = serve(current, life)
        found = _size_housings(gearboxes, service, limit, found)
        sizes: Sizes = weighed
        for place, each in found.items():
            sizes = {**sizes, **tidied(gearboxes[place], each.trial.sizes)}
        before, values = values, located_values(subject.table, sizes)
        if values == before:
            break
        current = _rebuilt(subject, values, life)
        if run < _FRESH_RUNS and not life.log and _has_moved(service.subject, current):
            found = {}
    else:
        raise NothingFits(
            f"{subject.source}: nothing fits: each size adds mass that needs a larger."
        )
    sizes_of_unit = unit_sizes(current.drives)
    return Sized(
        subject=current,
        service=service,
        settings=reducer_settings(subject.table, values),
        chosen=list(values),
        **{key: sizes_of_unit[key] for key in ("mass_kg", "outer_diameter_mm", "length_mm")},
        warnings=[
            *(_label(subject, p) + text for p, e in found.items() for text in e.warnings),
            *(_mass_warnings(current) if life.log is None else ()),
        ],
        notes=[
            *(_label(subject, p) + text for p, e in found.items() for text in e.notes),
            *[_WEIGHED] * bool(weighed and isinstance(subject, Vehicle)),
        ],
    )


def _mass_warnings(subject: Subject) -> Iterator[str]:
    for drive in subject.drives:
        for stage in stages_of(drive.reducer):
            reducer = stage.reducer
            if not isinstance(reducer, TrainReducer) or reducer.estimated_mass:
                continue
            if reducer.gearbox and reducer.layout:
                stated, parts = reducer.mass, reducer.layout.mass
                place = reducer.gearbox.stages[0].place
                if place and stated and abs(stated - parts) > _OTHER_MASS * parts:
                    yield (
                        f"{_label(subject, place)}the reducer keeps its stated mass of "
                        f"{stated:g} kg, and its sized parts weigh {parts:.3g} kg. With mass_kg = "
                        '"estimate", the run carries their mass.'
                    )


def _gearboxes(subject: Subject) -> Iterator[tuple[str, Gearbox]]:
    """The housings whose keys stand in the file, by the place of their first stage."""
    for drive in subject.drives:
        for stage in stages_of(drive.reducer):
            gearbox = getattr(stage.reducer, "gearbox", None)
            if gearbox and stage_path(subject.table, gearbox.stages[0].place):
                yield gearbox.stages[0].place, gearbox


def _size_housings(
    gearboxes: Mapping[str, Gearbox],
    service: Service,
    max_diameter: float | None,
    earlier: Mapping[str, SizedHousing],
) -> dict[str, SizedHousing]:
    cases: dict[str, list[Case]] = {place: [] for place in gearboxes}
    source, found = service.subject.source, {}
    for drive, bins in zip(service.drives, duty_bins(service), strict=True):
        for _, loads in housings(drive, bins):
            assert loads.reducer.gearbox is not None
            if (place := loads.reducer.gearbox.stages[0].place) in cases:
                cases[place].append(Case(loads, service.keys_for(drive)))
    for place, gearbox in gearboxes.items():
        where = f"{source}: {_label(service.subject, place)}"
        try:
            bench = Workbench(gearbox, cases[place])
            found[place] = size_housing(bench, max_diameter, earlier.get(place))
        except EvsimError as error:
            raise reworded(error, f"{where}{error}") from None
    return found


def _label(subject: Subject, place: str) -> str:
    return f"drive {place.split('.')[1]}: " if subject.drives[1:] else ""


def _rebuilt(subject: Subject, values: Mapping[Path, Any], life: Life) -> Subject:
    settings = reducer_settings(subject.table, values)
    return build_subject(subject.table, settings, subject.folder, subject.source, life.log)


def _has_moved(before: Subject, after: Subject) -> bool:
    if not (isinstance(before, Vehicle) and isinstance(after, Vehicle)):
        return False
    return abs(after.body.mass / before.body.mass - 1) > _STILL
