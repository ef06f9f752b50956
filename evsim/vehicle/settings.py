"""Dotted keys into a vehicle file: `body.mass_kg`, `drive.reducer.ratio`, `drive.2.count`.

Lists count from 1, and the number may be left out where a list has one entry.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evsim.errors import EvsimError
from evsim.files.builtin import builtin_names
from evsim.files.frames import as_file
from evsim.gears.train import Train

PATH_KEYS = ("motor", "motors", "base", "map", "envelope", "train")
_TEXT_KEYS = ("name", "description", "assumptions", "type", "kind", "mode", "modes", "sheet")


def given_settings(settings: Mapping[str, Any] | None, folder: Path) -> dict[str, Any]:
    """A user's settings as a vehicle file in `folder` would hold them.

    A path is looked for in the working folder, and then beside the vehicle.
    """
    given = {key: plain(value) for key, value in (settings or {}).items()}
    if not given or folder.absolute() == Path.cwd():
        return given
    return {key: _anchored(last_name(key), value, folder) for key, value in given.items()}


def plain(value: Any) -> Any:
    """A script's value as TOML would give it. A motor, a train or a reducer stays as it is."""
    if type(value) in (int, float, str, bool):
        return value
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return [plain(item) for item in value]
    return as_file(value)


def is_of_drives(key: str) -> bool:
    return key.partition(".")[0] == "drive"


def last_name(key: str) -> str:
    """`motors` of `drive.motors.2`."""
    return key.rstrip(".0123456789").rpartition(".")[2]


def _anchored(name: str, value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {key: _anchored(str(key), item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_anchored(name, item, folder) for item in value]
    if type(value) is not str:
        return value
    is_lost = name in PATH_KEYS and _looks_like_a_path(value) and not _is_file(folder / value)
    return str(Path(value).absolute()) if is_lost or names_a_file(name, value, Path()) else value


def names_a_file(name: str, value: str, folder: Path) -> bool:
    """Whether the text at the key `name` is a path to a file from `folder`."""
    if name in _TEXT_KEYS or name.endswith("_column") or not _is_file(folder / value):
        return False
    # A plug-in may have keys for files of its own.
    return _looks_like_a_path(value) or (
        name in PATH_KEYS and value not in builtin_names("motor") + builtin_names("train")
    )


def _looks_like_a_path(value: str) -> bool:
    return bool(Path(value).suffix) or Path(value).name != value


def _is_file(path: str | Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (never raises)


def with_settings(
    table: Mapping[str, Any], settings: Mapping[str, Any], folder: Path = Path()
) -> dict[str, Any]:
    """A copy of `table` with each value at its key. None removes the key.

    Whole tables are set first, so that they do not undo a key within them. `folder` is where the
    table's paths start.
    """
    changed = dict(table)
    for key in sorted(settings, key=_precedence):
        changed = _Setting(key, plain(settings[key]), folder).put(changed, key.split("."))
    return changed


def value_at(table: Mapping[str, Any], key: str, folder: Path = Path()) -> Any:
    """What stands at a dotted key, or None. A list of one entry stands for that entry."""
    node: Any = table
    name = ""
    for step in key.split("."):
        node = _opened(name, node, folder)
        if isinstance(node, list) and (position := _position(node, step)) is not None:
            node = node[position]
        elif step != "1":
            node = _opened(name, _only(node), folder)
            node, name = node.get(step) if isinstance(node, Mapping) else None, step
    return _only(node)


def _only(node: Any) -> Any:
    return node[0] if isinstance(node, list) and len(node) == 1 else node


def _precedence(key: str) -> tuple[int, bool, bool]:
    """The wider a key reaches, the earlier it is set."""
    steps = key.split(".")
    return sum(not step.isdecimal() for step in steps), steps[-1].isdecimal(), "motors" in steps


class _Setting(NamedTuple):
    key: str
    value: Any
    folder: Path

    def put(self, node: Any, path: list[str], name: str = "") -> Any:
        """A copy of `node`, which stands at the key `name`, with the value at `path`."""
        if not path:
            return self.value
        node = _opened(name, node, self.folder)
        if isinstance(node, list):
            position, rest = self._entry(node, path)
            inner = self.put(node[position], rest, name)
            return [*node[:position], inner, *node[position + 1 :]]
        step, *rest = path
        if not isinstance(node, Mapping):
            raise EvsimError(
                f'{self.key} cannot be set: what stands before "{step}" is not a table.'
            )
        if step == "1" and rest and step not in node:
            return self.put(node, rest, name)
        if name == "drive" and step in ("motor", "motors") and (rest or self.value is not None):
            changes = self._of_motors(node, step, rest)
        else:
            changes = {step: self.put(node.get(step, {}), rest, step)}
        return {each: item for each, item in {**node, **changes}.items() if item is not None}

    def _of_motors(self, drive: Mapping[str, Any], step: str, rest: list[str]) -> dict[str, Any]:
        """`motor` is every motor of a drive and `motors.2` the second, whichever the file has."""
        one, pair = drive.get("motor"), drive.get("motors")
        if step == "motor" and rest[:1] == ["2"]:
            raise EvsimError(f"{self.key} cannot be set: the second motor of a pair is motors.2.")
        if step == "motors":
            return {"motors": self.put(pair or [one or {}] * 2, rest, step), "motor": None}
        if rest and one is None and isinstance(pair, list):
            return {"motors": [self.put(each, rest, step) for each in pair]}
        return {"motor": self.put(one or {}, rest, step), "motors": None}

    def _entry(self, entries: list[Any], path: list[str]) -> tuple[int, list[str]]:
        """Where the path enters a list, and what is left of the path."""
        step = path[0]
        if (position := _position(entries, step)) is not None:
            return position, path[1:]
        if len(entries) == 1 and not step.isdecimal():
            return 0, path
        before = ".".join(self.key.split(".")[: -len(path)])
        after = ".".join(["1", *path[step.isdecimal() :]])
        raise EvsimError(
            f"{self.key} cannot be set: {before} has {len(entries)} "
            f"{'entry' if len(entries) == 1 else 'entries'}, counted from 1. "
            f"Say which, as in {before}.{after}."
        )


def _position(entries: list[Any], step: str) -> int | None:
    """Of the entry with this number, or of the set or mesh of a train with this name."""
    if step.isdecimal() and len(step) < 9 and 1 <= int(step) <= len(entries):
        return int(step) - 1
    named = (
        position
        for position, entry in enumerate(entries)
        if isinstance(entry, Mapping) and entry.get("name") == step and step not in entry
    )
    return next(named, None)


def _opened(name: str, node: Any, folder: Path) -> Any:
    """A motor or a train that is only named, as a table whose keys can be reached."""
    if isinstance(node, str) and name in ("motor", "motors"):
        return {"base": node}
    if name == "train" and isinstance(node, str | Train):
        from evsim.gears.train_file import train_table

        return train_table(node, folder)
    return node
