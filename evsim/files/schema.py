"""Checks the tables of a TOML file against a schema, and words what is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from evsim.errors import EvsimError, NotWholeError, UnknownKeyError, reworded, suggest

FORMAT = 1

# The bounds are far from any vehicle, and keep products of inputs finite.
Number = Annotated[float, Field(ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(gt=0, ge=1e-9, le=1e9)]
NonNegative = Annotated[float, Field(ge=0, le=1e9)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, ge=1e-3, le=1)]
Count = Annotated[int, Field(ge=1, le=10_000)]
DecimalMark = Literal["point", "comma"]


class Schema(BaseModel):
    """A table of a file. Strict: `true` or "5" is no number, and a list is no tuple."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )


SchemaT = TypeVar("SchemaT", bound=Schema)
_ERROR_TYPES = {"extra_forbidden": UnknownKeyError, "int_type": NotWholeError}


def validate(schema: type[SchemaT], table: object, key: str = "") -> SchemaT:
    """Read `table`, which stands at the dotted `key` of its file."""
    try:
        return schema.model_validate(table)
    except ValidationError as invalid:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        # Of a union's branches, the one whose type fits has the cause.
        first = min(
            invalid.errors(),
            key=lambda error: (error["type"] != "extra_forbidden", error["type"].endswith("_type")),
        )
        kind = _ERROR_TYPES.get(first["type"], EvsimError)
        raise kind(_explain(schema, table, first, key)) from None


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file's name, or a key, in front of the errors raised inside."""
    try:
        yield
    except EvsimError as error:
        if str(error).startswith(f"{place}:"):
            raise
        raise reworded(error, f"{place}: {error}") from None


def check_format(table: dict[str, Any]) -> None:
    version = table.get("format", FORMAT)
    if type(version) is not int or version < FORMAT:
        raise EvsimError(f"format must be a whole number, such as {FORMAT}, not {version!r:.60}.")
    if version > FORMAT:
        raise EvsimError(
            f"format is {version!r}, and this evsim reads format {FORMAT}. "
            "A newer file needs a newer evsim."
        )


def _explain(schema: type[Schema], table: object, error: ErrorDetails, key: str) -> str:
    place = ".".join(filter(None, [key, *_keys_to(table, error)])) or "the file"
    if error["type"] == "extra_forbidden":
        return f"{place} is not a known key. " + suggest(
            str(error["loc"][-1]), _keys_beside(schema, error["loc"])
        )
    if error["type"] == "missing":
        return f"{place} is missing."
    if error["type"] == "value_error":
        return f"{place}: {error['msg'].removeprefix('Value error, ')}"
    return f"{place} {_demand(error)}, not {error['input']!r:.60}."


def _demand(error: ErrorDetails) -> str:
    if error["type"] in ("model_type", "dict_type"):
        return "must be a table"
    if error["type"] == "int_type":
        return "must be a whole number"
    if error["type"] == "greater_than_equal" and error["ctx"]["ge"] > 0 >= error["input"]:
        return "must be greater than 0"
    words = error["msg"].replace(" valid ", " ").replace(" after validation", "")
    return "must " + words.partition(" should ")[2].partition(", not ")[0]


def _keys_to(table: object, error: ErrorDetails) -> Iterator[str]:
    """The keys that lead to the error. Lists count from 1; a union's branch is left out."""
    for depth, part in enumerate(error["loc"], 1):
        if isinstance(part, int) and isinstance(table, list) and part < len(table):
            table = table[part]
            yield str(part + 1)
        elif isinstance(table, dict) and part in table:
            table = table[part]
            yield str(part)
        elif error["type"] == "missing" and depth == len(error["loc"]):
            yield str(part)


def _keys_beside(schema: type[Schema], location: tuple[int | str, ...]) -> list[str]:
    for part in location[:-1]:
        if isinstance(part, str) and part in schema.model_fields:
            schema = next(_schemas_in(schema.model_fields[part].annotation), schema)
    return [field.alias or name for name, field in schema.model_fields.items()]


def _schemas_in(annotation: object) -> Iterator[type[Schema]]:
    if isinstance(annotation, type) and issubclass(annotation, Schema):
        yield annotation
    for argument in get_args(annotation):
        yield from _schemas_in(argument)
