"""Each design as a vehicle file: the user's own, with its comments, and the new drive in it."""

import os
from collections.abc import Iterator
from pathlib import Path

from evsim.files.reading import locate, read_text
from evsim.studies.choose.answer import file_of
from evsim.studies.choose.families import BUILT_IN
from evsim.studies.choose.result import Choice
from evsim.studies.size.writing.sized_file import sized_for, vehicle_text
from evsim.vehicle import VehicleSource

_OPENING = "# evsim choose wrote this file's drive"


def design_files(choice: Choice, vehicle: VehicleSource, folder: Path) -> dict[str, str]:
    """By their names in `folder`."""
    is_file = isinstance(vehicle, str | os.PathLike)
    original = read_text(locate("vehicle", vehicle)) if is_file else ""  # type: ignore[arg-type]
    lines = original.splitlines(keepends=True)
    original = "".join(line for line in lines if not _heads_a_former_drive(line))
    return {
        design.file: _heading(replaces=choice.replaces_a_drive)
        + vehicle_text(design.vehicle, choice.plan, design.sized_keys, folder, original)
        for design in choice.designs
    }


def _heads_a_former_drive(line: str) -> bool:
    return line.startswith(_OPENING) or sized_for(line) is not None


def _heading(*, replaces: bool) -> str:
    stale = "; comments and assumptions on the former one are kept" * replaces
    return f"{_OPENING}{stale}.\n"


def left_over(choice: Choice, folder: Path) -> Iterator[str]:
    """A warning of designs in `folder` that an earlier search wrote."""
    names = [*BUILT_IN, *(each.family for each in choice.rejected)]
    others = dict.fromkeys(file_of(name) for name in names if name not in choice.families)
    if found := [name for name in others if (folder / name).is_file()]:
        yield f"{folder} also holds {', '.join(found)}, which this search did not write."
