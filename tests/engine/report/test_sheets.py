"""The sheets, the plan for CAD and the specification."""

from collections import Counter, defaultdict
from functools import cache
from itertools import takewhile

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from pytest import approx
from seeded_towns import SeededTown

from support import along, box, chain, lines, points, polygons, refusal, rows, run
from vodohin.engine.report.sheets import album


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheets")
    town, seen = SeededTown(10, folder), {}
    traced = run("tracemains", **town.plan, SOURCES=town.sources)
    water = run("designwater", **traced.network, **town.site)
    sewer = run("designsewer", **run("tracesewers", **town.plan).network, **town.site)
    beside = {f"SEWER_{name}": one for name, one in sewer.network.items()} | {"DEM": town.dem}
    water = run("placefittings", **water.network, **beside)
    files = {"OUTPUT": "a.pdf", "OUTPUT_DXF": "a.dxf", "OUTPUT_XLSX": "a.xlsx"}
    files, album_of = {name: str(folder / one) for name, one in files.items()}, album.album_of

    def noting(project, *others):
        seen.update(project=project, pages=album_of(project, *others))
        return seen["pages"]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(album, "album_of", noting)
        given = water.network | beside | files | {"FITTINGS": water["OUTPUT_FITTINGS"]}
        result = run(
            "drawings",
            **given,
            TITLE="=Село $1$",
            STANDARDS="valve=ДСТУ 1",
        )
    return seen | {"water": water, "sewer": sewer, "folder": folder, "result": result}


@cache
def letters_box(line, weight):
    """In ems, as the font itself measures them."""
    font = FontProperties("DejaVu Sans", weight=weight)
    corners = TextPath((0, 0), line.replace("$", r"\$"), 100, font).vertices / 100
    (left, low), (right, high) = corners.min(axis=0), corners.max(axis=0)
    return np.array([left, right, right, left]) + 1j * np.array([low, low, high, high])


def inked(label):
    turn = label.size_pt * 25.4 / 72 * np.exp(1j * np.radians(label.rotation))
    for line, at in (one for one in album.lines_of(label) if one[0].strip()):
        edge = at + letters_box(line, label.weight) * turn
        yield line, shapely.Polygon(np.column_stack([edge.real, edge.imag]))


def test_no_label_touches_another_or_leaves_the_frame(drawn):
    for number, page in enumerate(drawn["pages"], 1):
        texts, boxes = zip(*(one for label in page.labels for one in inked(label)), strict=True)
        pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T
        assert [(texts[a], texts[b]) for a, b in pairs if a < b] == [], number
        assert shapely.box(20, 5, 589, 415).contains(np.array(boxes)).all(), number


def test_the_plans_and_the_profiles_leave_nothing_out(drawn):
    def lines_on(title):
        pages = (one for one in drawn["pages"] if one.title.startswith(title))
        return Counter(it for page in pages for one in page.labels for it in one.text.split("\n"))

    water, sewer, plans = drawn["water"], drawn["sewer"], lines_on("Plan")
    names = {*water.nodes, *(f"К-{one}" for one in sewer.nodes)}
    assert names <= plans.keys() and names <= lines_on("Profiles").keys()
    pipes = [*water.pipes.values(), *sewer.pipes.values()]
    assert Counter(f"L={one['length_m']:.1f}" for one in pipes) - plans == {}
    arrows = [it for page in drawn["pages"] for it in page.signs if it.block == "FLOW" and it.layer]
    assert len(arrows) >= len(sewer.pipes)
    assert (drawn["folder"] / "a.pdf").read_bytes().count(b"/Type /Page ") == len(drawn["pages"])


def test_the_specification_has_what_the_layers_have(drawn):
    sheet = openpyxl.load_workbook(drawn["folder"] / "a.xlsx", data_only=True).worksheets[0]
    items = [one for one in sheet.values if isinstance(one[0], int)]
    listed, expected = defaultdict(float), defaultdict(float)
    for one in items:
        listed[one[1], one[2].partition(",")[0], one[4]] += one[8]
    for one in drawn["water"].pipes.values():
        expected["В1", "Pressure pipe", one["dn_mm"]] += one["length_m"] * (one["parallel"] or 1)
    for one in drawn["sewer"].pipes.values():
        expected["К1", "Pressure pipe" if one["pressure"] else "Gravity pipe", one["dn_mm"]] += one[
            "length_m"
        ]
    names = {"valve": "Gate valve", "hydrant": "Underground fire hydrant"}
    names |= {"air_valve": "Air valve", "washout": "Washout valve"}
    fittings = rows(drawn["water"]["OUTPUT_FITTINGS"])
    for one in fittings:
        expected["В1", names[one["kind"]], one["dn_mm"]] += one["count"]
    kinds = {*names.values(), "Pressure pipe", "Gravity pipe"}
    assert {key: one for key, one in listed.items() if key[1] in kinds} == approx(
        expected, abs=0.06
    )
    assert listed["В1", "Chamber", None] == len({one["chamber"] for one in fittings})
    wells = Counter(one["kind"] for one in drawn["sewer"].nodes.values())
    assert listed["К1", "Manhole", None] == wells["manhole"]
    assert {one[6] for one in items if one[2].startswith("Gate")} == {"ДСТУ 1"}
    assert sum(one[8] * one[11] for one in items) == approx(drawn["result"]["COST"], rel=1e-4)


def test_every_pipe_end_in_a_detail_is_joined_at_its_own_size(drawn):
    pipes, ends = [*drawn["water"].pipes.values()], Counter()
    for detail in drawn["project"].mains.details:
        ports = [it for one in detail.body for it in (one.dn_mm, one.other_mm)]
        for arm in (one for one in detail.arms if not one.is_inlet):
            assert arm.port_mm in (ports or [detail.arms[0].port_mm])
            size_mm = arm.port_mm
            for part, *_ in arm.parts:
                assert part.dn_mm == size_mm
                size_mm = part.other_mm if part.kind in ("reducer", "adaptor") else size_mm
            assert part.kind == "adaptor" and size_mm == pipes[arm.pipe]["dn_mm"]
            ends[detail.node] += 1
    met = Counter(
        one[end] for one in pipes for end in ("from_node", "to_node") * int(one["parallel"] or 1)
    )
    assert all(ends[node] == count or (count, ends[node]) == (2, 0) for node, count in met.items())


def test_the_dxf_is_sound_and_in_the_plans_coordinates(drawn):
    drawing = ezdxf.readfile(drawn["folder"] / "a.dxf")
    audit, space = drawing.audit(), drawing.modelspace()
    assert not audit.errors and not audit.fixes
    mains = [[*one.points()] for one in space.query("POLYLINE[layer=='W-PIPES']")]
    for pipe, corners in zip(drawn["water"].pipes.values(), mains, strict=True):
        assert np.array(corners)[:, :2] == approx(np.array(pipe["shape"].coords), abs=0.002)
    hydrants = sum(one["kind"] == "hydrant" for one in rows(drawn["water"]["OUTPUT_FITTINGS"]))
    assert len(space.query("INSERT[name=='HYDRANT']")) == hydrants
    assert {f"К-{one}" for one in drawn["sewer"].nodes} <= {
        one.dxf.text for one in space.query("TEXT")
    }


def test_a_design_that_fails_is_not_for_construction(tmp_path, monkeypatch):
    pages = []
    monkeypatch.setattr(album, "as_pdf", lambda made, _: pages.extend(made) or b"%PDF")
    given = {"PIPES": chain(0, 600), "SOURCES": along(0, head_m=5), "TOTAL_LS": 10}
    design = run("designwater", **given, NODES=along(0, 600, elev_m=0))
    assert run("drawings", **design.network, OUTPUT=str(tmp_path / "a.pdf"))["PASSES"] == 0
    assert all("NOT FOR CONSTRUCTION" in [one.text for one in page.labels] for page in pages)
    assert "The items: " in refusal("drawings", **design.network, STANDARDS="tap=EN 1")


def test_a_washout_beyond_a_valve_is_drawn_beyond_it_and_a_source_has_an_inlet(drawn):
    fittings, pipes = rows(drawn["water"]["OUTPUT_FITTINGS"]), [*drawn["water"].pipes]
    details, seen = {one.chamber: one for one in drawn["project"].mains.details}, 0
    for washout in (one for one in fittings if one["kind"] == "washout"):
        detail = details[washout["chamber"]]
        for valve in (one for one in fittings if one["kind"] == "valve" and detail.node):
            away_m = [
                one["shape"].distance(shapely.Point(detail.place)) for one in (valve, washout)
            ]
            if (
                all(valve[name] == washout[name] for name in ("chamber", "pipe"))
                and away_m[0] < away_m[1]
            ):
                arm = next(
                    one
                    for one in detail.arms
                    if pipes[one.pipe] == washout["pipe"] and not one.is_inlet
                )
                kinds, seen = [stack[-1].kind for stack in arm.parts], seen + 1
                assert kinds.index("valve") < kinds.index("washout")
    assert (
        seen
        and sum(arm.is_inlet for one in drawn["project"].mains.details for arm in one.arms) == 1
    )


@pytest.fixture(scope="module")
def main():
    given = {"PIPES": chain(0, 600), "SOURCES": along(0), "NODES": along(0, 600, elev_m=100)}
    return run(
        "placefittings", **run("designwater", **given, TOTAL_LS=10, MOST_CUT_PERCENT=100).network
    )


@pytest.mark.parametrize(
    ("kept", "code"),
    [
        ("valve washout", "few_hydrants"),
        ("hydrant washout", "no_valves"),
        ("valve hydrant", "no_washout"),
    ],
)
def test_fittings_that_the_user_deleted_are_missed(drawn, kept, code):
    water = drawn["water"]
    left = (one for one in rows(water["OUTPUT_FITTINGS"]) if one["kind"] in kept.split())
    fittings = points(*((one["shape"].wkt, {"kind": one["kind"]}) for one in left))
    result = run("drawings", **water.network, FITTINGS=fittings)
    assert result.codes[code] and not drawn["result"].codes[code]


@pytest.mark.parametrize(("aside_m", "passes"), [(0.5, 0), (3, 1)])
def test_a_gas_pipe_along_a_main_stops_the_sheets(main, aside_m, passes):
    gas = lines(([(100, aside_m), (400, aside_m)], {"kind": "gas_low", "depth_m": 1.5}))
    assert run("drawings", **main.network, UTILITIES=gas)["PASSES"] == passes


@pytest.fixture
def sewer():
    given = {"PIPES": chain(30, 0, own_ls=5), "OUTFALLS": along(0)}
    return run("designsewer", **given, NODES=along(0, 30, elev_m=100))


def across(kind, **columns):
    return lines(([(15, -9), (15, 9)], {"kind": kind} | columns))


def test_a_gas_pipe_through_a_sewer_stops_the_sheets(sewer):
    (pipe,) = sewer.pipes.values()
    depth_m = 100 - (pipe["inv_up_m"] + pipe["inv_dn_m"]) / 2
    gas = across("gas_low", depth_m=depth_m, dn_mm=100)
    assert run("drawings", **sewer.network)["PASSES"] == 1
    assert run("drawings", **sewer.network, UTILITIES=gas)["PASSES"] == 0


@pytest.mark.parametrize(("cover_m", "passes"), [(-0.6, 0), (0.65, 0), (0.75, 1)])
def test_a_sewer_needs_its_cover_below_a_ditch(sewer, cover_m, passes):
    (pipe,) = sewer.pipes.values()
    top_m = (pipe["inv_up_m"] + pipe["inv_dn_m"]) / 2 + pipe["dn_mm"] / 1000
    ditch = across("ditch", depth_m=100 - top_m - cover_m)
    assert run("drawings", **sewer.network, UTILITIES=ditch)["PASSES"] == passes


def test_a_main_lies_below_the_frost_under_a_ditchs_bed(main):
    ditch = across("ditch", depth_m=1.8)
    result = run("placefittings", **main.network, UTILITIES=ditch, FROST_M=1.0)
    (crossing,) = rows(result["OUTPUT_CROSSINGS"])
    assert crossing["other_m"] - crossing["under_m"] == approx(1.5, abs=0.02)


def test_a_sewer_under_rails_has_a_casing_in_the_specification(sewer, tmp_path):
    file = tmp_path / "a.xlsx"
    result = run("drawings", **sewer.network, UTILITIES=across("railway"), OUTPUT_XLSX=str(file))
    listed = [*openpyxl.load_workbook(file).worksheets[0].values]
    assert [one[8] for one in listed if one[2] == "Casing, DN 400"] == [8]
    assert result.codes["needs_casing"] == 1


def test_a_pipe_through_a_building_is_reported(sewer):
    homes = polygons(box(10, -5, 20, 5), box(10, 6, 20, 16))
    assert run("drawings", **sewer.network, BUILDINGS=homes).codes["through_a_building"] == 1


def test_what_the_mains_were_laid_beside_cannot_be_left_out(main):
    gas = across("gas_low", depth_m=1.8, dn_mm=200)
    fitted = run("placefittings", **main.network, UTILITIES=gas).network
    assert run("drawings", **fitted, UTILITIES=gas)["PASSES"] == 1
    without = run("drawings", **fitted)
    assert without["PASSES"] == 0 and without.codes["neighbours_left_out"] == 1
    assert run("drawings", **run("placefittings", **fitted).network)["PASSES"] == 1


def test_both_networks_must_have_one_frost_depth(drawn):
    beside = {f"SEWER_{name}": one for name, one in drawn["sewer"].network.items()}
    result = run("drawings", **drawn["water"].network, **beside, FROST_M=2)
    assert result["PASSES"] == 0 and result.codes["frosts_differ"] == 1


def test_a_chamber_at_a_node_has_the_nodes_ground(drawn):
    sheet = openpyxl.load_workbook(drawn["folder"] / "a.xlsx").worksheets[1]
    nodes = drawn["water"].nodes
    grounds_m = {one[1]: one[4] for one in sheet.values if one[1] in nodes}
    assert len(grounds_m) > 3
    assert grounds_m == approx({name: nodes[name]["elev_m"] for name in grounds_m}, abs=0.006)


def test_the_table_of_manholes_names_the_sheets_of_their_profiles(drawn):
    table = next(one for one in drawn["pages"] if one.title == "Table of manholes")
    cells = [one for one in table.labels if one.text.startswith("К-")][:30]
    for cell in cells:
        row = [one for one in table.labels if one.y_mm == cell.y_mm and one.x_mm > cell.x_mm]
        row = [*takewhile(lambda one: one.text[:2] != "К-", sorted(row, key=lambda one: one.x_mm))]
        for number in row[-1].text.split(", "):
            page = drawn["pages"][int(number) - 1]
            assert page.title == "Profiles of К1" and cell.text in {one.text for one in page.labels}
    assert cells
