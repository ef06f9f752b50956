"""The benchmarks take too long to be run here, but they must keep up with the names they use."""

import ast
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

# The peer is a program for FASTSim, and uses nothing of evsim.
SCRIPTS = [
    path
    for path in sorted((Path(__file__).parents[1] / "benchmarks").glob("*.py"))
    if path.stem != "fastsim_peer"
]


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_benchmark_finds_the_names_that_it_takes_from_a_module(script):
    if script.stem.startswith("choose"):
        pytest.importorskip("resource", reason="Windows lacks it")
    names = vars(import_module(f"benchmarks.{script.stem}"))
    missing = [
        ast.unparse(node)
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute)
        and isinstance(node.value, ast.Name)
        and isinstance(module := names.get(node.value.id), ModuleType)
        and module.__name__.startswith(("evsim", "tests", "benchmarks"))
        and not hasattr(module, node.attr)
    ]
    assert missing == []
