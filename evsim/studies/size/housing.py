"""The sizes of all that is in one housing.

Gears come first, group by group, and then the shafts and bearings for their forces. Each changes
the others a little, so the round is repeated until nothing has to grow. Where a wheel runs into a
shaft, or no bearing fits, the gears that can cure it go up one scale.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from evsim.errors import listing
from evsim.gears.hardware.cycloid import Cycloid
from evsim.gears.hardware.skeleton import groups as gathered
from evsim.studies.size import conflicts
from evsim.studies.size.groups.cycloid import CycloidGroup
from evsim.studies.size.groups.group import Group, Pick, Verdict
from evsim.studies.size.groups.involute import InvoluteGroup
from evsim.studies.size.groups.search import Fit, Search, Style
from evsim.studies.size.needs import FIT, Need, NothingFits
from evsim.studies.size.shaft_bearings import with_bearings
from evsim.studies.size.shafts import thin_shafts, with_shafts
from evsim.studies.size.workbench import Sizes, Trial, Workbench, up_to
from evsim.units import MM

# The later ones are for a largest diameter that the first does not keep.
_STYLES = (Style(1.0, slim=False), Style(1.0, slim=True), Style(1.4, slim=True))
_ROUNDS = 40
# For the sake of a shaft's bearing, gears grow to this many times their own size at the most.
_MOST_GROWTH = 2.5
_PATIENCE = 4  # scales in a row that bring no gain; bearings come in steps
# Gears that use less of their strength than this get a note that says why.
_WELL_USED = 0.8


class Placed(NamedTuple):
    """A group's pick, with the sizes that state it. `under` is what rules out a smaller scale."""

    pick: Pick
    sizes: Sizes
    under: Need | None
    verdict: Verdict


class SizedHousing(NamedTuple):
    trial: Trial
    style: Style
    placed: Sequence[Placed]
    warnings: Sequence[str]
    notes: Sequence[str]


def size_housing(
    bench: Workbench, max_diameter: float | None, earlier: SizedHousing | None = None
) -> SizedHousing:
    """An `earlier` answer for nearly the same loads is kept, but for what has to grow."""
    found = []
    for style in [*([earlier.style] if earlier else []), *_STYLES]:
        sized = _Rounds(bench, style, earlier).settled()
        if max_diameter is None or sized.trial.layout.outer_diameter <= max_diameter:
            return sized
        found.append(sized)
        earlier = None
    assert max_diameter is not None
    raise _too_wide(bench, min(found, key=lambda e: e.trial.layout.outer_diameter), max_diameter)


class _Rounds:
    def __init__(self, bench: Workbench, style: Style, earlier: SizedHousing | None) -> None:
        self._bench, self._style, self._groups = bench, style, list(_groups(bench))
        self._placed = dict(enumerate(earlier.placed)) if earlier else {}
        self._floors = dict.fromkeys(range(len(self._groups)), 0)
        self._own_scales: dict[int, float] = {}
        self._conflicts: dict[str, tuple[float, int]] = {}
        self._bare = with_shafts(bench, {}, bent=False).sizes
        self._sizes: Sizes = earlier.trial.sizes if earlier else self._bare

    def settled(self) -> SizedHousing:
        bench, causes = self._bench, dict[int, Need]()
        for _ in range(_ROUNDS):
            before = self._sizes
            for number in self._floors:
                self._place(number, causes.get(number))
            trial = with_shafts(bench, self._sizes)
            if not (conflict := self._first(conflicts.of_gears(bench, trial.hardware))):
                trial, needs = with_bearings(bench, trial.sizes)
                conflict = self._first(conflicts.of_bearings(bench, trial.hardware, needs))
            self._sizes = trial.sizes
            if conflict:
                causes |= self._make_room(*conflict)
            elif self._sizes == before:
                placed = [self._placed[number] for number in self._floors]
                notes = list(_notes(self._groups, placed))
                return SizedHousing(trial, self._style, placed, [*thin_shafts(bench, trial)], notes)
        raise NothingFits("nothing fits: its gears, shafts and bearings outgrow each other.")

    def _place(self, number: int, cause: Need | None) -> None:
        group, old = self._groups[number], self._placed.get(number)
        others = {
            key: value for key, value in self._sizes.items() if not old or key not in old.sizes
        }
        fit, under = None, old and old.under
        if old and old.pick.step >= self._floors[number]:
            # With the implied shifts as they are written, since their rounding could tip it.
            own = group.sizes(old.pick)
            written = {key: value for key, value in self._sizes.items() if key not in own}
            fit = Search(self._bench, group, written, self._style).widened(old.pick)
        if not (fit and fit.passes):
            search = Search(self._bench, group, others, self._style)
            fit, under = search.lightest(self._floors[number])
        if not (fit.passes and fit.trial):
            raise _no_gears(group, fit)
        sizes = {**group.sizes(fit.pick), **group.implied(fit.trial)}
        self._placed[number] = Placed(fit.pick, sizes, under or cause, fit.verdict)
        self._own_scales.setdefault(number, group.scales[fit.pick.step])
        self._sizes = others | sizes

    def _first(self, found: Iterable[conflicts.Conflict]) -> tuple[Need, list[int]] | None:
        """With the groups that are to grow for it. One that also worsens it comes last."""
        for need, eased_by, worsened_by, tight in found:
            most = math.inf if need.failure == FIT else _MOST_GROWTH
            able = [number for number in self._floors if self._can_grow(number, most)]
            meshes = {number: set(self._groups[number].meshes) for number in able}
            easing = [number for number in able if meshes[number] & set(eased_by)]
            growing = [number for number in easing if not meshes[number] & set(worsened_by)]
            if easing or not tight:
                return need, growing or easing
        return None

    def _can_grow(self, number: int, most: float) -> bool:
        larger = self._groups[number].scales[self._placed[number].pick.step + 1 :]
        return bool(larger) and larger[0] <= most * self._own_scales[number]

    def _make_room(self, need: Need, growing: Sequence[int]) -> dict[int, Need]:
        least, vain = self._conflicts.get(need.part, (math.inf, 0))
        least, vain = (need.factor, 0) if need.factor < least else (least, vain + 1)
        if not growing or vain == _PATIENCE:
            raise _no_room(need._replace(factor=least))
        self._conflicts[need.part] = least, vain
        for number in growing:
            self._floors[number] = self._placed[number].pick.step + 1
        gears = {key: value for each in self._placed.values() for key, value in each.sizes.items()}
        self._sizes = {**self._bare, **gears}
        return dict.fromkeys(growing, need)


def _groups(bench: Workbench) -> Iterator[Group]:
    """Meshes are sized together if they are in one set, or between the same two axes of a stage."""
    skeleton, spans = bench.skeleton, dict[object, list[int]]()
    for index, span in enumerate(skeleton.spans):
        if len(span) == 2:
            spans.setdefault((bench.gearbox.stage_of(index).place, span), []).append(index)
    sets = [[index for row in rows for index in row] for rows in skeleton.sets]
    for meshes in gathered(range(len(skeleton.spans)), [*sets, *spans.values()]):
        if isinstance(bench.plain.meshes[meshes[0]], Cycloid):
            yield CycloidGroup(bench, meshes[0])
        else:
            yield InvoluteGroup(bench, meshes)


def _notes(groups: Sequence[Group], placed: Sequence[Placed]) -> Iterator[str]:
    for group, (pick, _, under, verdict) in zip(groups, placed, strict=True):
        if verdict.usage >= _WELL_USED:
            continue
        reason = "no smaller ones have sound proportions"
        if under:
            reason = f"with smaller ones, {under.words()}"
        elif verdict.need.factor > _WELL_USED and verdict.need.failure != FIT:
            reason = f"{verdict.need.part} needs the room"
        elif group.stated:
            reason = f"they keep their stated {' and '.join(group.stated)}"
        elif not pick.step:
            reason = "they are the smallest that evsim chooses"
        yield f"{listing(group.names)} are stronger than the duty needs: {reason}."


def _no_gears(group: Group, fit: Fit) -> NothingFits:
    need = fit.verdict.need
    if group.stated:
        cure = f"Change or leave out the stated {' or '.join(group.stated)}"
        limit = "with the sizes that are stated"
    else:
        cure = group.cure
        limit = "at any size"
    if need.failure == "speed":
        cure = "State its speed_limit_rpm, if a bearing that fast is to be had, or use other teeth"
    return NothingFits(
        f"nothing fits for {listing(group.names)} {limit}: at best, {need.words()}.",
        need.failure,
        f"{cure}.",
    )


def _no_room(need: Need) -> NothingFits:
    cure = "Change or leave out what is stated of that bearing, or try other teeth"
    if need.failure == "speed":
        cure = "State its speed_limit_rpm, if a bearing that fast is to be had, or a thinner shaft"
    elif need.failure == FIT:
        cure = "Try teeth that hold those shafts further apart, or leave out their stated sizes"
    return NothingFits(f"nothing fits: {need.words()}.", need.failure, f"{cure}.")


def _too_wide(bench: Workbench, slimmest: SizedHousing, max_diameter: float) -> NothingFits:
    layout = slimmest.trial.layout
    widest = max(layout.pieces, key=lambda piece: piece.reach)
    own = (
        placed.under
        for group, placed in zip(_groups(bench), slimmest.placed, strict=True)
        if bench.prefix + widest.part in group.names
    )
    smaller = next((f"With smaller gears, {need.words()}. " for need in own if need), "")
    return NothingFits(
        f"nothing fits within a diameter of {max_diameter / MM:g} mm: the slimmest design that "
        f"lasts is {up_to(layout.outer_diameter / MM, 0.1):g} mm across, and its largest part is "
        f"{bench.prefix}{widest.part}.",
        "diameter",
        f"{smaller}Allow more room, or try other teeth.",
    )
