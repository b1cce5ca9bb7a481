"""Layers as people have them: any geometry, any CRS, any file format."""

import math
import re
import struct
import time
from concurrent.futures import ThreadPoolExecutor

import ezdxf
import numpy as np
import pytest
import shapely
from osgeo import gdal
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDistanceArea,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)
from user_tables import one_pipe, saved

from support import (
    EXAMPLE,
    PEAK_ALONE,
    box,
    column,
    layer,
    lines,
    outside_data,
    refusal,
    rows,
    run,
)

LAYERS = ("PIPES", "SOURCES", "QUARTERS", "CONSUMERS")


def converted(source, path, *options):
    file, _, name = source.partition("|layername=")
    assert gdal.VectorTranslate(str(path), file, options=[*options, *[name] * bool(name)])
    return str(path)


@pytest.fixture(scope="module")
def clean():
    return run("designwater", **EXAMPLE, **PEAK_ALONE)


def assert_same_design(result, clean, within=1e-4):
    assert list(result.pipes) == list(clean.pipes)
    for name in ("length_m", "dn_mm", "flow_ls"):
        assert column(result.pipes, name) == pytest.approx(
            column(clean.pipes, name), rel=within, abs=0.02
        )
    assert column(result.nodes, "head_m") == pytest.approx(column(clean.nodes, "head_m"), abs=0.02)


@pytest.mark.parametrize(
    "systems",
    [
        ("EPSG:4326", "EPSG:3857", "EPSG:32636", "EPSG:5564"),
        ("EPSG:3857", "EPSG:4326", "EPSG:5564", "EPSG:32636"),
        ("EPSG:32636+5705", "EPSG:4326+3855", "EPSG:4979", "EPSG:5564+5705"),
        ("+proj=tmerc +lon_0=32 +datum=WGS84 +units=us-ft",) * 4,
    ],
)
def test_every_layer_in_another_crs_with_z_m_and_parts(systems, clean, tmp_path):
    inputs = {
        name: converted(
            EXAMPLE[name],
            tmp_path / f"{name}.gpkg",
            "-t_srs",
            crs,
            "-dim",
            "XYZM",
            "-nlt",
            "PROMOTE_TO_MULTI",
        )
        for name, crs in zip(LAYERS, systems, strict=True)
    }
    assert_same_design(run("designwater", **EXAMPLE | inputs, **PEAK_ALONE), clean)


def test_a_thousand_units_of_web_mercator_at_kyiv():
    (pipe,) = run(
        "preparenetwork",
        PIPES=lines([(3_398_000, 6_524_000), (3_399_000, 6_524_000)], crs="EPSG:3857"),
    ).pipes.values()
    assert pipe["length_m"] == pytest.approx(638, abs=0.5)


def test_curves_have_their_true_length_and_area():
    arc = layer("CircularString", ["CIRCULARSTRING(0 0, 100 100, 200 0)"])
    (pipe,) = run("preparenetwork", PIPES=arc).pipes.values()
    assert pipe["length_m"] == pytest.approx(100 * math.pi, rel=1e-4)
    disc = layer("CurvePolygon", ["CURVEPOLYGON(CIRCULARSTRING(0 0, 200 0, 0 0))"])
    assert rows(run("quarters", QUARTERS=disc)["OUTPUT_QUARTERS"])[0]["area_ha"] == pytest.approx(
        math.pi, rel=1e-4
    )


@pytest.mark.parametrize("name", ["QUARTERS", "SOURCES", "PIPES"])
def test_a_wrongly_declared_crs_names_the_layer(name, tmp_path):
    wrong = converted(EXAMPLE[name], tmp_path / "wrong.gpkg", "-a_srs", "EPSG:3857")
    message = refusal("designwater", **EXAMPLE | {name: wrong})
    assert f"{name.lower()} layer (EPSG:3857)" in message and "true CRS" in message


def test_layers_of_the_wrong_kind_are_named():
    assert "pipes layer holds no lines" in refusal("preparenetwork", PIPES=EXAMPLE["QUARTERS"])
    assert "quarters layer holds no areas" in refusal("quarters", QUARTERS=EXAMPLE["SOURCES"])


@pytest.mark.parametrize("lettering_first", [True, False])
def test_a_drawing_with_everything_in_one_layer(lettering_first, tmp_path):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    if lettering_first:
        space.add_text("Main street", dxfattribs={"insert": (50, 5)})
    space.add_line((0, 0), (300, 0))
    space.add_lwpolyline([(300, 0, 0, 0, 1), (300, 200)])  # a half circle
    space.add_point((7, 7))
    space.add_hatch().paths.add_polyline_path(box(500, 500, 600, 600))
    drawing.saveas(tmp_path / "plan.dxf")
    result = run("preparenetwork", PIPES=tmp_path / "plan.dxf", SOURCE_POINT="0,0")
    assert column(result.pipes, "length_m") == pytest.approx([300, 100 * math.pi], rel=1e-3)
    assert result.codes["no_crs"] == 1

    space.add_lwpolyline(box(10, 10, 210, 110), close=True, dxfattribs={"layer": "BLOCKS"})
    drawing.saveas(tmp_path / "blocks.dxf")
    quarters = run("quarters", QUARTERS=tmp_path / "blocks.dxf")
    assert sorted(column(rows(quarters["OUTPUT_QUARTERS"]), "area_ha")) == pytest.approx([1, 2])
    assert quarters.codes["cad_layers"] == 1
    only = run("quarters", QUARTERS=f"{tmp_path}/blocks.dxf|subset=Layer = 'BLOCKS'")
    assert column(rows(only["OUTPUT_QUARTERS"]), "area_ha") == pytest.approx([2])


def test_a_layers_filter_is_honoured():
    pipes = lines(([(0, 0), (100, 0)], {"laid": 1970}), ([(100, 0), (300, 0)], {"laid": 2020}))
    pipes.setSubsetString("laid > 2000")
    assert column(run("preparenetwork", PIPES=pipes).pipes, "length_m") == pytest.approx([200])


@pytest.mark.parametrize(
    ("encoding", "language_byte", "side_file"),
    [
        ("cp1251", 0, ""),
        ("cp1251", 0x57, ""),
        ("cp1251", 0xC9, ""),
        ("cp1251", 0, "1251"),
        ("utf-8", 0x57, ""),
    ],
)
def test_cyrillic_in_a_shapefile(encoding, language_byte, side_file, tmp_path):
    path = tmp_path / "труби мережі.shp"
    run("preparenetwork", PIPES=lines([(0, 0), (90, 0)]), OUTPUT_PIPES=path)
    cells = {"id": "Ділянка Ї", "material": "чавун", "місце": "Героїв Крут"}
    header = struct.pack("<4BIHH17xB2x", 3, 126, 1, 1, 1, 33 + 32 * 3, 1 + 40 * 3, language_byte)
    fields = b"".join(struct.pack("<11sc4xB15x", name.encode(encoding), b"C", 40) for name in cells)
    record = b"".join(text.encode(encoding).ljust(40) for text in cells.values())
    path.with_suffix(".dbf").write_bytes(header + fields + b"\r " + record + b"\x1a")
    path.with_suffix(".cpg").unlink()
    if side_file:
        path.with_suffix(".cpg").write_text(side_file)
    (pipe,) = run("preparenetwork", PIPES=path).pipes.values()
    assert (pipe["id"], pipe["material"], pipe["місце"]) == (
        "Ділянка Ї",
        "cast_iron",
        "Героїв Крут",
    )


def test_shapefiles_carry_a_whole_design_from_step_to_step(clean, tmp_path):
    given = EXAMPLE
    for step, more in (
        ("preparenetwork", ("SOURCES", "DEM")),
        ("allocatedemand", ("QUARTERS", "CONSUMERS", "DEM")),
        *((name, ()) for name in ("sizepipes", "balance", "piezometry")),
    ):
        files = {f"OUTPUT_{name}": tmp_path / f"{step} {name}.shp" for name in ("PIPES", "NODES")}
        network = {name: given[name] for name in ("PIPES", "NODES") if name in given}
        result = run(step, **network, **{name: EXAMPLE[name] for name in more}, **files)
        given = result.network
    assert_same_design(result, clean)
    pump = (
        [(0, 0), (5, 0)],
        {"kind": "pump", "curve_qh": f"[{'; '.join(f'{n} {99 - n}.125' for n in range(40))}]"},
    )
    assert "'curve_qh'" in refusal(
        "preparenetwork", PIPES=lines(pump), OUTPUT_PIPES=tmp_path / "p.shp"
    )


def ky4():
    """Its folder, and every input but the pipes."""
    town = outside_data("towns/ky4")
    inputs = {
        "SOURCES": town / "ky4_reservoirs.geojson",
        "DEM": town / "ky4_elevation.tif",
        "TOTAL_LS": 60,
    }
    return town, inputs


@pytest.mark.slow
def test_ky4_in_feet():
    town, inputs = ky4()
    result = run("designwater", PIPES=town / "ky4_pipes.geojson", **inputs)
    assert result["PEAK_LS"] == pytest.approx(60) and result.codes["height_unit"] == 1
    drawn = {one["name"]: one for one in rows(town / "ky4_pipes.geojson")}
    ours = dict.fromkeys(drawn, 0.0)
    for pipe in result.pipes.values():
        ours[pipe["name"]] += pipe["length_m"]
    matching = [
        name
        for name, one in drawn.items()
        if one["length"] == pytest.approx(one["shape"].length * 0.3048, rel=1e-3)
    ]
    # A stretch that two pipes share is counted once.
    shared = shapely.multipoints(
        [one["shape"] for one in result.findings if one["code"] == "duplicate"]
    )
    matching = [name for name in matching if drawn[name]["shape"].distance(shared) > 2]
    print(f"{len(matching)} of {len(drawn)} lengths match the drawing")
    assert len(matching) > 800
    assert [ours[name] for name in matching] == pytest.approx(
        [drawn[name]["length"] for name in matching], rel=2e-3, abs=0.5
    )


def joints(pipes, ends):
    """The pairs of pipes that meet."""
    at = {}
    for pipe in pipes:
        for end in ends:
            at.setdefault(pipe[end], set()).add(pipe["name"])
    return {
        (one, other) for names in at.values() for one in names for other in names if one < other
    }


@pytest.mark.slow
def test_ky4_is_repaired_by_snapping():
    town, inputs = ky4()
    path = town / "ky4_disconnected_pipes.geojson"
    true = joints(rows(path), ("start_node_name", "end_node_name"))
    as_drawn = run("designwater", PIPES=path, **inputs, **PEAK_ALONE)
    (advice,) = [one["message"] for one in as_drawn.findings if one["code"] == "in_pieces"]
    tolerance = float(re.search(r"Try (\d+) m", advice)[1])
    result = run("designwater", PIPES=path, **inputs, TOLERANCE=tolerance)
    found = joints(result.pipes.values(), ("from_node", "to_node"))
    print(f"At {tolerance} m, {len(true & found)} of {len(true)} joints; {len(found - true)} false")
    assert len(true & found) > 0.94 * len(true) and len(found - true) < 0.06 * len(true)
    assert all(column(result.pipes, "fed"))


@pytest.mark.slow
def test_wasac_huye():
    folder = outside_data("pipes/wasac_huye")
    inputs = {"PIPES": "pipes", "NODES": "junctions", "SOURCES": "reservoirs"}
    result = run(
        "designwater",
        **{name: folder / f"{file}.shp" for name, file in inputs.items()},
        TOTAL_LS=20,
        COLUMNS="nodes.elev_set=elevation",
    )
    assert result["PEAK_LS"] == pytest.approx(20) and result.codes["height_borrowed"] == 103
    assert min(one["excess_m"] for one in result.nodes.values() if one["fed"]) > -0.005


def test_a_text_table_that_is_open_as_a_layer(tmp_path):
    path = saved([["dn_mm", "inner_mm"], [90, 79.2], [180, 158.6]], tmp_path / "sizes", "cp1251")
    assert column(
        run("sizepipes", **one_pipe(), CATALOGUE=QgsVectorLayer(str(path))).pipes, "inner_mm"
    ) == [158.6]


@pytest.mark.parametrize(
    ("crs", "start", "step"),
    [
        ("EPSG:4326", (30.5, 50.45), 0.01),
        ("EPSG:3857", (3_395_000, 6_524_000), 1000),
        ("EPSG:3547", (4_971_350, 3_905_604), 3000),
        ("EPSG:5564", (6_300_000, 5_590_000), 1000),
        ("EPSG:28406", (6_300_000, 5_590_000), 1000),
        ("EPSG:7405", (400_000, 300_000), 1000),
    ],
)
def test_lengths_are_true_metres_in_any_crs(crs, start, step):
    line = np.array(start) + step * np.array([(0, 0), (1, 0), (1.5, 1)])
    (pipe,) = run("preparenetwork", PIPES=lines(list(line), crs=crs)).pipes.values()
    ruler, system = QgsDistanceArea(), QgsCoordinateReferenceSystem(crs)
    ruler.setSourceCrs(system, QgsProject.instance().transformContext())
    ruler.setEllipsoid(system.ellipsoidAcronym())
    geodesic_m = ruler.measureLength(QgsGeometry.fromWkt(shapely.LineString(line).wkt))
    assert pipe["length_m"] == approx(geodesic_m, rel=3e-5)
    assert shapely.get_coordinates(pipe["shape"]) == approx(line, abs=step * 1e-8, rel=0)


@pytest.mark.parametrize(
    ("kind", "wkt"),
    [
        ("MultiLineString", "MULTILINESTRING((0 0,100 0),(100 0,100 50))"),
        ("MultiLineStringZ", "MULTILINESTRING Z((0 0 5,100 0 90),(100 0 90,100 50 1))"),
        ("MultiLineStringM", "MULTILINESTRING M((0 0 0,100 0 1),(100 0 1,100 50 2))"),
        ("MultiLineStringZM", "MULTILINESTRING ZM((0 0 5 0,100 0 9 1),(100 0 9 1,100 50 1 2))"),
        ("MultiCurve", "MULTICURVE(COMPOUNDCURVE((0 0,100 0)),LINESTRING(100 0,100 50))"),
    ],
)
def test_no_part_is_dropped_and_length_is_in_plan(kind, wkt):
    pipes = run("preparenetwork", PIPES=layer(kind, [wkt])).pipes
    assert sorted(column(pipes, "length_m")) == pytest.approx([50, 100], abs=0.005)


def test_metres_stay_true_after_the_thread_that_first_measured_them_has_ended():
    def length_m(north):
        pipes = lines([(3_000_000, north), (3_001_000, north)], crs="EPSG:3857")
        return next(iter(run("preparenetwork", PIPES=pipes).pipes.values()))["length_m"]

    first, second = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
    before = [one.submit(length_m, 8_399_738).result() for one in (first, second)]
    first.shutdown()
    time.sleep(0.1)  # QGIS lets go of a thread's objects after Python has
    with ThreadPoolExecutor(1) as third:
        after = third.submit(length_m, 8_399_738).result()
    second.shutdown()
    assert [*before, after] == pytest.approx([501.3] * 3, abs=0.1)  # cos 60°, on the ellipsoid
