"""Files as a design office has them, each with its right result."""

import ezdxf
import numpy as np
import pytest
import shapely
from epanet_judge import epanet
from pytest import approx

from support import (
    PEAK_ALONE,
    ROOT,
    along,
    box,
    chain,
    column,
    layer,
    lines,
    points,
    polygons,
    raster,
    refusal,
    rows,
    run,
)

FILES = ROOT / "tests" / "cases" / "faults"
CORNERS = box(0, 0, 300, 200)


def tables(folder, pipes="pipes.csv", nodes="nodes.csv"):
    return {"PIPES": FILES / folder / pipes, "NODES": FILES / folder / nodes}


def ring(origin=(0, 0), crs=None, **values):
    crs, corners = {"crs": crs} if crs else {}, np.add(CORNERS, origin).tolist()
    sides = (([corners[n], corners[(n + 1) % 4]], values) for n in range(4))
    return {"PIPES": lines(*sides, **crs), "SOURCES": points(tuple(corners[0]), **crs)}


def slope(folder, change=lambda heights: heights):
    """150 m at x = 0, falling 1 m in 100."""
    heights = np.tile(150 - (np.arange(50) * 10 - 95) / 100, (40, 1))
    return raster(folder / "dem.tif", change(heights), (-100, 10, 0, 300, 0, -10))


def drawing(path, units, draw):
    document = ezdxf.new()
    document.header["$INSUNITS"] = units
    draw(document.modelspace())
    document.saveas(path)
    return path


@pytest.mark.parametrize(
    ("crs", "origin"), [("EPSG:5564", (12_000, 8000)), ("EPSG:28406", (320_000, 5_590_000))]
)
def test_coordinates_outside_their_crs(crs, origin):
    message = refusal("preparenetwork", **ring(origin, crs))
    assert "outside the area of its CRS" in message and crs in message


def test_the_next_zone_is_no_fault():
    result = run("preparenetwork", **ring((6_020_000, 5_590_000), "EPSG:28406"))
    assert "outside_crs_area" not in result.codes


def test_degrees_taken_as_metres():
    assert "degrees" in refusal("designwater", **tables("degrees_as_metres"))
    assert "degrees" in refusal("preparenetwork", PIPES=FILES / "degrees_no_prj" / "pipes.shp")
    pipe = lines([(30.5, 50.4), (30.51, 50.4)], crs="EPSG:32636")
    assert "degrees" in refusal("preparenetwork", PIPES=pipe)


def test_longitudes_and_latitudes_in_a_table(tmp_path):
    given = tables("degrees_as_metres")
    (tmp_path / "n.csv").write_text(given["NODES"].read_text().replace("x,y", "lon,lat"))
    result = run("designwater", **given | {"NODES": tmp_path / "n.csv"})
    assert sorted(column(result.pipes, "length_m")) == approx([711, 1112], abs=1)


def test_a_drawing_in_millimetres(tmp_path):
    nodes = tmp_path / "n.csv"
    nodes.write_text("id,kind,x,y,elev_set,demand_ls\n1,source,0,0,100,0\n2,,300000,0,100,5\n")
    pipes = drawing(tmp_path / "p.dxf", 4, lambda plan: plan.add_lwpolyline([(0, 0), (3e5, 0)]))
    files = {f"OUTPUT_{name}": tmp_path / f"{name}.gpkg" for name in ("PIPES", "NODES")}
    result = run("designwater", PIPES=pipes, NODES=nodes, **files)
    for one in (result, run("designwater", **result.network)):
        (pipe,) = one.pipes.values()
        assert (pipe["length_m"], pipe["shape"].length) == approx((300, 300_000))
    unstated = drawing(tmp_path / "q.dxf", 0, lambda plan: plan.add_line((0, 0), (3e5, 0)))
    assert "millimetres" in refusal("designwater", PIPES=unstated, NODES=nodes)


def test_a_drawing_in_metres_that_kept_its_templates_millimetres(tmp_path):
    pipes = drawing(tmp_path / "p.dxf", 4, lambda plan: plan.add_line((0, 0), (300, 0)))
    result = run("preparenetwork", PIPES=pipes)
    assert column(result.pipes, "length_m") == [300] and "metres" in result.message("drawing_unit")


def test_a_town_two_metres_long():
    assert "2.00 m" in run("preparenetwork", PIPES=chain(0, 1, 2)).message("tiny_plan")


def test_a_quarters_own_headers(tmp_path):
    def design(**values):
        quarters = polygons((box(10, 10, 290, 190), values))
        return run("designwater", **ring(), QUARTERS=quarters, DEM=slope(tmp_path), **PEAK_ALONE)

    theirs, ours = design(населення=3000, поверхи=9), design(people=3000, storeys=9)
    assert theirs["PEOPLE"] == 3000 and min(column(theirs.nodes, "req_m")) == 42
    assert theirs["SOURCE_HEAD_M"] == approx(ours["SOURCE_HEAD_M"])
    assert theirs["PEAK_LS"] == approx(22.45, abs=0.01)
    assert "people from 'населення'" in theirs.message("column_understood")


def test_the_nodes_own_heights_come_before_the_dem(tmp_path):
    heights = [160, 157, 157, 170]
    nodes = points(*((xy, {"позначка": z}) for xy, z in zip(CORNERS, heights, strict=True)))
    result = run("preparenetwork", **ring(), NODES=nodes, DEM=slope(tmp_path))
    assert [result.node_at(*xy)["elev_m"] for xy in CORNERS] == heights


def test_draws_under_another_name():
    result = run("balance", **tables("unread_demand"))
    assert result.pipes["p1"]["flow_ls"] == approx(20)


@pytest.mark.parametrize(
    ("folder", "columns"),
    [
        ("header_with_unit", ""),
        (
            "header_with_unit",
            "pipes.length_set=Довжина, м; pipes.dn_mm=Ø, мм, nodes.demand_ls=Витрата, л/с",
        ),
        ("header_with_space", ""),
        ("header_with_space", "pipes.length_set=Довжина м; pipes.dn_mm=Діаметр мм"),
    ],
)
def test_headers_with_units_and_spaces(folder, columns):
    first = run("balance", **tables(folder), COLUMNS=columns).pipes["p1"]
    flow_ls = 15 if folder == "header_with_unit" else 20
    assert (first["length_m"], first["dn_mm"], first["flow_ls"]) == approx((500, 200, flow_ls))


def test_tables_as_the_books_print_them(tmp_path):
    given = tables("book_headers")
    assert "source" in refusal("designwater", **given, TOTAL_LS=300)
    nodes = given["NODES"].read_text("cp1251").splitlines()
    nodes[:2] = nodes[0] + ";Тип", nodes[1] + ";джерело"
    (tmp_path / "n.csv").write_text("\n".join(nodes), "cp1251")
    design = run("designwater", **given | {"NODES": tmp_path / "n.csv"}, TOTAL_LS=300)
    assert design.pipes["2-3"]["length_m"] == 992 and design.nodes["4"]["elev_m"] == 107.5
    pipeline = {"LIFT_M": 6, "CONDUIT_M": 700, "CONDUIT_INNER_MM": 150, "FRICTION_FACTOR": 0.03}
    pump = FILES / "book_headers" / "pump.csv"
    duty = run("pumps", PUMP_CURVE=pump, **pipeline, LOCAL_LOSS_SUM=12)
    assert duty["DUTY_LS"] == approx(11.07, abs=0.01)
    for name in ("pattern.csv", "dashes.csv"):
        lines_ = (FILES / "book_headers" / name).read_text("utf-8").splitlines()[1:]
        draws = [float(one.split(";")[1].replace("-", "0").replace(",", ".")) for one in lines_]
        tower = run("tower", **design.network, PATTERN=FILES / "book_headers" / name, PUMPING=0)
        running = np.cumsum([0, *(100 / 24 - np.array(draws))])
        assert tower["REGULATING_PERCENT"] == approx(np.ptp(running), abs=0.01)


def test_three_decimals_where_other_cells_settle_the_comma():
    (pipe,) = run("designsewer", **tables("three_decimals")).pipes.values()
    assert (pipe["inv_up_m"], pipe["inv_dn_m"]) == approx((147.25, 146.93))


def test_a_grade_of_polyethylene_is_not_a_size():
    first = run("balance", **tables("material_pe100")).pipes["p1"]
    assert (first["material"], first["dn_mm"]) == ("plastic", 200)


def test_the_row_that_numbers_the_columns():
    result = run("designwater", **tables("column_number_row"))
    assert sorted(column(result.pipes, "length_m")) == [300, 350, 400, 500]
    assert "1; 2; 3" in result.message("row_passed_over")


def test_a_pipe_that_two_loops_list():
    once, twice = (
        run("balance", **tables("loop_table_pipe_twice", name))
        for name in ("once.csv", "twice.csv")
    )
    assert column(twice.pipes, "loss_m") == approx(column(once.pipes, "loss_m"))
    assert twice.codes["duplicate"] == 1 and "duplicate" not in once.codes


def test_a_split_line_that_kept_its_length():
    result = run("preparenetwork", PIPES=chain(0, 100, 300, 500, length_set=[300, 300, 200]))
    first, _ = (one["message"] for one in result.findings if one["code"] == "length_differs")
    assert "300 m" in first and "100 m" in first


def test_a_sewer_by_its_areas():
    result = run("designsewer", **tables("sewer_area"), DENSITY=300, NORM=280)
    assert result["MEAN_LS"] == approx(34.5 * 300 * 280 / 86_400 * 1.05) and not result["LIFTS"]
    again = run("designsewer", **result.network)
    assert column(again.pipes, "flow_ls") == approx(column(result.pipes, "flow_ls"))
    assert "length_differs" not in again.codes
    assert run("designsewer", **result.network, NORM=140)["MEAN_LS"] == approx(
        result["MEAN_LS"] / 2
    )


def test_quarters_and_a_factory_as_tables(tmp_path):
    town = {"QUARTERS": FILES / "area_table" / "quarters.csv", "DENSITY": 270, "NORM": 250}
    town |= {"CONSUMERS": FILES / "area_table" / "factory.csv", "K_DAY": 1}
    design = run("designwater", **tables("area_table"), **town, REPORT=tmp_path / "note.html")
    assert (design["PEOPLE"], design["PEAK_LS"]) == approx((39_315, 235.92), rel=5e-5)
    assert [name for name, one in design.nodes.items() if one["large_ls"]] == ["4"]
    assert run("demand", **town)["PEAK_LS"] == approx(design["PEAK_LS"])
    again = run("designwater", **design.network, QUARTERS=design["OUTPUT_QUARTERS"])
    assert column(again.nodes, "demand_ls") == approx(column(design.nodes, "demand_ls"))
    assert "no outlines" in refusal("designwater", **tables("area_table"), **town, ALLOCATION=1)


def test_formulas_in_a_workbook():
    for name in ("plain.xls", "formula.xlsx"):
        assert max(
            column(run("balance", **tables("xls_formula_blank", nodes=name)).pipes, "flow_ls")
        ) == approx(15)
    assert "formulas" in refusal("balance", **tables("xls_formula_blank", nodes="formula.xls"))


@pytest.mark.parametrize(
    ("folder", "flow_ls"), [("later_sheet_cli", 5), ("workbook_both_have_id", 20)]
)
def test_each_input_takes_its_own_sheet(folder, flow_ls):
    assert max(
        column(run("balance", **tables(folder, "net.xlsx", "net.xlsx")).pipes, "flow_ls")
    ) == approx(flow_ls)


def test_mapinfos_zeros_are_blanks():
    result = run("quarters", QUARTERS=FILES / "tab_zero_for_blank" / "q.tab")
    assert result["PEOPLE"] == approx(2202, abs=1) and result.codes["zeros_as_blanks"]
    assert sorted(column(rows(result["OUTPUT_QUARTERS"]), "storeys")) == [5, 9]


def test_a_mapinfo_grid_beside_layers_with_a_crs(tmp_path):
    (tmp_path / "p.mif").write_text(
        'Version 300\nCharset "Neutral"\nDelimiter ","\n'
        'CoordSys NonEarth Units "m" Bounds (0, 0) (9000000, 9000000)\n'
        "Columns 1\n  street Char(20)\nData\nLine 400000 5500000 400300 5500000\n"
    )
    (tmp_path / "p.mid").write_text('"Садова"\n', "cp1251")
    source = points((400_000, 5_500_000), crs="EPSG:32636")
    (pipe,) = run("preparenetwork", PIPES=tmp_path / "p.mif", SOURCES=source).pipes.values()
    assert (pipe["length_m"], pipe["fed"]) == approx((300, 1), abs=0.01)


def test_one_layer_of_a_drawing(tmp_path):
    def draw(plan):
        plan.add_line((0, 0), (300, 0), dxfattribs={"layer": "B1"})
        plan.add_line((0, 50), (100, 50), dxfattribs={"layer": "K1"})

    pipes = f"{drawing(tmp_path / 'p.dxf', 6, draw)}|subset=Layer='B1'"
    assert column(run("preparenetwork", PIPES=pipes).pipes, "length_m") == [300]


def test_a_network_is_not_written_to_mapinfo(tmp_path):
    assert "MapInfo" in refusal("preparenetwork", **ring(), OUTPUT_PIPES=tmp_path / "p.tab")


def test_wells_drawn_as_circles(tmp_path):
    def draw(plan):
        plan.add_line((0.75, 0), (299.25, 0))
        plan.add_line((300, 0.75), (300, 99.25))
        for centre in ((0, 0), (300, 0), (300, 100)):
            plan.add_circle(centre, 0.75)

    result = run("preparenetwork", PIPES=drawing(tmp_path / "p.dxf", 6, draw), SOURCE_POINT="0,0")
    assert sorted(column(result.pipes, "length_m")) == approx([100, 300], abs=0.01)
    assert set(column(result.nodes, "fed")) == {1}


def test_a_models_decimal_comma():
    message = refusal("importinp", INPUT=FILES / "inp_decimal_comma" / "m.inp")
    assert message.count("decimal comma") == 2 and "is not in" not in message


@pytest.mark.parametrize("path", sorted((FILES / "inp").iterdir()), ids=lambda path: path.stem)
def test_a_model_gives_epanets_heads_or_says_why_not(path):
    result = run("balance", **run("importinp", INPUT=path).network)
    heads_m = {name: one["head_m"] for name, one in result.nodes.items()}
    if why := {"gpv_falling": "loss_curve_falls", "pump_2pt": "before_the_curve"}.get(path.stem):
        assert "EPANET" in result.message(why)
    else:
        with epanet(path) as judge:
            assert heads_m == approx(judge.solve().heads, abs=0.002)


def test_a_models_broken_place_is_named():
    assert "(D)" in run("importinp", INPUT=FILES / "inp" / "short_coord.inp").message("bad_place")


def test_a_manhole_at_zero():
    nodes = along(0, 40, 80, elev_set=[150, 0, 149.2], conc_ls=1, kind=[None, None, "outfall"])
    message = run("designsewer", PIPES=chain(0, 40, 80), NODES=nodes).message("odd_height")
    assert "is 0 m" in message and "149.2 m" in message


@pytest.mark.parametrize("wrong_m", [1475, 14.75])
def test_a_mistyped_height(wrong_m):
    nodes = along(0, 300, 600, 900, elev_set=[150, wrong_m, 146, 145])
    result = run("preparenetwork", PIPES=chain(0, 300, 600, 900), NODES=nodes)
    assert f"is {wrong_m:g} m" in result.message("odd_height")


def test_a_hillside_is_not_doubted():
    nodes = along(0, 200, 400, 600, 800, elev_set=[100, 130, 165, 190, 170])
    result = run("preparenetwork", PIPES=chain(0, 200, 400, 600, 800), NODES=nodes)
    assert "odd_height" not in result.codes


def test_a_dems_collar_of_zeros(tmp_path):
    dem = slope(tmp_path, lambda heights: heights * (np.arange(50) < 40))
    result = run("preparenetwork", PIPES=chain(0, 298), DEM=dem)
    assert result.node_at(298, 0)["elev_m"] == approx(147, abs=0.1) and result.codes["dem_zeros"]
    assert "cells of 0" in refusal("designwater", **ring((50, 0)), DEM=dem, TOTAL_LS=5)


@pytest.mark.parametrize("z", [1, 0])
def test_a_drawings_heights_from_z_or_from_labels(z, tmp_path):
    def contours(plan):
        for x in range(-50, 400, 100):
            height = 150 + x / 20
            plan.add_lwpolyline([(x, -100), (x, 300)], dxfattribs={"elevation": height * z})
            plan.add_text(f"{height}".replace(".", ","), dxfattribs={"insert": (x + 1, 100)})

    def spots(plan):
        for x, y in ((290, 190), (10, 190), (150, 10)):
            plan.add_point((x, y, (150 + x / 20) * z))
            plan.add_text(f"{150 + x / 20:.2f}", dxfattribs={"insert": (x + 1, y + 1)})
            plan.add_text("17", dxfattribs={"insert": (x - 0.5, y)})
        plan.add_text("вул. Садова", dxfattribs={"insert": (100, 100)})
        plan.add_text("12", dxfattribs={"insert": (200, 100)})

    ground = {
        "CONTOURS": drawing(tmp_path / "c.dxf", 6, contours),
        "SPOT_HEIGHTS": drawing(tmp_path / "s.dxf", 6, spots),
    }
    pipes = drawing(tmp_path / "p.dxf", 6, lambda plan: plan.add_line((0, 200), (300, 200)))
    result = run("preparenetwork", PIPES=pipes, **ground)
    assert sorted(column(result.nodes, "elev_m")) == approx([150, 165], abs=0.05)


@pytest.mark.parametrize("table", ["x,y,h\n300,200,147.4\n", "X;Y;Відмітка, м\n300;200;147,4\n"])
def test_spot_heights_in_a_table(table, tmp_path):
    (tmp_path / "spots.csv").write_text(table, "utf-8")
    contours = lines(
        *(([(x, -100), (x, 300)], {"ELEV": 150 - x / 100}) for x in range(-50, 460, 100))
    )
    result = run("preparenetwork", **ring(), CONTOURS=contours, SPOT_HEIGHTS=tmp_path / "spots.csv")
    assert result.node_at(300, 200)["elev_m"] == approx(147.4, abs=0.01)


def test_a_surveyors_x_runs_north(tmp_path):
    origin, spots = (400_000, 5_500_000), tmp_path / "spots.csv"
    spots.write_text(
        "X,Y,H\n" + "".join(f"{5_500_000 + y},{400_000 + x},{150 - x / 100}\n" for x, y in CORNERS)
    )
    result = run("preparenetwork", **ring(origin, "EPSG:32636"), SPOT_HEIGHTS=spots)
    assert result.node_at(400_300, 5_500_000)["elev_m"] == approx(147, abs=0.001)
    assert result.codes["axes_swapped"]


@pytest.mark.parametrize("seed", range(3))
def test_spot_heights_alone_give_a_plane_exactly(seed):
    xy = [*box(-50, -50, 350, 250), *np.random.default_rng(seed).uniform(0, 300, (20, 2)).tolist()]
    spots = points(*((tuple(one), {"h": 150 - one[0] / 100 + one[1] / 50}) for one in xy))
    result = run("preparenetwork", **ring(), SPOT_HEIGHTS=spots)
    assert [result.node_at(*one)["elev_m"] for one in CORNERS] == approx(
        [150, 147, 151, 154], abs=0.001
    )


def test_spot_heights_along_a_route():
    spots = layer(
        "Point",
        [(shapely.Point(x, 2, 150 - x / 100).wkt, {"z": 150 - x / 100}) for x in (0, 90, 300)],
    )
    result = run("preparenetwork", PIPES=chain(0, 200), SPOT_HEIGHTS=spots)
    assert result.node_at(200, 0)["elev_m"] == approx(148, abs=0.001)
