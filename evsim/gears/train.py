"""A gear train as data: shafts, meshes and shift elements.

Gears and shafts are rigid and have no inertia; there is no backlash.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from evsim.arguments import accepted
from evsim.errors import EvsimError, suggest

HOUSING = "housing"
ONLY_MODE = "1"
# The solver may have to try both directions of flow in every mesh.
MAX_MESHES = 16
# Far more than profile shift makes up.
_UNLIKE_ORBITS = 1.25


@dataclass(frozen=True)
class Mesh:
    """Two gears, and the carrier that holds their axes.

    `gears` are the shafts that they sit on. An internal gear has negative teeth, as in ISO 21771.
    `efficiency` holds with the carrier at rest; None leaves it to a loss model. `gear_names` name
    the two gears in load spectra; a gear that is in two meshes has the same name in both.
    """

    name: str
    gears: tuple[str, str]
    teeth: tuple[float, float]
    carrier: str = HOUSING
    efficiency: float | None = None
    gear_names: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        with _naming_wrong_kinds(self):
            self._settle()

    def _settle(self) -> None:
        if len(self.gears) != 2 or len(self.teeth) != 2:
            raise EvsimError(f'mesh "{self.name}" needs two gears and two numbers of teeth.')
        object.__setattr__(self, "gears", tuple(self.gears))
        object.__setattr__(self, "teeth", tuple(self.teeth))
        object.__setattr__(self, "gear_names", self.gear_names and tuple(self.gear_names))
        if len(set(self.shafts)) < 3:
            raise EvsimError(
                f'mesh "{self.name}": its two gears and its carrier must be three different '
                f"shafts, not {', '.join(self.shafts)}."
            )
        if 0 in self.teeth or max(self.teeth) < 0:
            raise EvsimError(
                f'mesh "{self.name}": teeth are {list(self.teeth)}. Neither may be 0, '
                "and only one gear can be internal (negative)."
            )
        if self.efficiency is not None and not 0 < self.efficiency <= 1:
            raise EvsimError(
                f'mesh "{self.name}": efficiency must be above 0 and at most 1, '
                f"not {self.efficiency}."
            )

    @property
    def shafts(self) -> tuple[str, str, str]:
        return (*self.gears, self.carrier)


@dataclass(frozen=True)
class Train:
    """Meshes and shift elements between one or two inputs and an output.

    `planets` gives the shafts that are planets, and how many of each. `elements` are clutches; a
    brake is a clutch to "housing". In `one_way`, the first shaft may run ahead of the second, never
    behind it. `modes` lists the elements that hold in each; left out, there is one and none holds.
    `description` is free text, such as where the teeth come from. `hardware` is the table of that
    name in a train file; only physical losses and bearing loads read it.
    """

    inputs: Sequence[str]
    output: str
    meshes: Sequence[Mesh]
    planets: Mapping[str, int] = field(default_factory=dict)
    elements: Mapping[str, Sequence[str]] = field(default_factory=dict)
    one_way: Mapping[str, Sequence[str]] = field(default_factory=dict)
    modes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    name: str = "train"
    description: str = ""
    hardware: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        with _naming_wrong_kinds(self):
            self._settle()

    def _settle(self) -> None:
        self._check_counts()
        self._check_shafts()
        self._check_modes()
        warnings = [*self.warnings, *self._undeclared_planets(), *self._unequal_orbits()]
        settled = {
            "inputs": tuple(self.inputs),
            "meshes": tuple(self.meshes),
            "elements": _as_tuples(self.elements),
            "one_way": _as_tuples(self.one_way),
            "modes": _as_tuples(self.modes) or {ONLY_MODE: ()},
            "warnings": tuple(dict.fromkeys(warnings)),
        }
        for key, value in settled.items():
            object.__setattr__(self, key, value)

    @property
    def terminals(self) -> tuple[str, ...]:
        return (*self.inputs, self.output)

    @property
    def constant_efficiencies(self) -> dict[int, float]:
        """Of the meshes that have one, by their index."""
        return {n: mesh.efficiency for n, mesh in enumerate(self.meshes) if mesh.efficiency}

    @cached_property
    def couplings(self) -> dict[str, tuple[str, str]]:
        """Clutches, brakes and one-way clutches by name."""
        both = {**self.elements, **self.one_way}
        return {name: (shafts[0], shafts[1]) for name, shafts in both.items()}

    @cached_property
    def shafts(self) -> tuple[str, ...]:
        """Every shaft but the housing: inputs, output, then the rest."""
        named = [
            *self.terminals,
            *(shaft for mesh in self.meshes for shaft in mesh.shafts),
            *(shaft for pair in self.couplings.values() for shaft in pair),
        ]
        return tuple(shaft for shaft in dict.fromkeys(named) if shaft != HOUSING)

    def carrier_of(self, shaft: str) -> str:
        """What holds a shaft's bearings: a planet's carrier, else the housing."""
        if shaft not in self.planets:
            return HOUSING
        return next(mesh.carrier for mesh in self.meshes if shaft in mesh.gears)

    def branches(self, mesh: Mesh) -> int:
        """How many alike meshes side by side share this one's load."""
        first, second = mesh.gears
        return max(self.planets.get(first, 1), self.planets.get(second, 1))

    def _undeclared_planets(self) -> list[str]:
        """Meshes that share a planet are one set, so a planet left out splits its set."""
        bare = [
            mesh
            for mesh in self.meshes
            if mesh.carrier != HOUSING and not self.planets.keys() & mesh.gears
        ]
        uses = Counter((shaft, mesh.carrier) for mesh in self.meshes for shaft in mesh.gears)
        shared = {
            shaft: None
            for mesh in bare
            for shaft in mesh.gears
            if shaft != HOUSING and uses[shaft, mesh.carrier] > 1
        }
        if not shared:
            return []
        return [
            f"no planet is declared in the meshes {', '.join(mesh.name for mesh in bare)}, though "
            f"their carrier turns. Is {' or '.join(shared)} one? List it under [planets]: until "
            "then each mesh counts as a set of its own in the `shaft` kind of circulating power."
        ]

    def _unequal_orbits(self) -> list[str]:
        """One gear of a planet has one module, so its meshes with central gears share an orbit."""
        orbits: dict[tuple[str, float], dict[str, float]] = {}
        for mesh in self.meshes:
            planets = [side for side in (0, 1) if mesh.gears[side] in self.planets]
            if len(planets) == 1:
                gear = mesh.gears[planets[0]], mesh.teeth[planets[0]]
                orbits.setdefault(gear, {})[mesh.name] = abs(sum(mesh.teeth))
        return [
            f'the teeth of {" and ".join(meshes)} put planet "{planet}" on unlike orbits. '
            "Has an internal gear lost its minus sign?"
            for (planet, _), meshes in orbits.items()
            if max(meshes.values()) > _UNLIKE_ORBITS * min(meshes.values())
        ]

    def _check_counts(self) -> None:
        if isinstance(self.inputs, str) or len(self.inputs) not in (1, 2):
            raise EvsimError(f"inputs must list one or two shafts, not {self.inputs!r}.")
        if HOUSING in self.terminals or len(set(self.terminals)) < len(self.terminals):
            raise EvsimError(
                "the inputs and the output must be different shafts, and none the housing: "
                f"they are {', '.join(self.terminals)}."
            )
        if len(self.meshes) > MAX_MESHES:
            raise EvsimError(f"the train has {len(self.meshes)} meshes; the limit is {MAX_MESHES}.")
        names = [*(mesh.name for mesh in self.meshes), *self.elements, *self.one_way]
        for name, uses in Counter(names).items():
            if uses > 1:
                raise EvsimError(f'"{name}" names {uses} meshes or elements. Give each its own.')
        for name, shafts in {**self.elements, **self.one_way}.items():
            if len(shafts) != 2 or shafts[0] == shafts[1]:
                raise EvsimError(f'element "{name}" must join two different shafts.')

    def _check_shafts(self) -> None:
        geared = {shaft for mesh in self.meshes for shaft in mesh.shafts} | {HOUSING}
        mentions = [(shaft, "inputs") for shaft in self.inputs] + [(self.output, "output")]
        for name, pair in self.couplings.items():
            mentions += [(shaft, f'element "{name}"') for shaft in pair]
        uses = Counter(shaft for shaft, _ in mentions)
        for shaft, place in mentions:
            if shaft not in geared and uses[shaft] == 1:
                others = sorted((geared | set(uses)) - {shaft})
                raise EvsimError(
                    f'{place}: shaft "{shaft}" is joined to nothing. {suggest(shaft, others)}'
                )
        for planet, count in self.planets.items():
            carriers = sorted({mesh.carrier for mesh in self.meshes if planet in mesh.gears})
            if not carriers or planet == HOUSING:
                gears = sorted({shaft for mesh in self.meshes for shaft in mesh.gears} - {HOUSING})
                raise EvsimError(
                    f'planets: "{planet}" is no gear\'s shaft. {suggest(planet, gears)}'
                )
            if len(carriers) > 1:
                raise EvsimError(
                    f'planet "{planet}" sits on several carriers: {", ".join(carriers)}. '
                    "Is one of them misspelt?"
                )
            if count < 1:
                raise EvsimError(f'planets: there must be at least 1 of "{planet}", not {count}.')

    def _check_modes(self) -> None:
        for mode, holding in self.modes.items():
            for element in holding:
                if element not in self.couplings:
                    raise EvsimError(
                        f'mode "{mode}": "{element}" is no element. '
                        + suggest(element, self.couplings)
                    )


@contextmanager
def _naming_wrong_kinds(made: Mesh | Train) -> Iterator[None]:
    """Searches make trains by the thousand, so fields are held against their types on a fault."""
    try:
        yield
    except (TypeError, AttributeError, KeyError):
        for each in fields(made):
            accepted(getattr(made, each.name), each.type, f"{type(made).__name__}: {each.name}")
        raise


def _as_tuples(table: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(items) for name, items in table.items()}
