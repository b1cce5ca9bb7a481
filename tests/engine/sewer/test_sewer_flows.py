import pytest
import shapely

from support import (
    TOWN,
    assert_same,
    box,
    column,
    edit,
    lines,
    points,
    polygons,
    refusal,
    rows,
    run,
)

BLOCK = [[(0, 0), (200, 0)], [(200, 0), (200, 100)], [(200, 100), (0, 100)], [(0, 100), (0, 0)]]
# 2 ha at 432 people/ha and 200 l a day give 2 l/s.
QUARTER = (box(0, 0, 200, 100), {"density": 432, "norm_l": 200})


def corners(*heights):
    places = zip("ABCD", (line[0] for line in BLOCK), heights, strict=True)
    return points(*((xy, {"id": name, "elev_set": height}) for name, xy, height in places))


def block(**more):
    inputs = {
        "PIPES": lines(*BLOCK),
        "NODES": corners(100, 102, 103, 101),
        "QUARTERS": polygons(QUARTER),
    }
    return run("sewerflows", **inputs | {"OUTFALLS": points((0, 0))} | more)


def test_the_usual_table_by_hand():
    result = run(
        "sewerflows",
        PIPES=lines(
            ([(100, 0), (200, 0)], {"id": "main", "own_ls": 6}),
            ([(100, 0), (100, 80)], {"id": "side", "own_ls": 2}),
            ([(0, 0), (100, 0)], {"id": "last", "own_ls": 3}),
        ),
        NODES=points(
            ((100, 0), {"conc_ls": 4}), ((100, 80), {"peak_ls": 1.5}), ((0, 0), {"kind": "outfall"})
        ),
    )
    names = ("own_ls", "side_ls", "transit_ls", "conc_ls", "mean_ls", "k_max", "peak_ls", "flow_ls")
    table = {name: [pipe[key] for key in names] for name, pipe in result.pipes.items()}
    assert table["main"] == pytest.approx([6, 0, 0, 0, 6, 2.42, 0, 14.52])
    assert table["side"] == pytest.approx([2, 0, 0, 0, 2, 2.5, 1.5, 6.5])
    assert table["last"] == pytest.approx([3, 2, 6, 4, 15, 2.0, 1.5, 31.5])
    assert (result["MEAN_LS"], result["PEAK_LS"]) == pytest.approx((15, 31.5))
    assert result.pipes["last"]["shape"].equals_exact(shapely.LineString([(100, 0), (0, 0)]), 1e-4)
    assert [result.pipes[name]["from_node"] for name in ("main", "side", "last")] == ["1", "2", "3"]


def test_a_ring_is_opened_at_its_highest_node():
    result = block()
    (finding,) = result.findings
    assert (
        finding["code"] == "loop_opened" and finding["shape"].distance(shapely.Point(200, 100)) < 4
    )
    assert len(result.pipes) == len(result.nodes) - 1
    for pipe in result.pipes.values():
        assert result.nodes[pipe["from_node"]]["elev_m"] > result.nodes[pipe["to_node"]]["elev_m"]
    again = run("sewerflows", **result.network, QUARTERS=polygons(QUARTER))
    assert not again.findings
    assert_same(rows(result["OUTPUT_PIPES"]), rows(again["OUTPUT_PIPES"]))


def test_a_line_between_two_outfalls_drains_both_ways_from_its_crest():
    contours = [
        ([(x, -50), (x, 50)], {"elev": height})
        for x, height in ((-10, 9), (100, 11), (140, 12), (160, 12), (200, 11), (410, 9))
    ]
    result = run(
        "sewerflows",
        PIPES=lines([(0, 0), (400, 0)]),
        OUTFALLS=points((0, 0), (400, 0)),
        CONTOURS=lines(*contours),
    )
    assert sorted(column(result.pipes, "length_m")) == pytest.approx([150, 250], abs=15)
    assert {result.nodes[pipe["to_node"]]["kind"] for pipe in result.pipes.values()} == {"outfall"}


def test_a_block_is_cut_by_its_corners_bisectors():
    result = block()
    parts = rows(result["OUTPUT_PARTS"])
    assert sorted(column(parts, "area_ha")) == pytest.approx([0.25, 0.25, 0.75, 0.75], abs=0.012)
    assert [one["shape"].area / 1e4 for one in parts] == pytest.approx(
        column(parts, "area_ha"), rel=1e-4
    )
    assert column(parts, "modulus") == pytest.approx([1] * 4)
    assert result["MEAN_LS"] == pytest.approx(2 * 1.05)
    own_ls = {pipe["reach"]: pipe["own_ls"] for pipe in result.pipes.values()}
    assert own_ls == pytest.approx({one["reach"]: one["mean_ls"] for one in parts})


def test_a_quarter_drains_whole_to_its_low_side():
    (part,) = rows(block(DRAINAGE=1, SEWER_UNACCOUNTED=0)["OUTPUT_PARTS"])
    assert (part["reach"], part["mean_ls"]) == ("D-A", pytest.approx(2))
    inputs = {"PIPES": lines(*BLOCK), "OUTFALLS": points((0, 0)), "QUARTERS": polygons(QUARTER)}
    assert "without the ground" in refusal("sewerflows", **inputs, DRAINAGE=1)


def test_a_collector_takes_no_quarter():
    result = block(PIPES=lines((BLOCK[0], {"kind": "collector"}), *BLOCK[1:]))
    assert result.pipes["B-A"]["own_ls"] == 0 and result["MEAN_LS"] == pytest.approx(2.1)


def test_sewage_with_no_way_out_is_shown_and_not_moved():
    result = run(
        "sewerflows",
        PIPES=lines([(0, 0), (200, 0)], [(0, 100), (200, 100)]),
        OUTFALLS=points((0, 0)),
        QUARTERS=polygons(QUARTER),
    )
    (finding,) = result.findings
    assert finding["code"] == "no_way_out" and "1.05 l/s" in finding["message"]
    assert result["MEAN_LS"] == pytest.approx(1.05, abs=1e-3)
    assert sorted(column(result.pipes, "fed")) == [0, 1]
    assert "no outfall" in refusal("sewerflows", PIPES=lines(*BLOCK))


def test_a_factory_enters_as_a_peak_and_an_edited_flow_is_kept():
    result = block(CONSUMERS=points(((205, 0), {"conc_ls": 7})))
    assert result["PEAK_LS"] == pytest.approx(2.1 * 2.5 + 7)
    was_ls = result.pipes["D-A"]["own_ls"]
    edit(result["OUTPUT_PIPES"], "D-A", own_ls=1.0)
    again = run("sewerflows", **result.network, QUARTERS=polygons(QUARTER))
    assert again["PEAK_LS"] == pytest.approx((2.1 - was_ls + 1) * 2.5 + 7)


def test_the_parts_tile_the_example_town(tmp_path):
    inputs = {
        "PIPES": TOWN + "streets",
        "QUARTERS": TOWN + "quarters",
        "OUTFALLS": TOWN + "outfalls",
    }
    result = run("sewerflows", **inputs, JOIN_CROSSINGS=True, REPORT=tmp_path / "note.html")
    parts, quarters = rows(result["OUTPUT_PARTS"]), rows(result["OUTPUT_QUARTERS"])
    for quarter in quarters:
        own = [one["shape"] for one in parts if one["quarter"] == quarter["id"]]
        assert len(own) == 4 and sum(shapely.area(own)) == pytest.approx(
            quarter["shape"].area, rel=2e-3
        )
    assert result["MEAN_LS"] == pytest.approx(1.05 * sum(column(quarters, "day_m3")) / 86.4)
    assert "Flows in the reaches" in (tmp_path / "note.html").read_text("utf-8")
