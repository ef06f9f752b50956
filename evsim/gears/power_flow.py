"""Where power flows in a train, seen from the housing, and how much of it goes round in loops.

There are two graphs. The kind "shaft" joins shafts to gear sets (meshes that share planets), and
the kind "mesh" joins shafts and planets to single meshes. Shafts under a closed clutch are one
node. Drags take power from a node and are no edges. Circulation is neither a loss nor a load.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from evsim.gears.kinematics import Linkage
from evsim.gears.loops import WidestLoop, between_loops, find_loops
from evsim.gears.statics import TrainState
from evsim.units import Array, anywhere

KINDS = ("shaft", "mesh")
MESH_KIND_CAVEAT = (
    "Circulating power is neither a loss nor a load. The mesh kind also counts loops through "
    "planets, and can be large in a set that turns as a block and loses nothing."
)
_ROUNDING = 1e-10
_CARRIER = 2  # its place in a mesh's `shafts`


class Node(NamedTuple):
    """`members` are the shafts or the meshes that the node stands for."""

    kind: Literal["shaft", "planet", "set", "mesh"]
    members: tuple[str, ...]


@dataclass(frozen=True)
class Flow:
    source: str
    target: str
    power_w: float


@dataclass(frozen=True)
class Loop:
    """`nodes` are in the order of flow; the last feeds the first."""

    nodes: tuple[str, ...]
    power_w: float


@dataclass(frozen=True)
class PowerFlow:
    """One graph at one point. Nodes go by their labels, and the largest loop comes first."""

    nodes: dict[str, Node]
    flows: tuple[Flow, ...]
    loops: tuple[Loop, ...]


def circulation(state: TrainState) -> dict[str, Array]:
    """The circulating power of both kinds at each step, W."""
    graphs = _graphs(state.speeds.linkage)
    return {kind: _circulating(graph, state) for kind, graph in graphs.items()}


def power_flow(state: TrainState, kind: str, step: int = 0) -> PowerFlow:
    graph = _graphs(state.speeds.linkage)[kind]
    powers = [float(power[step]) for power in _powers(graph.edges, state)]
    noise = _ROUNDING * max(map(abs, powers), default=0.0)
    labels = _labels(graph.nodes, [mesh.name for mesh in state.speeds.linkage.train.meshes])
    flows = [
        (labels[edge.shaft], labels[edge.gears], power)
        if power > 0
        else (labels[edge.gears], labels[edge.shaft], -power)
        for edge, power in zip(graph.edges, powers, strict=True)
        if abs(power) > noise
    ]
    order = list(labels.values())
    return PowerFlow(
        {label: node for node, label in labels.items()},
        tuple(Flow(*flow) for flow in flows),
        tuple(Loop(_from_first(nodes, order), power) for nodes, power in find_loops(flows)),
    )


class _Edge(NamedTuple):
    shaft: Node
    gears: Node
    ends: list[tuple[int, int]]  # a mesh's index, and a place in its `shafts`


class _Gate(NamedTuple):
    """A gear node through which all loops pass, by its two edges that lie on them."""

    edges: list[_Edge]
    # Of the product of their torques, where it is one external mesh. Otherwise 0: it may change.
    sign: int


class _Graph(NamedTuple):
    nodes: list[Node]
    edges: list[_Edge]
    widest: WidestLoop
    gates: list[_Gate]


class _Structure(NamedTuple):
    meshes: tuple[tuple[str, tuple[str, str, str]], ...]
    external: tuple[bool, ...]  # for each of those
    shafts: tuple[str, ...]  # those that turn
    terminals: tuple[str, ...]
    planets: tuple[str, ...]
    closed: tuple[tuple[str, str], ...]


def _circulating(graph: _Graph, state: TrainState) -> Array:
    if graph.widest.needed and all(_passes(gate, state) for gate in graph.gates):
        edges = [graph.edges[index] for index in graph.widest.needed]
        return graph.widest(_powers(edges, state), state.speeds.steps)
    return np.zeros(state.speeds.steps)


def _passes(gate: _Gate, state: TrainState) -> bool:
    """Whether power ever enters by one of the two edges and leaves by the other."""
    linkage = state.speeds.linkage
    if gate.sign and len(linkage.drivers) == 1:
        one, other = (linkage.blend[edge.shaft.members[0]][0] for edge in gate.edges)
        return gate.sign * one * other < 0
    first, second = _powers(gate.edges, state)
    return anywhere(first * second < 0.0)


def _powers(edges: Sequence[_Edge], state: TrainState) -> list[Array]:
    torques = {n: state.gear_torques(n) for n in {n for edge in edges for n, _ in edge.ends}}
    return [_power(edge, state, [torques[n][at] for n, at in edge.ends]) for edge in edges]


def _power(edge: _Edge, state: TrainState, torques: Sequence[Array]) -> Array:
    """From the shaft into the gears."""
    return sum(torques[1:], torques[0]) * state.speeds.of(edge.shaft.members[0])


def _graphs(linkage: Linkage) -> dict[str, _Graph]:
    train = linkage.train
    return _graphs_of(
        _Structure(
            tuple([(mesh.name, mesh.shafts) for mesh in train.meshes]),
            tuple([mesh.teeth[0] * mesh.teeth[1] > 0 for mesh in train.meshes]),
            tuple(filter(linkage.turns, train.shafts)),
            train.terminals,
            tuple(train.planets),
            tuple([train.couplings[name] for name in linkage.holding]),
        )
    )


@lru_cache(maxsize=512)
def _graphs_of(structure: _Structure) -> dict[str, _Graph]:
    planets = set(structure.planets)
    shafts = [
        Node("planet" if planets.issuperset(group) else "shaft", group)
        for group in _groups(structure.shafts, structure.closed)
    ]
    names = [name for name, _ in structure.meshes]
    sharing = [[name for name, on in structure.meshes if planet in on[:2]] for planet in planets]
    sets = [Node("set", group) for group in _groups(names, sharing)]
    carriers = (on[2] for _, on in structure.meshes)
    inside = {Node("planet", (each,)) for each in planets.difference(structure.terminals, carriers)}
    return {
        "shaft": _graph(structure, [node for node in shafts if node not in inside], sets),
        "mesh": _graph(structure, shafts, [Node("mesh", (name,)) for name in names]),
    }


def _graph(structure: _Structure, shafts: Sequence[Node], gears: Sequence[Node]) -> _Graph:
    shaft_node = {shaft: node for node in shafts for shaft in node.members}
    gear_node = {mesh: node for node in gears for mesh in node.members}
    ends: dict[tuple[Node, Node], list[tuple[int, int]]] = {}
    for index, (name, on) in enumerate(structure.meshes):
        for place, shaft in enumerate(on):
            if shaft in shaft_node:
                ends.setdefault((shaft_node[shaft], gear_node[name]), []).append((index, place))
    edges = [_Edge(*pair, each) for pair, each in ends.items()]
    widest = WidestLoop(list(ends))
    looping = [edges[index] for index in widest.needed]
    gates = [
        _Gate(own, _sign_of_torques(own, structure))
        for node in gears
        if len(own := [edge for edge in looping if edge.gears == node]) == 2
        and not between_loops([edge[:2] for edge in looping if edge.gears != node])
    ]
    return _Graph([*shafts, *gears], edges, widest, gates)


def _sign_of_torques(edges: Sequence[_Edge], structure: _Structure) -> int:
    """Both gears of an external mesh bear torque of one sign, and its carrier that of the other."""
    ends = [end for edge in edges for end in edge.ends]
    if len(ends) != 2 or ends[0][0] != ends[1][0] or not structure.external[ends[0][0]]:
        return 0
    return -1 if _CARRIER in (ends[0][1], ends[1][1]) else 1


def _groups(names: Sequence[str], ties: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
    """`names`, gathered into groups that `ties` hold together."""
    group_of = {name: {name} for name in names}
    for tie in ties:
        joined = set().union(*(group_of.get(name, ()) for name in tie))
        group_of |= dict.fromkeys(joined, joined)
    groups = (tuple(other for other in names if other in group_of[name]) for name in names)
    return list(dict.fromkeys(groups))


def _labels(nodes: Sequence[Node], meshes: Sequence[str]) -> dict[Node, str]:
    labels: dict[Node, str] = {}
    for node in nodes:
        label = "+".join(node.members)
        if node.kind in ("set", "mesh"):
            label = _gears_label(node.members, meshes)
        while label in labels.values():
            label += "'"
        labels[node] = label
    return labels


def _gears_label(members: Sequence[str], meshes: Sequence[str]) -> str:
    """A set goes by the prefix that only its meshes have, or else by listing them."""
    prefix = members[0].rsplit("-", 2)[0]
    alike = tuple(name for name in meshes if name.count("-") > 1 and name.startswith(f"{prefix}-"))
    return f"[{prefix if len(members) > 1 and alike == members else ', '.join(members)}]"


def _from_first(loop: Sequence[str], order: Sequence[str]) -> tuple[str, ...]:
    start = loop.index(min(loop, key=order.index))
    return (*loop[start:], *loop[:start])
