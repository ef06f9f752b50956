"""The one place where evsim finds and reads a user's file."""

import ntpath
import os
import re
import stat
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from evsim.errors import EvsimError, UnknownNameError, suggest
from evsim.files.builtin import Kind, builtin_names, builtin_path, is_builtin
from evsim.files.encoding import decode
from evsim.files.frames import held_content
from evsim.files.schema import located

MEGABYTE = 10**6
MAX_FILE_BYTES = 256 * MEGABYTE

_T = TypeVar("_T")
_Recording = Mapping[Path, bytes] | Mapping[str, bytes]
_recordings: ContextVar[tuple[dict[Path, bytes], ...]] = ContextVar("recordings", default=())
_replays: ContextVar[tuple[_Recording, ...]] = ContextVar("replays", default=())
_inputs: ContextVar[tuple[set[Path], ...]] = ContextVar("inputs", default=())


def locate(kind: Kind, name_or_path: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """The file behind a built-in name, or behind a path relative to `folder`."""
    text = os.fspath(name_or_path)
    if isinstance(name_or_path, str) and text in builtin_names(kind):
        return builtin_path(kind, text)
    path = folder / (text.replace("\\", "/") if _replaying_windows() else text)
    looks_like_a_name = Path(text).name == text and not path.suffix
    if looks_like_a_name and not _is_file(path):
        raise UnknownNameError(
            f'"{text}" is neither a built-in {kind} nor a file. '
            + suggest(text, builtin_names(kind))
        )
    return path


def read_bytes(path: Path) -> bytes:
    replay = _replay()
    content = held_content(path)
    if content is None:
        content = _from_disk(path) if replay is None else _from_replay(path, replay)
    absolute = _absolute(path)
    for recording in _recordings.get():
        recording[absolute] = content
    for paths in _inputs.get():
        paths.add(path.absolute())
    return content


def read_text(path: Path) -> str:
    """The text of a file in any usual encoding, with a line feed at the end of each line."""
    content = read_bytes(path)
    with located(path):
        return decode(content).text


def recorded() -> AbstractContextManager[dict[Path, bytes]]:
    """Yields the content of every file that is read inside, by its absolute path."""
    return _pushed(_recordings, {})


def replayed(files: _Recording) -> AbstractContextManager[object]:
    """Serves the reads inside from a recording. Only built-in files come from the disk."""
    return _pushed(_replays, files)


def protecting_inputs() -> AbstractContextManager[object]:
    """Inside, no file that has been read can be written over."""
    return _pushed(_inputs, set())


def is_input(path: Path) -> bool:
    """Whether `path`, under any of its names, was read inside `protecting_inputs`."""
    return any(_same_file(path, read) for paths in _inputs.get() for read in paths)


@contextmanager
def _pushed(stack: ContextVar[tuple[_T, ...]], item: _T) -> Iterator[_T]:
    token = stack.set((*stack.get(), item))
    try:
        yield item
    finally:
        stack.reset(token)


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (resolving would consult the disk)


def _is_file(path: Path) -> bool:
    if (replay := _replay()) is not None:
        return bool(_recorded_as(path, replay))
    return os.path.isfile(path)  # noqa: PTH113 (never raises)


def _from_disk(path: Path) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise IsADirectoryError(0, "it is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise OSError(0, "it is not a regular file. Save its content to one")
        if status.st_size > MAX_FILE_BYTES:
            raise OSError(
                0,
                f"it has {status.st_size / MEGABYTE:.0f} MB, and the limit is "
                f"{MAX_FILE_BYTES // MEGABYTE} MB. Split it, or drop the columns not needed",
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise EvsimError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise EvsimError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError:
        raise EvsimError(f"{str(path)!r} is not a possible name of a file.") from None


def _replay() -> dict[Path, bytes] | None:
    """The recording that serves the reads now, if one does."""
    replays = _replays.get()
    return {Path(path): content for path, content in replays[-1].items()} if replays else None


def _from_replay(path: Path, files: Mapping[Path, bytes]) -> bytes:
    if _absolute(path) not in files and is_builtin(path):
        return _from_disk(path)
    contents = _recorded_as(path, files)
    if len(contents) != 1:
        raise EvsimError(f"{path}: this file was not sent to the worker. Give its absolute path.")
    return contents.pop()


def _recorded_as(path: Path, files: Mapping[Path, bytes]) -> set[bytes]:
    """The contents that `path` may stand for."""
    if _absolute(path) in files:
        return {files[_absolute(path)]}
    if _replaying_windows():
        wanted = _as_on_windows(path)
        return {content for known, content in files.items() if _as_on_windows(known) == wanted}
    # A relative path was recorded against another working folder than this process has.
    tail = tuple(part for part in Path(os.path.normpath(path)).parts if part != "..")
    return {content for known, content in files.items() if known.parts[-len(tail) :] == tail}


def _replaying_windows() -> bool:
    """Whether files that were recorded on Windows are served on another system."""
    recorded_paths = (path for files in _replays.get()[-1:] for path in files)
    return os.name != "nt" and any(PureWindowsPath(path).drive for path in recorded_paths)


def _as_on_windows(path: Path) -> str:
    """Here, a drive or a server that was joined to a folder has not replaced it."""
    from_last_root = re.split(r"/(?=[A-Za-z]:[/\\]|\\\\)", str(path))[-1]
    return ntpath.normcase(ntpath.normpath(from_last_root))
