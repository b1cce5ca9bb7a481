import numpy as np
import pytest
import shapely
from notes import Written
from pytest import approx

from support import along, box, chain, column, draw, lines, points, polygons, refusal, rows, run

MANNING = {"SEWER_LAW": 1, "MANNING_N": 0.014}


def manning_ls(bore_m, slope, fill):
    angle = 2 * np.arccos(1 - 2 * fill)
    area_m2 = bore_m**2 * (angle - np.sin(angle)) / 8
    return 1000 * area_m2 * (2 * area_m2 / (bore_m * angle)) ** (2 / 3) * slope**0.5 / 0.014


def surveyed(name, line, dn_mm, up_m, down_m, **more):
    return line, {"id": name, "dn_mm": dn_mm, "inv_up_m": up_m, "inv_dn_m": down_m} | more


def with_overflow(peak_ls, crest_m=98, turned=(), **overflow):
    pipes = [
        surveyed("in", [(0, 0), (50, 0)], 400, 97.2, 97),
        surveyed("trunk1", [(50, 0), (100, 0)], 400, 97, 96.8),
        surveyed("trunk2", [(100, 0), (150, 0)], 400, 96.8, 96.6),
        surveyed("overflow", [(50, 0), (50, 30)], 400, crest_m, crest_m - 0.12, **overflow),
    ]
    pipes = [(line[:: -1 if values["id"] in turned else 1], values) for line, values in pipes]
    kinds = {(0, 0): None, (50, 0): None, (100, 0): None, (150, 0): "outfall", (50, 30): "outfall"}
    nodes = [
        (xy, {"elev_set": 100, "kind": kind, "peak_ls": peak_ls * (xy == (0, 0))})
        for xy, kind in kinds.items()
    ]
    return {"PIPES": lines(*pipes), "NODES": points(*nodes)}


def flows(result):
    return {name: pipe["flow_ls"] for name, pipe in result.pipes.items()}


@pytest.mark.parametrize("turned", [(), ("overflow",), ("in", "trunk1", "trunk2", "overflow")])
def test_a_high_overflow_takes_nothing_and_no_pipe_is_cut(turned):
    first = run("designsewer", **with_overflow(55, turned=turned))
    for result in (first, run("designsewer", **first.network)):
        assert flows(result) == approx({"in": 55, "trunk1": 55, "trunk2": 55, "overflow": 0})
        assert result.pipes["overflow"]["shape"].coords[0] == approx((50, 0), abs=1e-6)
        assert result.pipes["overflow"]["length_m"] == approx(30) and "split" in result.codes


def test_a_low_overflow_spills_what_the_levels_give():
    """With the water 0.3 m deep in the trunk, it stands 0.08 m over the overflow."""
    trunk_ls, spill_ls = manning_ls(0.4, 0.004, 0.75), manning_ls(0.4, 0.004, 0.2)
    result = run("designsewer", **with_overflow(trunk_ls + spill_ls, crest_m=97.22))
    assert (flows(result)["trunk2"], flows(result)["overflow"]) == approx(
        (trunk_ls, spill_ls), rel=1e-4
    )
    assert "overflow_spills" in result.codes and "out_of_balance" not in result.codes


def test_a_stated_share_comes_before_the_levels():
    result = run("designsewer", **with_overflow(40, share=0.25))
    assert (flows(result)["trunk2"], flows(result)["overflow"]) == approx((30, 10))


def old_street(peak_ls=6, **pipes):
    values = {"dn_mm": 200, "inv_up_m": [98, 97.2], "inv_dn_m": [97.2, 96.4], "existing": 1} | pipes
    kinds, ids = [None, None, "outfall"], list("ABO")
    return {
        "PIPES": chain(0, 100, 200, id=["a", "b"], **values),
        "NODES": along(
            0, 100, 200, id=ids, elev_set=100, kind=kinds, peak_ls=[peak_ls, None, None]
        ),
    } | MANNING


def test_an_adverse_slope_is_kept_and_fails():
    result = run("designsewer", **old_street(inv_up_m=[98, 97.2], inv_dn_m=[97.2, 97.3]))
    assert result.pipes["b"]["slope"] == approx(-0.001) and result["PASSES"] == 0
    assert "Pipe b does not fall" in result.message("adverse_slope")


def test_a_pipe_named_into_a_dead_end_stays_so_and_fails():
    result = run(
        "designsewer",
        **old_street(
            from_node=["B", "B"], to_node=["A", "O"], inv_up_m=[97.2, 97.2], inv_dn_m=[97, 96.4]
        ),
    )
    assert result.pipes["a"]["to_node"] == "A" and result["PASSES"] == 0
    assert "6.00 l/s runs into manhole A" in result.message("no_way_out")


def test_existing_pipes_get_no_manholes_and_only_the_new_one_is_in_the_bill(tmp_path):
    given = old_street()
    pipes = [
        (
            one["shape"].coords[:],
            {name: one[name] for name in ("id", "dn_mm", "inv_up_m", "inv_dn_m", "existing")},
        )
        for one in rows(given["PIPES"])
    ]
    given["PIPES"] = lines(*pipes, ([(100, 40), (100, 0)], {"id": "new"}))
    note = Written(tmp_path, "designsewer", **given)
    found = note.result.pipes
    assert set(found) == {"a", "b", "new"} and found["a"]["cost"] == found["b"]["dig_m3"] == 0
    assert note.sheet("Pipes and earthworks")[-1]["Length, m"] == approx(40)
    assert note.sheet("Manholes and stations")[-1]["Number"] == 1
    assert found["new"]["inv_dn_m"] >= 97.2 and note.result["PASSES"] == 1


def test_an_existing_pipe_with_no_inverts_is_not_checked_and_one_with_no_size_is_refused():
    first = run("designsewer", **old_street(inv_up_m=None, inv_dn_m=None))
    for result in (first, run("designsewer", **first.network)):
        assert (
            result["PASSES"] is None and len(result.pipes) == 2 and "levels_assumed" in result.codes
        )
    assert "Pipe a is in the ground" in refusal("designsewer", **old_street(dn_mm=[None, 200]))


def test_a_pipe_that_runs_too_full_gets_the_least_works_that_carry_its_flow():
    most_ls = manning_ls(0.2, 0.008, 0.6)
    assert most_ls < 30 < manning_ls(0.25, 0.008, 0.6) and 2 * most_ls > 30
    result = run("designsewer", **old_street(30))
    works = [one for one in rows(result["OUTPUT_WORKS"]) if one["pipe"] == "a"]
    assert [(one["work"], one["dn_mm"]) for one in works] == [("parallel", 200), ("replace", 250)]
    assert result.pipes["a"]["spare_ls"] == approx(most_ls - 30, abs=1e-3) and result["PASSES"] == 0


def test_an_applicant_is_followed_down_to_the_outfall(tmp_path):
    network = run("designsewer", **old_street(inv_dn_m=[97.2, 96.8])).network
    spare_ls = manning_ls(0.2, 0.004, 0.6) - 6

    def asking(**values):
        return network | {"APPLICANTS": points(((0, 20), {"elev_set": 100} | values))}

    small = run("connectsewer", **asking(people=100))
    (found,) = rows(small["OUTPUT_CONNECTIONS"])
    assert (found["node"], found["outfall"], found["tightest"], small["CONNECTS"]) == (
        "A",
        "O",
        "b",
        1,
    )
    assert found["spare_ls"] == approx(spare_ls - 2.5 * 100 * 250 / 86400 * 1.05, abs=1e-3)
    assert column(small.pipes, "onward_ls") == approx([spare_ls] * 2, abs=1e-3)
    note = Written(tmp_path, "connectsewer", **asking(peak_ls=spare_ls + 0.1))
    assert note.result["CONNECTS"] == 0 and "overloaded: b" in note.text
    low = run("connectsewer", **asking(people=4, elev_set=98.5))
    assert low["CONNECTS"] == 0 and "too low" in low.message("applicant_short")


def asking_at(network, x, y, **values):
    return run("connectsewer", **network, APPLICANTS=points(((x, y), {"elev_set": 100} | values)))


def test_an_applicant_may_not_make_an_overflow_spill():
    network = run("designsewer", **with_overflow(10, crest_m=97.16), **MANNING).network
    room_ls = manning_ls(0.4, 0.004, 0.4) - 10
    fits, spills = (asking_at(network, 0, 10, peak_ls=room_ls + more_ls) for more_ls in (-1, 5))
    assert fits.pipes["in"]["onward_ls"] == approx(room_ls, abs=1e-3) and fits["CONNECTS"] == 1
    assert spills["CONNECTS"] == 0 and "overflow overflow spills" in spills.message(
        "connection_harms"
    )


def test_water_that_ponds_behind_a_rise_takes_from_the_spare_flow():
    low = run("designsewer", **old_street(inv_up_m=[98, 97.24], inv_dn_m=[97.2, 96.4]))
    assert low.pipes["a"]["spare_ls"] == approx(manning_ls(0.2, 0.008, 0.4) - 6, abs=1e-3)
    drowned = run("designsewer", **old_street(inv_up_m=[96, 97.2], inv_dn_m=[95.2, 96.4]))
    assert asking_at(drowned.network, 0, 10, people=4)["CONNECTS"] == 0


def test_the_spare_flow_below_a_station_allows_for_its_pumps():
    """A main of 200 mm is pumped at 0.7 m/s, which is 22 l/s."""
    result = run(
        "designsewer", **old_street(2, pressure=[1, None], inv_up_m=[98, 98.2], inv_dn_m=[98.2, 97])
    )
    assert result.pipes["b"]["spare_ls"] == approx(manning_ls(0.2, 0.012, 0.6) - 21.99, abs=0.01)
    assert column(result.pipes, "onward_ok") == [0, 1]


def test_a_proposed_second_pipe_passes_when_it_is_built():
    given = old_street(60, dn_mm=300, inv_up_m=[98, 97.5], inv_dn_m=[97.5, 97])
    first = run("designsewer", **given)
    for work in (one for one in rows(first["OUTPUT_WORKS"]) if one["work"] == "parallel"):
        old = first.pipes[work["pipe"]]
        same = {name: old[name] for name in ("from_node", "to_node", "inv_up_m", "inv_dn_m")}
        draw(first["OUTPUT_PIPES"], old["shape"], id=old["id"] + "+", dn_mm=work["dn_mm"], **same)
    built = run("designsewer", **first.network)
    assert (first["PASSES"], built["PASSES"], len(built.pipes)) == (0, 1, 4)


def test_a_missing_invert_fails_nothing_and_a_zero_for_one_fails():
    guessed = run("designsewer", **old_street(inv_up_m=[98, None]))
    assert guessed["PASSES"] is None and guessed.pipes["b"]["inv_up_m"] == 97.2
    zero = run("designsewer", **old_street(inv_dn_m=[97.2, 0]))
    assert (
        zero["PASSES"] == 0 and "odd_invert" in zero.codes and zero.pipes["b"]["spare_ls"] is None
    )


def test_inverts_that_follow_a_line_drawn_upstream_stay_at_their_ends():
    given = old_street()
    pipes = [
        surveyed("a", [(0, 0), (100, 0)], 200, 98, 97.2),
        surveyed("b", [(200, 0), (100, 0)], 200, 96.4, 97.2),
    ]
    result = run("designsewer", **given | {"PIPES": lines(*pipes)})
    assert result.pipes["b"]["slope"] == approx(0.008) and "inverts_exchanged" in result.codes


def test_a_tee_from_low_ground_is_pumped_and_its_manhole_is_in_the_bill():
    first = run("designsewer", **old_street())
    draw(first["OUTPUT_PIPES"], shapely.LineString([(150, 40), (150, 0)]), id="new")
    draw(first["OUTPUT_NODES"], shapely.Point(150, 40), id="low", elev_set=96, peak_ls=2)
    draw(first["OUTPUT_NODES"], shapely.Point(150, 0), id="tee", elev_set=100)
    result = run("designsewer", **first.network)
    for one in (result, run("designsewer", **result.network)):
        assert (one["PASSES"], one["LIFTS"]) == (1, 1) and one.nodes["tee"]["cost"] > 0
        assert one.nodes["tee"]["invert_m"] == approx(96.8)


def test_the_new_quarters_alone_do_not_replace_the_old_town():
    old, new = (box(0, 10, 200, 60), {"people": 500}), (box(110, 400, 160, 440), {"people": 600})
    first = run("designsewer", **old_street(), QUARTERS=polygons(old))
    draw(first["OUTPUT_PIPES"], shapely.LineString([(100, 440), (100, 0)]), id="new")
    draw(first["OUTPUT_NODES"], shapely.Point(100, 440), id="top", elev_set=104)
    assert "in one layer" in refusal("designsewer", **first.network, QUARTERS=polygons(new))
    both = run("designsewer", **first.network, QUARTERS=polygons(old, new))
    assert both["MEAN_LS"] == approx(1100 * 250 / 86400 * 1.05)
