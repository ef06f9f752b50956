"""The text of a sized vehicle's file, for the folder that it is written to."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from evsim.durability.duty.life import Life
from evsim.durability.duty.rig import Subject
from evsim.errors import EvsimError
from evsim.files.frames import held_content
from evsim.studies.size import stating
from evsim.studies.size.writing.editing import MARK, edited
from evsim.vehicle.settings import names_a_file

_HEADING = f'# evsim size chose the keys that are marked "{MARK[2:]}"'


def vehicle_text(
    subject: Subject, life: Life, chosen: Sequence[stating.Path], folder: Path, original: str = ""
) -> str:
    """As an edit of the `original` text, whose comments are kept. `chosen` keys get a mark."""
    table = _Moving(subject.folder, folder, original).moved("", subject.table)
    if not chosen:
        return edited(original, table)
    earlier = re.compile(f"(?m)^{re.escape(_HEADING)}.*\n")
    return _heading(life) + edited(earlier.sub("", original), table, chosen)


def sized_for(text: str) -> str | None:
    """The duty that a vehicle file's heading says it was sized for."""
    found = re.search(f"(?m)^{re.escape(_HEADING)}, for (.*)\\.\\s*$", text)
    return found[1] if found else None


def _heading(life: Life) -> str:
    keys, name = life.keys, "".join(filter(str.isprintable, life.name))
    length = f"{keys.life_km:,.0f} km of " if keys.life_km else ""
    length = f"{keys.life_h:,g} h of " if keys.life_h else length
    return f"{_HEADING}, for {length}{name}.\n"


class _Moving:
    """Makes a table's paths start in another folder. Those that its text has absolute stay so."""

    def __init__(self, old: Path, new: Path, original: str) -> None:
        self._old, self._new, self._original = old, new.resolve(), original

    def moved(self, name: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {k: self.moved(k, each) for k, each in value.items() if each is not None}
        if isinstance(value, list | tuple):
            return [self.moved(name, each) for each in value]
        is_frame = isinstance(value, str) and held_content(Path(value))
        if is_frame or not isinstance(value, str | int | float):
            raise EvsimError(
                f"{name} is a Python object, which a vehicle file cannot hold. Give it as a table "
                "or a path, or size without writing a file."
            )
        if isinstance(value, str) and names_a_file(name, value, self._old):
            return self._path(value)
        return value

    def _path(self, value: str) -> str:
        path = Path(value)
        if path.is_absolute():
            if value in self._original.replace("\\\\", "\\"):
                return value
        elif self._old.resolve() == self._new:
            return value
        target = (self._old / path).parent.resolve() / path.name
        try:
            return Path(os.path.relpath(target, self._new)).as_posix()
        except ValueError:  # on another drive
            return target.as_posix()
