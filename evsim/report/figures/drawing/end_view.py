"""A reducer seen along its axes, with every tooth. Sets that would hide each other stand apart."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from evsim.arguments import public
from evsim.gears.hardware.layout import Piece
from evsim.gears.hardware.layout.casing import Step
from evsim.report.figures.drawing.exhibit import HOUSING_STYLE, Drawn, Exhibit, exhibit, verdict
from evsim.report.figures.drawing.regions import Box
from evsim.report.figures.drawing.section import nothing_to_draw
from evsim.report.figures.drawing.sheet import (
    CHAIN,
    FONT,
    LINE,
    OIL,
    THIN,
    Sheet,
    circle,
    sheet,
    text_width,
)
from evsim.report.figures.drawing.teeth import disc_outline, gear_outline, meshing_angles
from evsim.report.figures.style import GREY, WIDTH, escaped, shortened
from evsim.units import MM

# In inches.
_ROOM, _TALLEST, _SIDE, _ABOVE = WIDTH - 0.1, 3.6, 0.45, 0.12
_ROLLING = 0.5  # of a bearing's height
_SEE_THROUGH = 0.8


@public
def plot_end_view(source: Drawn, ax: Axes | None = None, *, housing: int = 1) -> Axes:
    """The gears or discs of a vehicle's reducer, or of a rating, along their axes and to scale."""
    return draw_end_view(exhibit(source, housing), ax)


def draw_end_view(shown: Exhibit | None, ax: Axes | None = None) -> Axes:
    if shown is None:
        return nothing_to_draw(ax)
    views = [_View(shown, sets) for sets in _seen_together(shown)]
    across = 3 if len(views) % 3 == 0 and shown.is_coaxial else min(len(views), 2)
    width, height = (max(getattr(v.bounds, size) for v in views) for size in ("width", "height"))
    inch = max(width / (_ROOM / across - 2 * _SIDE), height / _TALLEST, 25.4 / 1.5)
    rows = [views[start : start + across] for start in range(0, len(views), across)]
    heights = [
        _ABOVE + height / inch + 0.4 + LINE * max(len(view.notes) for view in row) for row in rows
    ]
    with sheet(ax, inch, 0j, sum(heights) + 0.2) as page:
        for number, row in enumerate(rows):
            for column, view in enumerate(row):
                down = sum(heights[:number]) + _ABOVE + height / inch / 2
                middle = inch * complex((column + 0.5) * _ROOM / across, -down)
                view.draw(page, middle)
                for line, (note, weight) in enumerate(view.notes):
                    at = middle - 1j * (height / 2 + (0.36 + line * LINE) * inch)
                    text = shortened(note, int(_ROOM / across / text_width("n") * 1.1))
                    page.text(at, escaped(text), FONT - 0.5, weight=weight)
        page.scale_bar(inch * complex(0.02, -sum(heights) - 0.1))
    return page.ax


def _seen_together(shown: Exhibit) -> list[list[int]]:
    """Two pairs on parallel shafts share a view. Planets, discs and rings would hide more."""
    skeleton, gears, views = shown.skeleton, shown.hardware.gears, list[list[int]]()
    open_to_pairs, taken = False, set[frozenset[str]]()
    for number, rows in enumerate(skeleton.sets):
        meshes = [index for row in rows for index in row]
        own = [gears.get(name) for index in meshes for name in skeleton.pairs[index]]
        plain = all(gear and not gear.is_ring and not gear.orbit_radius for gear in own)
        spans = {skeleton.spans[index] for index in meshes}
        if not (plain and open_to_pairs) or spans & taken:
            views.append([])
            taken = set()
        views[-1].append(number)
        open_to_pairs, taken = plain, taken | spans
    return views


class _View:
    def __init__(self, shown: Exhibit, sets: Sequence[int]) -> None:
        self._shown, skeleton, casing = shown, shown.skeleton, shown.layout.casing
        self._turn = 1j if shown.is_coaxial else 1
        meshes = [index for number in sets for row in skeleton.sets[number] for index in row]
        self._pairs = [skeleton.pairs[index] for index in meshes]
        names = dict.fromkeys(name for pair in self._pairs for name in pair)
        pieces = shown.layout.pieces
        self._toothed = [p for name in names for p in pieces if p.part == name and p.teeth]
        planes = {piece.along.middle for piece in self._toothed}
        centres = {piece.centre for piece in self._toothed}
        self._cut = [
            piece
            for piece in pieces
            if piece.centre in centres
            and any(piece.along.start < z < piece.along.end for z in planes)
        ]
        steps = [s for s in casing.steps if any(s.along.start <= z <= s.along.end for z in planes)]
        self._step = Step(steps[0].along, tuple(c for step in steps for c in step.circles))
        # The joint's flanges are seen from this plane, wherever its own wall does not hide them.
        flanges = tuple((at, r + casing.joint.height) for at, r in casing.joint.step.circles)
        self._rim = Step(casing.joint.along, self._step.circles + flanges)
        self._origin = 0j
        outside = self._outline(self._rim, casing.wall)
        x, y = outside.real, outside.imag
        self.bounds = Box(x.min(), x.max(), y.min(), y.max())
        telling = {
            p.part: p for p in reversed([*self._toothed, *self._cut]) if p.teeth or p.copies > 1
        }
        self.notes = [line for name in names for line in self._notes(telling[name])]

    def _notes(self, piece: Piece) -> list[tuple[str, str]]:
        """Lines, each with the weight of its letters."""
        text, gear = self._shown.size(piece), self._shown.hardware.gears.get(piece.part)
        if gear:
            text = f"{text.partition(', m')[0]}, d {2 * gear.pitch_radius / MM:.1f}"
        text, check = f"{shortened(piece.part, 22)}: {text}", self._shown.check(piece.part)
        if check and not check.passes:
            return [(text, "bold"), (verdict(check), "bold")]
        return [(text, "normal")]

    def _at(self, points: Any) -> Any:
        return self._origin + self._turn * points / MM

    def _outline(self, step: Step, margin: float) -> Any:
        return self._at(step.outline(margin) @ [1, 1j])

    def _ring(self, axis: complex, inner: float, outer: float) -> list[Any]:
        points = int(np.clip(2500 * outer, 20, 96))
        loops = [circle(axis, outer, points), circle(axis, inner, points)[::-1]]
        return [self._at(loop) for loop in loops[: 1 + (inner > 0)]]

    def draw(self, page: Sheet, middle: complex) -> None:
        self._origin = middle - self.bounds.middle
        bounds, inside = self.bounds.moved(self._origin), self._outline(self._step, 0)
        self._draw_housing(page, inside)
        self._draw_gears(page)
        for disc in reversed([piece for piece in self._toothed if piece.kind == "discs"]):
            self._draw_disc(page, disc)
        first = min(self._toothed, key=lambda piece: piece.along).along.middle
        for piece in sorted(self._cut, key=lambda each: (bool(each.offset), -each.outer_radius)):
            hidden = piece.copies == 1 and piece.offset and piece.along.start > first
            if not (piece.kind in ("gears", "discs") or hidden):
                self._draw_plain(page, piece)
        self._draw_oil(page, inside, bounds)
        self._draw_lines(page, bounds)

    def _draw_housing(self, page: Sheet, inside: Any) -> None:
        wall, joint = self._shown.layout.casing.wall, self._shown.layout.casing.joint
        outside = self._outline(self._step, wall)
        page.shape([self._outline(self._rim, wall), inside[::-1]], THIN, facecolor="white")
        page.shape([outside, inside[::-1]], **HOUSING_STYLE)
        line = self._outline(joint.step, wall + joint.height / 2)
        line = np.append(line, line[0])
        way = np.cumsum(np.abs(np.diff(line, prepend=line[0])))
        places = np.interp(np.arange(0.5, joint.bolts) * way[-1] / joint.bolts, way, line)
        hiding = Path(np.column_stack([outside.real, outside.imag]))
        bolts = [at for at in places if not hiding.contains_point((at.real, at.imag))]
        heads = [circle(at, 0.8 * joint.bolt_diameter / MM, 6) for at in bolts]
        page.shape(heads, THIN, facecolor="white")

    def _draw_gears(self, page: Sheet) -> None:
        gears = self._shown.hardware.gears
        pieces = [piece for piece in self._toothed if piece.kind == "gears"]
        pairs = [pair for pair in self._pairs if pair[0] in gears]
        angles = meshing_angles(gears, {piece.part: piece.axes for piece in pieces}, pairs)
        layered = len({piece.along.middle for piece in pieces}) > 1
        for piece in sorted(pieces, key=lambda each: (each.teeth > 0, -each.outer_radius)):
            gear, style = gears[piece.part], self._shown.style(piece)
            style = style | {"facecolor": (style["facecolor"], _SEE_THROUGH if layered else 1)}
            for number, axis in enumerate(piece.axes):
                turned = gear_outline(gear) * np.exp(1j * angles[piece.part, number])
                teeth, body = self._at(axis + turned), self._at(circle(axis, gear.body_radius, 96))
                page.shape([body, teeth[::-1]] if gear.is_ring else [teeth], THIN, **style)
                if not gear.is_ring and gear.body_radius:
                    page.shape([body], THIN, facecolor=("white", 0.5))

    def _draw_disc(self, page: Sheet, piece: Piece) -> None:
        """Those behind the first are pale."""
        cycloid, style = self._shown.cycloid(piece.part), self._shown.style(piece)
        pins = np.exp(1j * np.linspace(0, math.tau, cycloid.output_rollers, endpoint=False))
        radius = cycloid.output_roller_radius + cycloid.eccentricity
        holes = [circle(piece.offset + cycloid.output_radius * at, radius, 32)[::-1] for at in pins]
        loops = [piece.centre + each for each in (disc_outline(cycloid, piece.offset), *holes)]
        if any(p.part == piece.part and p.along < piece.along for p in self._toothed):
            style = {"facecolor": (style["facecolor"], 0.35)}
        page.shape([self._at(loop) for loop in loops], THIN, **style)

    def _draw_plain(self, page: Sheet, piece: Piece) -> None:
        inner, outer, style = piece.inner_radius, piece.outer_radius, self._shown.style(piece)
        page.shape(
            [loop for at in piece.axes for loop in self._ring(at, inner, outer)], THIN, **style
        )
        if piece.kind == "bearings":
            bearing = self._shown.hardware.bearings[piece.part.removesuffix("-bearing")]
            radius = (outer - inner) / 2 * (1 if bearing.kind == "needle" else _ROLLING)
            mean = (inner + outer) / 2
            ring = circle(0, mean, min(int(2.2 * mean / radius), 40))[1:]
            rollers = [circle(axis + at, radius, 10) for axis in piece.axes for at in ring]
            page.shape([self._at(each) for each in rollers], THIN / 2, facecolor="white")

    def _draw_oil(self, page: Sheet, inside: Any, bounds: Box) -> None:
        surface = self._origin.imag - self._shown.hardware.oil.level / MM
        if surface <= inside.imag.min():
            return
        wet = []
        for one, other in pairwise([*inside, inside[0]]):
            wet += [one] * bool(one.imag < surface)
            if (one.imag < surface) != (other.imag < surface):
                wet.append(one + (other - one) * (surface - one.imag) / (other - one).imag)
        page.shape([wet], 0, facecolor=(OIL, 0.3))
        start, end = min(np.real(wet)), bounds.right - 0.12 * bounds.width
        end = max(end, max(np.real(wet))) + 0.25 * page.inch
        page.lines([[complex(start, surface), complex(end, surface)]], 2 * THIN, OIL)
        page.text(
            complex(end + 0.03 * page.inch, surface), "oil", FONT - 0.5, ha="left", color=GREY
        )

    def _draw_lines(self, page: Sheet, bounds: Box) -> None:
        """Pitch circles, centre lines and the housing's size."""
        gears, runout = self._shown.hardware.gears, 0.06 * page.inch
        lines, reaches = [], dict[complex, float]()
        for piece in self._toothed:
            reaches[piece.centre] = max(reaches.get(piece.centre, 0.0), piece.reach / MM + runout)
            if gear := gears.get(piece.part):
                lines += [self._at(circle(axis, gear.pitch_radius)) for axis in piece.axes]
        for centre, reach in reaches.items():
            lines += [self._at(centre) + reach * np.array([-way, way]) for way in (1, 1j)]
        page.lines(lines, dashes=CHAIN)
        sides = (complex(side, bounds.middle.imag) for side in bounds[:2])
        is_round = len({centre for centre, _ in self._rim.circles}) == 1
        page.dimension(next(sides), next(sides), bounds.bottom - 0.2 * page.inch, "⌀ " * is_round)
        if not is_round:
            low, *_, high = bounds.corners
            page.upright_dimension(low, high, bounds.left - 0.2 * page.inch)
