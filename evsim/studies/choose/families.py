"""The families of reducers, and the members of each that the search may try."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from evsim.errors import EvsimError, UnknownKeyError, suggest
from evsim.reducers.plugins import installed_plugins
from evsim.reducers.protocol import Context
from evsim.reducers.registry import read_reducer
from evsim.studies.design.teeth.search import FAMILIES, Teeth, find_teeth, teeth_across
from evsim.studies.design.teeth.stages import PLANETS
from evsim.vehicle.settings import with_settings

DIRECT, TWO_SPEED = "direct", "two-speed"
BUILT_IN = (DIRECT, *FAMILIES)
CYCLOID_CONSTRUCTION = "needles"
RATIOS = (1.0, 130.0)

_STEPS = {"dual-input": (1.8, 4.0), "two-speed": (1.3, 2.6)}
_MOST_LAYOUTS = 24
_REACH = 1.3
_BESIDE = (0.82, 0.88, 0.94, 1.06, 1.13, 1.2)
_TEETH = (17, 19, 22, 25, 29, 34, 40, 47)
_ANY_MOTOR = Context((100.0,), (1000.0,))


class Member(NamedTuple):
    """`reducer` is the value of that key in a vehicle file. `ratios` start with the lowest gear."""

    reducer: Any
    ratios: tuple[float, ...]
    layout: str = ""

    @property
    def ratio(self) -> float:
        return self.ratios[-1]

    @property
    def build(self) -> tuple[str, int]:
        return self.layout, max(_counts(self.reducer, ("planets",)), default=0)

    @property
    def driving_teeth(self) -> tuple[int, int]:
        """Of the gear that drives the first mesh, and of that which drives the last stage."""
        counts = list(_counts(self.reducer, ("pinion", "sun"))) or [1]
        is_stepped = isinstance(self.reducer, dict) and self.reducer["type"] == "stepped-planetary"
        return counts[0], self.reducer["planet"][1] if is_stepped else counts[-1]


def _counts(value: object, keys: Sequence[str]) -> Iterator[int]:
    """The whole numbers at these keys, however deep in a reducer's tables."""
    pairs = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    for key, item in pairs:
        yield from [item] if key in keys and isinstance(item, int) else _counts(item, keys)


@dataclass(frozen=True)
class Family:
    """Built in, or with the `members` that a plug-in lists. `keys` go into every reducer."""

    name: str
    keys: Mapping[str, Any] = field(default_factory=dict)
    members: Sequence[Member] | None = None

    @property
    def has_two_gears(self) -> bool:
        return self.name in _STEPS

    def across(self, low: float, high: float, spacing: float) -> list[Member]:
        """A few of unlike build in each stretch of ratios, which is `spacing` wide."""
        if self.members is not None:
            return _thinned([m for m in self.members if low <= m.ratio <= high], spacing)
        each, step = 3 if self.has_two_gears else 1, _STEPS.get(self.name)
        found = teeth_across(self.name, low, high, spacing=spacing, each=each, step=step)
        return list(map(self._member, found))

    def near(self, member: Member) -> list[Member]:
        """Ratios round this one's more finely, with other splits, steps and layouts."""
        low, high = member.ratio / _REACH, member.ratio * _REACH
        if self.members is not None:
            return [m for m in self.members if low <= m.ratio <= high]
        step = _STEPS.get(self.name)
        spacing = 0.03 if self.name == "cycloidal" else 0.1
        found = teeth_across(
            self.name, low, high, spacing=spacing, each=6 if step else 3, step=step
        )
        return list(map(self._member, found))

    def layouts(self, member: Member) -> list[Member]:
        """Of a two-speed box: the best teeth of every layout, with about this top gear."""
        if self.name != TWO_SPEED:
            return []
        step = _STEPS[self.name]
        found = find_teeth(self.name, member.ratio, limit=_MOST_LAYOUTS, tolerance=0.1, step=step)
        firsts = {each.layout: each for each in reversed(found.best)}
        return list(map(self._member, reversed(firsts.values())))

    def finer(self, member: Member) -> list[Member]:
        """With about this ratio, and fewer or more teeth. More teeth slide less, and weigh more."""
        if self.members is not None or self.name == "cycloidal":
            return []
        if self.has_two_gears:
            return [m for last in _TEETH[::2] for m in self._like(member, member.ratio, None, last)]
        pairs = [(first, first) for first in _TEETH]
        if self.name.startswith(("two", "stepped")):
            pairs += [
                *zip(_TEETH[2:], _TEETH, strict=False),
                *zip(_TEETH, _TEETH[2:], strict=False),
            ]
        return [m for pair in pairs for m in self._like(member, member.ratio, *pair)]

    def beside(self, member: Member) -> list[Member]:
        """With teeth as fine as this one's: at the ratios next to it, and with four planets."""
        if self.members is not None or self.name == "cycloidal":
            return []
        first, last = member.driving_teeth
        ratios = (member.ratio * factor for factor in _BESIDE)
        found = [m for ratio in ratios for m in self._like(member, ratio, first, last)]
        if "helical" not in self.name:
            found += self._like(member, member.ratio, first, last, planets=4)
        return found

    def next_to(self, member: Member) -> list[Member]:
        """With teeth as fine as this one's, in steps of 1 % of the ratio."""
        if self.members is not None or self.name == "cycloidal":
            return []
        ratios = (member.ratio * (1 + percent / 100) for percent in range(-6, 7))
        return [m for ratio in ratios for m in self._like(member, ratio, *member.driving_teeth)]

    def _like(
        self, member: Member, ratio: float, first: int | None, last: int, planets: int = PLANETS
    ) -> list[Member]:
        """The best teeth with this one's layout and step, near a ratio and these teeth."""
        step = member.ratios[0] / member.ratio if member.ratios[1:] else None
        found = find_teeth(
            self.name,
            ratio,
            limit=30 if step else 1,
            tolerance=0.03,
            planets=planets,
            step=step,
            driving_teeth=None if step or not first else (first, first + 1),
            last_teeth=last,
        )
        return [self._member(each) for each in found.best if each.layout == member.layout][:1]

    def _member(self, teeth: Teeth) -> Member:
        stages = teeth.reducer if isinstance(teeth.reducer, list) else [teeth.reducer]
        own = {"construction": CYCLOID_CONSTRUCTION} if self.name == "cycloidal" else {}
        first = with_settings(stages[0], {**own, "mass_kg": "estimate", **self.keys})
        return Member([first, *stages[1:]] if stages[1:] else first, teeth.ratios, teeth.layout)


def _thinned(members: Sequence[Member], spacing: float) -> list[Member]:
    stretches: dict[int, list[Member]] = {}
    for member in members:
        stretches.setdefault(int(math.log(member.ratio) / math.log1p(spacing)), []).append(member)
    return [each[len(each) // 2] for _, each in sorted(stretches.items())]


def families_named(
    names: Sequence[str], keys: Mapping[str, Any], folder: Path
) -> tuple[list[Family], dict[str, str]]:
    """Without names, all built-in ones and every plug-in that says what may vary.

    Each gets those of `keys` that its type has. The plug-ins that fail come with their fault.
    """
    plugins = {name: each for name, each in installed_plugins().items() if name not in BUILT_IN}
    for name in names:
        if name not in BUILT_IN and name not in plugins:
            known = [*BUILT_IN, *plugins]
            raise EvsimError(f'"{name}" is no family of reducers. {suggest(name, known)}')
    families, faults = [], {}
    for name in dict.fromkeys(names or [*BUILT_IN, *plugins]):
        if name == DIRECT:
            families.append(Family(name, members=[Member({"type": DIRECT}, (1.0,))]))
        elif name in BUILT_IN:
            families.append(Family(name, _known_keys(name, keys)))
        else:
            try:
                if members := list(_of_plugin(name, plugins[name].variations(), folder)):
                    families.append(Family(name, members=members))
                elif names:
                    faults[name] = "its plug-in does not say what may vary"
            except EvsimError as error:
                faults[name] = str(error).removesuffix(".")
    for key in keys.keys() - {key for family in families for key in family.keys}:
        raise EvsimError(f"drive.reducer.{key} is not a key of any family that is searched.")
    return families, faults


def _known_keys(name: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    known = {}
    for key, value in keys.items():
        sample, *_ = Family(name, {key: value}).across(5, 10, 1)
        with suppress(UnknownKeyError):
            read_reducer(sample.reducer, _ANY_MOTOR, "drive.reducer")
            known[key] = value
    return known


def _of_plugin(name: str, tables: Sequence[dict[str, Any]], folder: Path) -> Iterator[Member]:
    """A plug-in may refuse some combinations, but not all."""
    context, faults = Context(_ANY_MOTOR.peak_torques, _ANY_MOTOR.max_speeds, folder), []
    for table in tables:
        try:
            modes = read_reducer({"type": name, **table}, context, "reducer").modes
        except EvsimError as error:
            faults.append(error)
            continue
        ratios = {float(abs(mode.ratios[0] or mode.ratios[-1])) for mode in modes}
        yield Member({"type": name, **table}, tuple(sorted(ratios, reverse=True)))
    if faults and len(faults) == len(tables):
        raise faults[0]
