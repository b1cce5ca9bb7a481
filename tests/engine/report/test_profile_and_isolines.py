import io
from itertools import combinations

import numpy as np
import pytest
import shapely
import textbook
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from pytest import approx
from random_towns import RandomTown
from scipy.ndimage import distance_transform_edt

from support import EXAMPLE, Watcher, box, column, lines, points, raster, refusal, rows, run
from vodohin.engine.report.charts.sheet import Sheet


@pytest.fixture
def sheets(monkeypatch):
    """Every chart that is saved, or put in a note."""
    seen = []

    def noting(method):
        return lambda sheet, word: seen.append(sheet) or method(sheet, word)

    for name in ("saved", "picture"):
        monkeypatch.setattr(Sheet, name, noting(getattr(Sheet, name)))
    return seen


def curves(sheet):
    return {line.get_label(): line.get_xydata() for line in sheet.figure.axes[1].lines}


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_profile_runs_from_the_source_to_the_dictating_node(kind, start, sheets, tmp_path):
    heads = run("piezometry", **textbook.village(), STOREYS=1)
    run("profile", **heads.network, OUTPUT=tmp_path / f"profile.{kind}")
    assert (tmp_path / f"profile.{kind}").read_bytes().startswith(start)
    expected = np.array([(0, 76.873), (460, 61.333), (910, 50)])
    assert curves(sheets[0])["Peak hour"] == approx(expected, abs=0.0005)
    assert curves(sheets[0])["Required head"][-1] == approx((910, 50))
    assert {"76.87", "38.70", "22.63", "19.00", "125"} <= {label.text for label in sheets[0].labels}


@pytest.mark.parametrize("route", ["3, 1, 6", "3;1;6", "3-1-6", "3 1 6"])
def test_a_route_through_chosen_nodes(route):
    feedback = Watcher()
    run("profile", feedback, **textbook.village(), ROUTE=route)
    assert "Route: 3, 2, 1, 6" in feedback.textLog()


def test_bad_routes_and_file_types_are_refused(tmp_path):
    assert "'9'" in refusal("profile", **textbook.village(), ROUTE="4, 9")
    assert "png, svg, pdf" in refusal("profile", **textbook.village(), OUTPUT=tmp_path / "p.doc")


def hill(tmp_path):
    """A ridge 20 m high across the middle of a kilometre."""
    x = np.arange(-195, 1200, 10)
    heights = np.tile(100 + np.maximum(20 - np.abs(x - 505) / 10, 0), (140, 1))
    return raster(tmp_path / "dem.tif", heights, (-200, 10, 0, 1200, 0, -10))


def test_ground_between_nodes_follows_the_terrain(sheets, tmp_path):
    pipes = lines(([(1000, 0), (0, 0)], {"dn_mm": 160}))
    nodes = points(((0, 0), {"kind": "source", "storeys": 5}), ((1000, 0), {"demand_ls": 5}))
    result = run("profile", PIPES=pipes, NODES=nodes, DEM=hill(tmp_path), OUTPUT=tmp_path / "p.png")
    at_m, ground_m = curves(sheets[0])["Ground"].T
    assert ground_m == approx(100 + np.maximum(20 - np.abs(at_m - 505) / 10, 0), abs=1e-3)
    assert result.codes["high_point"] == 1


def ring_between_two_heads():
    """Head falls evenly from 160 m on the west side to 150 m on the east."""
    corners = box(0, 0, 1000, 1000)
    pipes = lines(*(([corners[n - 1], corners[n]], {"dn_mm": 160}) for n in range(4)))
    nodes = points(*((xy, {"head_set": 160 - xy[0] / 100}) for xy in corners))
    return {"PIPES": pipes, "NODES": nodes}


def test_isolines_of_a_known_surface(tmp_path):
    result = run("piezometry", **ring_between_two_heads(), DEM=hill(tmp_path), ISOLINE_STEP_M=2)
    isolines, inside = rows(result["OUTPUT_ISOLINES"]), shapely.box(10, 10, 990, 990)
    assert {152, 154, 156, 158} <= {row["level_m"] for row in isolines if row["kind"] == "head"}
    assert min(row["level_m"] for row in isolines if row["kind"] == "free") == 36
    for row in isolines:
        x = shapely.get_coordinates(row["shape"].intersection(inside))[:, 0]
        ground_m = (100 + np.maximum(20 - np.abs(x - 505) / 10, 0)) * (row["kind"] == "free")
        assert 160 - x / 100 - ground_m == approx(row["level_m"], abs=0.1)
    assert "levels" in refusal(
        "piezometry", **ring_between_two_heads(), DEM=hill(tmp_path), ISOLINE_STEP_M=0.001
    )


def test_isolines_without_terrain_lie_within_the_nodes_values():
    result = run("designwater", **RandomTown(2).plan)
    for kind in ("head", "free"):
        levels = [row["level_m"] for row in rows(result["OUTPUT_ISOLINES"]) if row["kind"] == kind]
        at_nodes = column(result.nodes, f"{kind}_m")
        assert len(set(levels)) >= 4
        assert min(at_nodes) <= min(levels) and max(levels) <= max(at_nodes)


def inked_boxes(sheet):
    """As matplotlib itself measures each text, turned as it is drawn."""
    renderer = FigureCanvasAgg(sheet.figure).get_renderer()
    for text in (one for one in sheet.add_texts() if one.get_text()):
        degrees = text.get_rotation()
        text.set_rotation(0)
        level = shapely.box(*text.get_window_extent(renderer).extents).buffer(-0.5)
        pivot = sheet.axes.transData.transform(text.get_position())
        yield text.get_text(), shapely.affinity.rotate(level, degrees, tuple(pivot))


def test_a_picture_shows_its_labels_where_matplotlib_sets_them():
    sheet = Sheet(80, 50)
    sheet.write(25, 35, "Вузол 12\n(3.45)", 9)
    sheet.write(60, 25, "Ø110 $x$", 12, rotation=60, weight="bold", is_backed=True)
    sheet.write(3, 8, "Datum 100 m", 8, ha="left")
    ours = imread(io.BytesIO(sheet.saved("png")))[..., 0] < 0.5
    sheet.add_texts()
    (canvas := FigureCanvasAgg(sheet.figure)).draw()
    theirs = np.asarray(canvas.buffer_rgba())[..., 0] < 128
    assert ours.sum() == approx(theirs.sum(), rel=0.15)
    assert distance_transform_edt(~theirs)[ours].max() < 0.6 * sheet.figure.dpi / 25.4  # mm


@pytest.mark.parametrize("language", [1, 2])
@pytest.mark.parametrize("plan", [lambda: EXAMPLE, lambda: RandomTown(0, side=11).plan])
def test_no_labels_overlap_or_leave_the_picture(plan, language, sheets, tmp_path):
    run("designwater", **plan(), LANGUAGE=language, REPORT=tmp_path / "note.html")
    assert len(sheets) == (10 if plan() is EXAMPLE else 8)
    for sheet in sheets:
        boxes = list(inked_boxes(sheet))
        assert all(shapely.box(*sheet.figure.bbox.extents).contains(one) for _, one in boxes)
        assert not [
            (a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.intersects(other)
        ]
