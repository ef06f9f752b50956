"""The one error that bad input raises, and help with wording it."""

import difflib
from collections.abc import Iterable, Sequence
from typing import TypeVar


class EvsimError(ValueError):
    """Bad input. The message names the file, the place, the cause and, if known, the cure."""


class ArgumentError(EvsimError, TypeError):
    """An argument of the wrong kind, which Python itself would call a TypeError."""


class UnknownKeyError(EvsimError):
    """A table has a key that its schema lacks."""


class NotWholeError(EvsimError):
    """A key that takes whole numbers has another value."""


class UnknownNameError(EvsimError):
    """A name is neither that of a built-in nor that of a file."""


_ErrorT = TypeVar("_ErrorT", bound=EvsimError)


def reworded(error: _ErrorT, message: str) -> _ErrorT:
    """With the same type and data. Code tells errors apart by those, and never by their words."""
    other = type(error).__new__(type(error), message)
    vars(other).update(vars(error))
    return other


def shown(value: object) -> str:
    """A value in a message: short, and on one line."""
    text = repr(value)
    if len(text) > 60 or "\n" in text or " at 0x" in text:
        kind = type(value).__name__
        return f"{text[:57]}..." if kind in ("str", "list", "tuple", "dict") else f"this {kind}"
    return text


def listing(names: Sequence[str], word: str = "and") -> str:
    """As in "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    word, choices = str(word), list(known)
    by_small_letters = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_small_letters, n=1, cutoff=0.7)
    if nearest:
        return f"Did you mean {by_small_letters[nearest[0]]}?"
    return f"Choose from: {', '.join(choices)}." if choices else "None is defined."
