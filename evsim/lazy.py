"""Public names that are imported when first used, so that a command starts quickly."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module


def lazy_names(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """`__getattr__` and `__dir__` for `package`. `homes` gives the module that holds each name."""

    def find(name: str) -> object:
        if name not in homes:
            offered = ", ".join(sorted(homes))
            raise AttributeError(f"module '{package}' has no attribute '{name}'. It has {offered}.")
        found = getattr(import_module(f"{package}.{homes[name]}"), name)
        setattr(sys.modules[package], name, found)
        return found

    def names() -> list[str]:
        return [*homes, *(name for name in vars(import_module(package)) if name.startswith("__"))]

    return find, names
