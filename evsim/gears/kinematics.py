"""How a train moves in one mode. The constraints are reduced once, in exact fractions."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from evsim.errors import EvsimError, suggest
from evsim.gears.train import HOUSING, Train
from evsim.units import Array, Index, Mask, anywhere

Free = Literal["speed", "torque"]
Pair = tuple[str, str]  # a shaft, and the one that it is seen from
# A linear constraint on speeds: the sum of coefficient times shaft speed is zero.
_Constraint = tuple[tuple[str, float], ...]
# A linkage's constraints and shafts. Alike linkages share all that follows from these alone.
Structure = tuple[tuple[_Constraint, ...], tuple[str, ...]]
_ROUNDING = 1e-12


class Paces(NamedTuple):
    """The speeds of several pairs of shafts, each as a multiple of one of a few."""

    pairs: tuple[Pair, ...]  # those few
    rows: Index  # which of them it is
    multiples: Array  # as a column
    senses: Array  # the signs of those


class Linkage:
    """A train in one mode. Raises EvsimError where the mode is locked or loose.

    Every shaft's speed is a linear blend (`blend`) of the speeds of `drivers`: as many of the
    inputs as the mode has degrees of freedom.
    """

    def __init__(self, train: Train, mode: str) -> None:
        if mode not in train.modes:
            raise EvsimError(f'"{mode}" is no mode of the train. {suggest(mode, train.modes)}')
        self.train = train
        self.mode = mode
        self.holding = [name for name in train.couplings if name in train.modes[mode]]
        constraints = self._constraints()
        order = (*train.shafts[len(train.inputs) :], *reversed(train.inputs))
        self.structure = tuple(constraints.values()), order
        reduced = _reduce(*self.structure)
        self.drivers = reduced.drivers
        self.blend: Mapping[str, tuple[float, ...]] = reduced.blend
        # Meshes and elements that repeat a constraint carry no torque of their own.
        self.loaded = frozenset(list(constraints)[index] for index in reduced.independent)
        self._refuse_faults()
        self.ratios, self.free = self._ratios()

    def turns(self, shaft: str, against: str = HOUSING) -> bool:
        """Whether two shafts can move against each other in this mode."""
        return self.blend[shaft] != self.blend[against]

    def speeds_at_output(self, speed: Array, share: Array | float = 0.0) -> "Speeds":
        """From the output's speed and, where speeds are free, the second input's share of it."""
        shares = (1 - share, share) if self.free == "speed" else (1.0, 1.0)
        inputs = map(self.train.inputs.index, self.drivers)
        return Speeds(self, [speed * (self.ratios[n] * shares[n]) for n in inputs])

    def speeds_from(self, known: Mapping[str, Array]) -> "Speeds":
        """From the speeds of any shafts that fix the motion, in rad/s."""
        for shaft in known:
            if shaft not in self.train.shafts:
                raise EvsimError(f'"{shaft}" is no shaft. {suggest(shaft, self.train.shafts)}')
        freedom = len(self.drivers)
        matrix = np.array([self.blend[shaft] for shaft in known]).reshape(-1, freedom)
        if not known or np.linalg.matrix_rank(matrix) < freedom:
            raise EvsimError(
                f'mode "{self.mode}" needs the speeds of {freedom} independent '
                f"shaft{'s' * (freedom > 1)}, such as {' and '.join(self.drivers)}."
            )
        values = np.array(np.broadcast_arrays(*known.values()), dtype=float)
        drivers = np.linalg.lstsq(matrix, values, rcond=None)[0]
        scale = np.abs(values).max(axis=0)
        if np.any(np.abs(matrix @ drivers - values) > 1e-6 * scale):
            raise EvsimError(
                f'in mode "{self.mode}" the speeds of {", ".join(known)} contradict each other. '
                f"Give only {freedom}."
            )
        for row, shaft in enumerate(self.drivers):
            drivers[row] = known.get(shaft, drivers[row])
        drivers[np.abs(drivers) <= _ROUNDING * scale] = 0.0
        return Speeds(self, list(drivers))

    def _constraints(self) -> dict[str, _Constraint]:
        """Elements come first, so that they take the load where a mesh would repeat them."""
        constraints: dict[str, _Constraint] = {}
        for name in self.holding:
            first, second = self.train.couplings[name]
            constraints[name] = ((first, 1), (second, -1))
        for mesh in self.train.meshes:
            (first, second), (first_teeth, second_teeth) = mesh.gears, mesh.teeth
            constraints[mesh.name] = (
                (first, first_teeth),
                (mesh.carrier, -first_teeth),
                (second, second_teeth),
                (mesh.carrier, -second_teeth),
            )
        return constraints

    def _refuse_faults(self) -> None:
        train = self.train
        held = f" with {', '.join(self.holding)} holding" if self.holding else ""
        if not self.turns(train.output) or not any(map(self.turns, train.inputs)):
            still = [shaft for shaft in train.shafts if not self.turns(shaft)]
            raise EvsimError(f'mode "{self.mode}" is locked{held}: {", ".join(still)} cannot turn.')
        spare = [column for column, shaft in enumerate(self.drivers) if shaft not in train.inputs]
        if spare:
            loose = [shaft for shaft in train.shafts if any(self.blend[shaft][c] for c in spare)]
            raise EvsimError(
                f'mode "{self.mode}" is loose{held}: {", ".join(loose)} can turn while the inputs '
                "stand still. Is a clutch or brake missing, or a shaft misspelt?"
            )
        for mesh in train.meshes:
            if mesh.name not in self.loaded and self.turns(mesh.gears[0], mesh.carrier):
                raise EvsimError(
                    f'in mode "{self.mode}", mesh "{mesh.name}" ({", ".join(mesh.gears)}) doubles '
                    "a path of other meshes, so their torques are not determined. Write the path "
                    "once, and count its shafts under [planets]."
                )

    def _ratios(self) -> tuple[tuple[float, ...], Free | None]:
        """Each input's speed over the output's while it alone drives; 0 where it has no part."""
        output = self.blend[self.train.output]
        acting = [column for column, weight in enumerate(output) if weight]
        if len(acting) == 2:
            weights = dict(zip(self.drivers, output, strict=True))
            return tuple(1 / weights[shaft] for shaft in self.train.inputs), "speed"
        (column,) = acting
        ratios = tuple(self.blend[shaft][column] / output[column] for shaft in self.train.inputs)
        return ratios, "torque" if len(ratios) == 2 and all(ratios) else None


class Speeds:
    """The speeds of a linkage's shafts over many steps, rad/s, each worked out once."""

    def __init__(self, linkage: Linkage, drivers: Sequence[Array]) -> None:
        self.linkage = linkage
        self.steps = len(drivers[0])
        self._drivers = drivers
        self._speeds = {(s, HOUSING): own for s, own in zip(linkage.drivers, drivers, strict=True)}
        # 1 or -1 where a lone driver never stops or reverses, and else 0.
        self._sense = _steady_sign(drivers[0]) if len(drivers) == 1 else 0.0

    def of(self, shaft: str, against: str = HOUSING) -> Array:
        """The speed of `shaft` as seen from `against`."""
        speed = self._speeds.get((shaft, against))
        if speed is None:
            speed = self._speeds[shaft, against] = self._blended(shaft, against)
        return speed

    def sizes(self, paces: Paces) -> Array:
        """The size of the speed of each of the few pairs, as a row."""
        if self._sense > 0:
            return self._drivers[0][None]
        return np.abs(self._of_few(paces))

    def signs(self, paces: Paces) -> Array | float:
        """The same for the sign. It is one number where a lone driver never stops or reverses."""
        return self._sense or np.sign(self._of_few(paces))

    def overrun_allowed(self) -> Mask:
        """Where no open one-way clutch would have to turn the wrong way."""
        allowed = np.ones(self.steps, dtype=bool)
        for name, (first, second) in self.linkage.train.one_way.items():
            if name not in self.linkage.holding:
                allowed &= self.of(first, second) >= 0
        return allowed

    def _of_few(self, paces: Paces) -> Array:
        rows = [self.of(*pair) for pair in paces.pairs]
        return rows[0][None] if len(rows) == 1 else np.array(rows)

    def _blended(self, shaft: str, against: str) -> Array:
        blend, speed = self.linkage.blend, None
        if len(self._drivers) == 1 and (multiple := blend[shaft][0] - blend[against][0]):
            return multiple * self._drivers[0]
        for own, other, driver in zip(blend[shaft], blend[against], self._drivers, strict=True):
            if own == other:
                continue
            term = driver if own - other == 1 else (own - other) * driver
            if speed is None:
                speed = term
            else:
                # Rounding must not give a set that turns as a block a direction of rolling.
                speed = speed + term
                speed[np.abs(speed) <= _ROUNDING * np.abs(term)] = 0.0
        return np.zeros(self.steps) if speed is None else speed


def _steady_sign(speed: Array) -> float:
    if not anywhere(speed <= 0.0):
        return 1.0
    return 0.0 if anywhere(speed >= 0.0) else -1.0


def turns(structure: Structure, shaft: str, against: str) -> bool:
    blend = _reduce(*structure).blend
    return blend[shaft] != blend[against]


@lru_cache(maxsize=1024)
def paces_of(structure: Structure, pairs: tuple[Pair, ...]) -> Paces:
    drivers, blend, _ = _reduce(*structure)
    # By the proportion in which the drivers move it: its row, a pair, and how fast that is.
    few: dict[float, tuple[int, Pair, float]] = {}
    if len(drivers) == 1:
        few[1.0] = 0, (drivers[0], HOUSING), 1.0
    rows, multiples = [], []
    for shaft, against in pairs:
        first, last = (blend[shaft][n] - blend[against][n] for n in (0, -1))
        at_rest = 1.0 if len(drivers) == 1 else -math.inf
        proportion = round(last / first, 12) if first else math.inf if last else at_rest
        row, _, size = few.setdefault(proportion, (len(few), (shaft, against), first or last))
        rows.append(row)
        multiples.append([(first or last) / (size or 1)])
    return Paces(
        tuple(pair for _, pair, _ in few.values()),
        np.array(rows),
        np.array(multiples),
        np.sign(multiples),
    )


class _Reduced(NamedTuple):
    drivers: tuple[str, ...]
    blend: dict[str, tuple[float, ...]]
    independent: tuple[int, ...]


@lru_cache(maxsize=512)
def _reduce(constraints: tuple[_Constraint, ...], shafts: tuple[str, ...]) -> _Reduced:
    """Gauss-Jordan elimination. Shafts late in `shafts` are the first to be left as drivers."""
    solved: dict[str, dict[str, Fraction]] = {}
    independent = []
    for index, constraint in enumerate(constraints):
        row: dict[str, Fraction] = {}
        for shaft, weight in constraint:
            if shaft != HOUSING:
                _add(row, solved.get(shaft, {shaft: Fraction(1)}), Fraction(weight))
        if not row:
            continue
        independent.append(index)
        pivot = min(row, key=shafts.index)
        divisor = -row.pop(pivot)
        row = {shaft: weight / divisor for shaft, weight in row.items()}
        for other in solved.values():
            _add(other, row, other.pop(pivot, Fraction(0)))
        solved[pivot] = row
    drivers = tuple(shaft for shaft in reversed(shafts) if shaft not in solved)
    blend = {
        shaft: tuple(float(solved.get(shaft, {shaft: 1}).get(driver, 0)) for driver in drivers)
        for shaft in (*shafts, HOUSING)
    }
    return _Reduced(drivers, blend, tuple(independent))


def _add(row: dict[str, Fraction], other: Mapping[str, Fraction], factor: Fraction) -> None:
    for shaft, weight in other.items():
        row[shaft] = row.get(shaft, 0) + factor * weight
        if not row[shaft]:
            del row[shaft]
