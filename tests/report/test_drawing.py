"""The drawings of reducers, measured on the sheet and held against hand calculations."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path

import evsim
from evsim import EvsimError
from evsim.report import figures
from evsim.report.figures.drawing.regions import Box, Region
from evsim.report.figures.drawing.teeth import disc_outline, gear_outline, meshing_angles
from evsim.units import MM
from tests.cars import trace
from tests.gears.hardware.samples import ID3, LAYSHAFT_BOX
from tests.reducers.building import CYCLOID, HUB, PLANETARY, SPUR, build
from tests.report.cases import HOSTILE

CYCLE = trace([0, 20, 40], [0, 60, 0])


def car(reducer):
    return evsim.load_vehicle("city-planetary", {"drive.reducer": reducer})


def texts(ax):
    return [text.get_text() for text in ax.texts]


def inside(outline, points):
    return Path(np.c_[outline.real, outline.imag]).contains_points(np.c_[points.real, points.imag])


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 4), min_size=2, max_size=6))
def test_a_region_has_the_area_and_the_edge_of_its_cells(corners):
    boxes = [Box(*sorted(each[:2]), *sorted(each[2:])) for each in corners]
    cells = np.zeros((8, 8), bool)
    for number, (left, right, bottom, top) in enumerate(boxes):
        cells[left + 1 : right + 1, bottom + 1 : top + 1] = number < len(boxes) - 1
    region = Region(boxes[:-1], boxes[-1:])
    assert sum(box.width * box.height for box in region.boxes()) == cells.sum()
    edge = np.diff(cells, axis=0).sum() + np.diff(cells, axis=1).sum()
    assert sum(abs(end - start) for start, end in region.edges()) == edge


def test_a_tooth_is_half_a_pitch_thick_on_the_reference_circle():
    wheel = build(SPUR | {"module_mm": 2}).hardware.gears["wheel"]
    solid = inside(gear_outline(wheel), 60 * MM * np.exp(1j * np.linspace(0, math.tau, 20_000)))
    assert np.count_nonzero(np.diff(solid)) == 2 * 60
    assert solid.mean() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    "table", [SPUR, SPUR | {"internal": True}, PLANETARY, PLANETARY | {"ring": 75}, HUB, ID3]
)
def test_the_teeth_of_every_mesh_lie_in_each_others_spaces(table):
    reducer = build(table)
    gears, pairs = reducer.hardware.gears, reducer.gearbox.skeleton.pairs
    axes = {piece.part: piece.axes for piece in reducer.layout.pieces if piece.teeth}
    angles = meshing_angles(gears, axes, pairs)

    def placed(name, copy, scale=1.0):
        copy %= len(axes[name])
        return axes[name][copy] + scale * gear_outline(gears[name]) * np.exp(
            1j * angles[name, copy]
        )

    for pair in pairs:
        mate, gear = sorted(pair, key=lambda name: gears[name].teeth)
        for copy in range(3):
            shrunk = placed(gear, copy, 1 - 0.1 * gears[gear].module / gears[gear].tip_radius)
            assert (inside(placed(mate, copy), shrunk) == gears[mate].is_ring).all()


@pytest.mark.parametrize("angle", [0, 2, math.pi])
def test_a_cycloids_disc_touches_every_roller(angle):
    (cycloid,) = build(CYCLOID).hardware.meshes
    disc = disc_outline(cycloid, cycloid.eccentricity * np.exp(1j * angle))
    turns = np.exp(1j * math.tau * np.arange(cycloid.lobes + 1) / (cycloid.lobes + 1))
    nearest = np.abs(disc[:, None] - cycloid.ring_radius * turns).min(axis=0)
    assert nearest == pytest.approx(cycloid.roller_radius, rel=0.03)


def test_a_section_is_to_scale_and_gives_the_sizes_of_the_rating():
    rating = evsim.rate(car(SPUR | {"module_mm": 2, "width_mm": 20}), CYCLE)
    ax = figures.plot_section(rating)
    sizes = {f"{rating.length_mm:.0f}", f"{rating.outer_diameter_mm:.0f}"}
    assert {"a 80.0", "z 20, m 2, b 20", *sizes} <= set(texts(ax))
    drawn = [patch.get_path().get_extents().size for patch in ax.patches]
    # The pinion's teeth above and below its axis are 20 mm wide and 2.25 modules high.
    assert sum(np.allclose(size, (20, 4.5)) for size in drawn) >= 2
    assert ax.get_aspect() == 1


def test_a_part_that_falls_short_is_marked_without_colour():
    ax = figures.plot_section(evsim.rate(car(PLANETARY | {"module_mm": 1, "width_mm": 6}), CYCLE))
    assert any(text.get_weight() == "bold" and "for 1" in text.get_text() for text in ax.texts)
    assert any(text.get_color() == "white" and text.get_text() == "1" for text in ax.texts)
    assert sum(patch.get_hatch() == "xxxxx" for patch in ax.patches) > 1


@pytest.mark.parametrize("plot", [figures.plot_section, figures.plot_end_view])
@pytest.mark.parametrize("table", [ID3, LAYSHAFT_BOX, {"type": "train", "train": "zf-8hp70"}])
def test_no_two_labels_collide_and_all_are_on_the_sheet(plot, table):
    ax = plot(evsim.rate(car(table), CYCLE))
    FigureCanvasAgg(ax.figure).draw()
    boxes = {text: text.get_window_extent() for text in ax.texts}
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
    assert all(ax.figure.bbox.count_contains(box.corners()) == 4 for box in boxes.values())


@pytest.mark.parametrize(
    "stages",
    [
        [{"type": "planetary", "sun": 18, "ring": 72}, {"type": "spur", "pinion": 40, "wheel": 20}],
        [{"type": "cycloidal", "lobes": 9}, {"type": "spur", "pinion": 30, "wheel": 30}],
    ],
)
@pytest.mark.parametrize("count", [1, 4])
def test_no_end_view_is_wider_than_its_housing(stages, count):
    vehicle = evsim.load_vehicle("city-planetary", {"drive.reducer": stages, "drive.count": count})
    labels = (text.removeprefix("⌀ ") for text in texts(figures.plot_end_view(vehicle)))
    widest = max(int(label) for label in labels if label.isdigit())
    assert widest == round(1e3 * vehicle.drives[0].reducer.layout.outer_diameter)


def test_several_sections_share_one_scale_and_a_direct_drive_has_none():
    small, large = (car(SPUR | {"module_mm": each, "width_mm": 20}) for each in (2, 4))
    fixed = car({"type": "fixed", "ratio": 5})
    ax = figures.plot_sections({HOSTILE: small, "large": large, "a": "city-direct", "b": fixed})
    heights = {round(patch.get_path().get_extents().height, 3) for patch in ax.patches}
    assert {4.5, 9.0} <= heights
    assert {"no reducer", "parts not known"} <= set(texts(ax))


def test_each_housing_is_drawn_by_its_number():
    vehicle = car([PLANETARY, {"type": "fixed", "ratio": 2}, SPUR])
    assert "pinion" in " ".join(texts(figures.plot_section(vehicle, housing=2)))
    with pytest.raises(EvsimError, match="no housing 3"):
        figures.plot_end_view(vehicle, housing=3)
    assert "nothing to draw" in texts(figures.plot_section("city-direct"))[0]


def test_the_bars_add_up_to_the_mass_and_start_with_the_weakest_part():
    rating = evsim.rate("city-two-speed", CYCLE)
    masses = [bar.get_width() for bar in figures.plot_masses(rating).patches]
    assert sum(masses) == pytest.approx(rating.mass_kg)
    weakest = rating.weakest
    first = figures.plot_safety(rating).patches[0]
    assert first.get_width() == pytest.approx(weakest.safety / weakest.wanted_safety)
