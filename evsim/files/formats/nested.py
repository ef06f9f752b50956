"""Reads the lists of a JSON or YAML file as variables, by their dotted names, as in FASTSim's."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from evsim.errors import EvsimError
from evsim.files.column import Content, as_texts
from evsim.files.formats.book import (
    Book,
    book_of_variables,
    check_sheet_size,
    library,
    refusing_damage,
    unit_variable,
)

_JSON = re.compile(r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[\s*-?[\d.]+\s*,)')
_KEY = re.compile(r'"\w+": ?[\[{"\d]')
_YAML_LIST = re.compile(r"(?m)^[\w -]+:(\s*\n *- \S| +\[ *-?\d)")
_YAML_LINE = re.compile(r" *(- .*|[\w -]+:( .*)?|.*\]|\.\.\.|#.*)")
_DEEPEST = 30
_LONGEST_TITLE = 100_000


def nested_book(text: str) -> Book | None:
    """None of a text that is neither."""
    if _is_json(text):
        form, load = "JSON file", _json
    elif _YAML_LIST.search(text[:5000]) and _is_yaml_to_the_end(text):
        form, load = "YAML file", _yaml
    else:
        return None
    with refusing_damage(form):
        variables = {name or "values": array for name, array in _variables(load(text), "", 0)}
    return book_of_variables(form, variables, "It takes lists of numbers, or a list of records.")


def _is_json(text: str) -> bool:
    """Also where it is damaged; but not where a logger has put some JSON above a table."""
    if not _JSON.match(text):
        return text.rstrip().endswith(("}", "```")) and _KEY.search(text[:5000]) is not None
    with suppress(ValueError, RecursionError):
        start = text.lstrip()[:_LONGEST_TITLE]
        rest = start[json.JSONDecoder().raw_decode(start)[1] :].strip()
        return rest[:1] in "{[,"
    return True


def _is_yaml_to_the_end(text: str) -> bool:
    """Some loggers put YAML above a table."""
    return _YAML_LINE.fullmatch(text.rstrip()[-5000:].rpartition("\n")[2]) is not None


def _json(text: str) -> object:
    with suppress(json.JSONDecodeError):
        if len(lines := text.strip().split("\n")) > 1:
            return [json.loads(line) for line in lines if line.strip()]
    return json.loads(text)


def _yaml(text: str) -> object:
    yaml = library("yaml", "YAML file")
    # This loader builds nothing but text, lists and tables.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    depth = 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if isinstance(event, yaml.AliasEvent) or depth > _DEEPEST:
            raise EvsimError("YAML with aliases or deep nesting is not read. Save it as JSON.")
    return yaml.load(text, loader)


def _variables(value: Any, name: str, depth: int) -> Iterator[tuple[str, Content]]:
    if isinstance(value, dict):
        value = _unwrapped(value)
    if isinstance(value, str):
        yield from unit_variable(name, value).items()
    if depth > _DEEPEST or value in ([], {}):
        return
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        keys = dict.fromkeys(key for record in value for key in record)
        check_sheet_size(len(value), len(keys))
        value = {key: [record.get(key) for record in value] for key in keys}
    if isinstance(value, dict):
        for key, member in value.items():
            own = str(key).replace(".", "_")
            yield from _variables(member, f"{name}.{own}" if name else own, depth + 1)
    elif (array := _array(value if isinstance(value, list) else [value])) is not None:
        if len(array) > 1:
            yield name, array
        elif array.size == 1 and array.dtype.kind == "f":
            yield name, array.squeeze()


def _unwrapped(table: dict[str, Any]) -> Any:
    """Lists as Rust's ndarray and pandas write them."""
    if table.keys() == {"v", "dim", "data"} and len(table["dim"]) == 1:
        return table["data"]
    if {"columns", "data"} <= table.keys():
        return [dict(zip(table["columns"], row, strict=True)) for row in table["data"]]
    if list(table) == [str(number) for number in range(len(table))]:
        return list(table.values())
    return table


def _array(items: list[Any]) -> Content | None:
    with suppress(TypeError, ValueError, OverflowError):
        return np.array(items, float)
    if any(isinstance(item, dict | list) for item in items):
        return None
    return as_texts(["" if item is None else str(item) for item in items])
