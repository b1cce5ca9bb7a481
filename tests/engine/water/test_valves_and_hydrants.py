import numpy as np
import pytest
import shapely
from epanet_cases import in_epanet
from old_towns import OldTown
from pytest import approx

from support import (
    along,
    box,
    chain,
    column,
    delete,
    draw,
    edit,
    lines,
    points,
    polygons,
    raster,
    refusal,
    rows,
    run,
)

HW = {"material": "cast_iron", "law": "hw", "roughness": 100}


def loss_m(length_m, inner_mm, flow_ls):
    """Hazen-Williams with C = 100."""
    return 10.667 * length_m * (flow_ls / 1000 / 100) ** 1.852 / (inner_mm / 1000) ** 4.871


def street(**nodes):
    """1200 m of 150 mm pipe from a source at 140 m, on level ground at 100 m."""
    values = {"elev_set": 100, "head_set": [140, None, None, None], "storeys": [0, 1, 1, 1]}
    return {
        "PIPES": chain(0, 400, 800, 1200, id=["a", "b", "c"], dn_mm=150, inner_mm=150, **HW),
        "NODES": along(0, 400, 800, 1200, id=list("SABC"), **values | nodes),
    }


@pytest.mark.parametrize("seed", range(5))
def test_each_segment_loses_whom_a_walk_finds_and_keeps_the_heads_of_epanet(seed, tmp_path):
    town = OldTown(seed)
    result = run("checkwater", **town.layers, CHECK_FIRE=False)
    found, segments = result.pipes, result.by_id("OUTPUT_SEGMENTS")
    assert set(found) == set(town.ends)
    with in_epanet(result, tmp_path) as judge:
        for name, pipe in found.items():
            pipes, nodes = town.segment_of(name)
            assert {one for one in found if found[one]["segment"] == pipe["segment"]} == pipes
            dry = town.dry_without(pipes, nodes)
            assert pipe["cut_ls"] == approx(sum(town.draws[one] for one in dry), abs=1e-6)
            border = {f"{a}/{b}" for a, b in town.valves if (a in pipes) != (b in nodes)}
            assert set((segments[pipe["segment"]]["valves"] or "").split(", ")) - {""} == border
            shut = {one for one, ends in town.ends.items() if one in pipes or nodes & {*ends}}
            if len(dry) < len(town.xy) - 1:
                least_m = judge.least(share=0.7, shut=list(shut), dry=dry)[1]
                assert pipe["burst_m"] == approx(least_m, abs=0.003)


def test_people_along_a_pipe_are_lost_with_it_though_both_its_nodes_keep_their_water():
    corners = [(0, 0), (400, 0), (400, 400), (0, 400)]
    ring = [
        ([a, b], {"dn_mm": 200}) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)
    ]
    nodes = [(xy, {"elev_set": 100, "head_set": 140 if xy == (0, 0) else None}) for xy in corners]
    quarters = polygons((box(10, 10, 390, 390), {"people": 1600}))
    valves = points((402, 100), (402, 300))
    result = run(
        "checkwater", PIPES=lines(*ring), NODES=points(*nodes), QUARTERS=quarters, VALVES=valves
    )
    between = min(rows(result["OUTPUT_SEGMENTS"]), key=lambda one: one["length_m"])
    assert (between["length_m"], between["cut_people"]) == approx((200, 200), abs=0.01)
    assert between["valves"] == "V1, V2" and len(result.pipes) == 4


def test_a_repair_loses_the_demand_and_the_hydrants_beyond_it():
    hydrants = points((300, 3), (700, 3), (1100, 3))
    given = street(demand_ls=[0, 1, 2, 4]) | {"VALVES": points((500, 0), (900, 0))}
    result = run("checkwater", **given, HYDRANTS=hydrants)
    found = sorted(rows(result["OUTPUT_SEGMENTS"]), key=lambda one: -one["cut_ls"])
    assert column(found, "cut_ls") == approx([7, 6, 4])
    assert column(found, "beyond_ls") == approx([6, 4, 0])
    assert column(found, "hydrants") == [3, 2, 1]
    assert column(found, "sources") == ["S", None, None]
    assert result.verdicts["Burst pipe"] == "FAIL"


def test_valves_as_nodes_and_as_links_give_the_segments_of_valves_as_points():
    kinds = [None, None, "засувка", None]
    marked = run("checkwater", **street(demand_ls=[0, 1, 0, 4], kind=kinds))
    assert sorted(column(rows(marked["OUTPUT_SEGMENTS"]), "cut_ls")) == approx([4, 5])
    given = street(demand_ls=[0, 1, 0, 4])
    given["PIPES"] = chain(
        0,
        400,
        800,
        1200,
        dn_mm=150,
        kind=[None, "tcv", None],
        valve_set=[None, 0.2, None],
        id=list("aVc"),
    )
    linked = rows(run("checkwater", **given)["OUTPUT_SEGMENTS"])
    assert sorted(column(linked, "cut_ls")) == approx([4, 5])
    assert column(linked, "valves") == ["V", "V"]


def test_a_valve_at_a_fork_or_off_the_pipes_is_named_and_not_counted():
    given = street(demand_ls=[0, 1, 2, 4])
    given["PIPES"] = lines(
        *(([a, b], {"dn_mm": 150}) for a, b in (((0, 0), (1200, 0)), ((400, 0), (400, 20))))
    )
    valves = points(
        ((400, 0), {"id": "tee"}), ((600, 50), {"id": "lost"}), ((900, 0), {"id": "good"})
    )
    result = run("checkwater", **given, VALVES=valves)
    assert "tee" in result.message("valve_at_fork") and "lost" in result.message(
        "fitting_off_pipes"
    )
    assert column(rows(result["OUTPUT_SEGMENTS"]), "valves") == ["good", "good"]
    assert "within 10 m" in refusal("checkwater", **given, VALVES=points((600, 50)))


def test_without_valves_an_existing_network_never_passes_outright():
    result = run("checkwater", **street(demand_ls=[0, 1, 2, 4]), MOST_CUT_PERCENT=100)
    assert (
        result.verdicts["Burst pipe"].startswith("pass where tried") and "no_valves" in result.codes
    )


def test_fittings_are_stored_until_they_are_forgotten_and_their_loss_is_told():
    valves = points(((500, 0), {"id": "з;1 %"}), ((1150, 0), {"id": "2"}))
    first = run("checkwater", **street(demand_ls=[0, 1, 2, 4]), VALVES=valves)
    again = run("checkfailures", **first.network)
    assert column(rows(again["OUTPUT_SEGMENTS"]), "valves") == ["з;1 %", "2, з;1 %", "2"]
    forgotten = run("checkfailures", **first.network, FORGET="VALVES")
    assert (
        "pipes were shut in turn" in forgotten["SUMMARY"] and "fittings_lost" not in forgotten.codes
    )
    delete(first["OUTPUT_PIPES"], "c")
    delete(first["OUTPUT_NODES"], "C")
    assert "1 valve or hydrant" in run("checkfailures", **first.network).message("fittings_lost")


def test_the_best_place_for_one_more_valve_is_the_one_worked_out_by_hand():
    """Of the 1150 m beyond the valve, 400 m would then cut off 1 l/s in place of all 9."""
    result = run("checkwater", **street(demand_ls=[0, 2, 6, 1]), VALVES=points((50, 0)))
    (best,) = rows(result["OUTPUT_VALVE_SITES"])
    assert (best["pipe"], best["node"]) == ("c", "B")
    assert best["after_ls"] == approx((750 * 9 + 400 * 1) / 1150)
    assert best["percent"] == approx(100 * 400 * 8 / (1200 * 9))


def test_a_hydrant_within_a_pipe_gets_its_own_fire_and_its_flow():
    given = street(demand_ls=[0, 0, 0, 2])
    result = run(
        "checkwater", **given, HYDRANTS=points(((600, 4), {"id": "ПГ-1"})), FIRES=1, FIRE_EACH_LS=10
    )
    (hydrant,) = rows(result["OUTPUT_HYDRANTS"])
    rest_m = loss_m(600, 150, 2)
    assert hydrant["fire_m"] == approx(40 - loss_m(600, 150, 12) - rest_m, abs=0.01)
    assert loss_m(600, 150, 2 + hydrant["avail_ls"]) + rest_m == approx(30, abs=0.05)
    assert "tried at 1 of 1 place" in result.line("Fire") and "at point ПГ-1" in result.line("Fire")
    assert (len(result.pipes), len(result.nodes)) == (3, 4)
    shown = run("checkfire", **result.network)
    assert shown.pipes["b"]["loss_m"] == approx(
        loss_m(200, 150, 12) + loss_m(200, 150, 2), abs=0.01
    )


def service_street(service_m):
    mains = [([(x, 0), (x + 100, 0)], {"dn_mm": 110, "inner_mm": 97}) for x in range(0, 400, 100)]
    service = ([(200, 0), (200, service_m)], {"dn_mm": 25, "inner_mm": 21})
    nodes = [
        ((x, 0), {"elev_set": 100, "head_set": None if x else 140}) for x in range(0, 500, 100)
    ]
    house = ((200, service_m), {"id": "house", "elev_set": 100, "demand_ls": 0.1, "storeys": 1})
    return {"PIPES": lines(*mains, service), "NODES": points(*nodes, house)}


def test_no_fire_is_drawn_through_a_house_service():
    hydrants = points(*((x, 0) for x in (100, 200, 300, 400)))
    for more in ({"HYDRANTS": hydrants}, {}):
        result = run("checkwater", **service_street(30), **more)
        assert result.verdicts["Fire"] == "pass" and "4 of 4 places" in result.line("Fire")
        assert result.nodes["house"]["fire_m"] is None


def test_a_house_far_beyond_a_small_pipe_fails_the_fire():
    result = run("checkwater", **service_street(200))
    assert result.verdicts["Fire"] == "FAIL" and "house" in result.message("fire_out_of_reach")


def test_the_homes_that_no_hydrant_reaches_are_listed():
    given = street(demand_ls=[0, 1, 1, 1]) | {"HYDRANTS": points((400, 0))}
    homes = points(((400, 149), {"id": "near"}), ((400, 151), {"id": "far", "people": 7}))
    result = run("checkwater", **given, BUILDINGS=homes)
    (missed,) = rows(result["OUTPUT_UNREACHED"])
    assert (missed["id"], missed["people"], missed["gap_m"]) == ("far", 7, approx(151))
    assert result.verdicts["Fire"].startswith("pass where tried") and result["PEAK_LS"] == approx(3)
    quarter = polygons(box(400, 0, 700, 300))
    (part,) = rows(run("checkwater", **given, QUARTERS=quarter)["OUTPUT_UNREACHED"])
    assert part["share"] == approx(1 - 3.14159 / 16, abs=1e-3)
    for step in ("checkwater", "report", "checkfire"):
        later = run(
            step,
            **run(
                "checkwater", **given | {"HYDRANTS": along(400, 800, 1200)}, BUILDINGS=homes
            ).network,
        )
        assert (
            later.verdicts["Fire"].startswith("pass where tried")
            and "no_hydrant_near" in later.codes
        )


def test_a_hydrant_on_a_hill_stands_on_it_though_the_nodes_state_their_ground(tmp_path):
    x = np.arange(-100, 1300, 10) + 5.0
    hill = np.tile(np.interp(x, [450, 580, 620, 750], [90, 125, 125, 90]), (20, 1))
    dem = raster(tmp_path / "dem.tif", hill, (-100, 10, 0, 100, 0, -10))
    result = run("checkwater", **street(demand_ls=[0, 0, 0, 2]), HYDRANTS=points((600, 0)), DEM=dem)
    (hydrant,) = rows(result["OUTPUT_HYDRANTS"])
    assert (hydrant["elev_m"], hydrant["passes"], hydrant["avail_ls"]) == (approx(135), 0, 0)


def test_a_closed_valve_closes_its_pipe():
    result = run(
        "checkwater",
        **street(demand_ls=[0, 1, 2, 4]),
        VALVES=points(((900, 0), {"status": "закрита"})),
    )
    assert "pipe c" in result.message("valve_closed") and result.pipes["a"]["flow_ls"] == approx(3)
    assert result.verdicts["Peak hour"] == "FAIL"


def test_a_valve_at_the_source_is_to_be_closed_and_its_stub_has_no_least_head():
    for x in (0, 2):
        result = run(
            "checkwater", **street(demand_ls=[0, 1, 2, 4]), VALVES=points(((x, 0), {"id": "main"}))
        )
        segment = result.by_id("OUTPUT_SEGMENTS")[result.pipes["b"]["segment"]]
        assert (segment["valves"], segment["burst_m"]) == ("main", None)


def test_a_fitting_whose_pipe_is_redrawn_is_doubted():
    first = run("checkwater", **street(demand_ls=[0, 1, 2, 4]), HYDRANTS=points((1150, 0)))
    assert "fittings_moved" not in run("checkwater", **first.network).codes
    edit(first["OUTPUT_PIPES"], "c", shape="LineString(800 0, 1300 0)")
    edit(first["OUTPUT_NODES"], "C", shape="Point(1300 0)")
    assert "fittings_moved" in run("checkwater", **first.network).codes


def test_a_second_pipe_does_not_join_the_segments_at_its_ends():
    given = street(demand_ls=[0, 1, 2, 4])
    first = run("checkwater", **given, VALVES=points((600, 0)))
    line = shapely.LineString([(400, 0), (800, 0)])
    draw(first["OUTPUT_PIPES"], line, id="b+", renews="b", dn_mm=160, from_node="A", to_node="B")
    pipes = run("checkwater", **first.network).pipes
    assert pipes["a"]["segment"] != pipes["c"]["segment"] and pipes["c"]["cut_ls"] == approx(6)
