import re

import numpy as np
import pytest
import shapely
import textbook
from pytest import approx
from random_towns import RandomTown

from support import box, case, column, lines, points, refusal, rows, run
from vodohin.engine.water.balancing import rounds

NEWTON, LOBACHEV, ANDRIYASHEV = 0, 1, 2
TWO_LOOPS, VILLAGE = case("two_loops_lobachev"), case("village_andriyashev")


def flows(result, names):
    return [result.pipes[name]["flow_ls"] for name in names]


def by_loop(result, number, name):
    table = [row for row in rows(result["OUTPUT_TABLE"]) if row["round"] == number and row["loop"]]
    return list({row["loop"]: row[name] for row in table}.values())


def clockwise(loop):
    names = loop["nodes"].split("-")[:-1]
    first = names.index(min(names))
    return names[first:] + names[:first]


@pytest.mark.parametrize("number", range(3))
def test_the_two_loops_rounds(number):
    given = TWO_LOOPS["balancing"]
    network, expected = (
        textbook.two_loops_balancing(first_ls=given["first_flow_ls"]),
        given["computed_rounds"][number],
    )
    stepped = run("balance", **network, METHOD=LOBACHEV, MISCLOSURE=0.001, MAX_ROUNDS=number)
    assert flows(stepped, TWO_LOOPS["pipes"]) == approx(expected["flow_ls"], abs=0.005)
    assert stepped.codes["not_settled"] == 1
    assert set(column(stepped.nodes, "drop_m")) == {None}
    whole = run("balance", **network, METHOD=LOBACHEV, MISCLOSURE=0.001)
    assert by_loop(whole, number, "dh_m") == approx(expected["misclosure_m"], abs=0.0005)
    assert by_loop(whole, number, "loop_dq_ls") == approx(expected["correction_ls"], abs=0.0005)


def test_lobachev_stops_at_half_a_metre_and_its_table_adds_up():
    given = TWO_LOOPS["balancing"]
    result = run(
        "balance", **textbook.two_loops_balancing(first_ls=given["first_flow_ls"]), METHOD=LOBACHEV
    )
    table, loops = rows(result["OUTPUT_TABLE"]), rows(result["OUTPUT_LOOPS"])
    assert [clockwise(loop) for loop in loops] == given["loops_clockwise"]
    assert column(loops, "dh_m") == approx(given["computed_rounds"][2]["misclosure_m"], abs=0.0005)
    cell = {(row["round"], row["loop"], row["pipe"]): row for row in table}
    for (number, loop, pipe), row in cell.items():
        assert row["s"] == approx(given["resistance_m_per_ls2"][TWO_LOOPS["pipes"].index(pipe)])
        assert row["s"] == approx(row["a_s2m6"] * row["k"] * row["length_m"] / 1e6)
        assert row["loss_m"] == approx(row["sq"] * row["flow_ls"])
        if number < 2:
            assert cell[number + 1, loop, pipe]["flow_ls"] == approx(row["flow_ls"] + row["dq_ls"])


def test_the_villages_first_round_and_its_end():
    expected = VILLAGE["computed"]
    result = run(
        "balance", **textbook.village(first_ls=VILLAGE["first_flow_ls"]), METHOD=ANDRIYASHEV
    )
    first = [row for row in rows(result["OUTPUT_TABLE"]) if row["round"] == 0]
    assert [clockwise(loop) for loop in rows(result["OUTPUT_LOOPS"])] == VILLAGE["loops_clockwise"]
    assert by_loop(result, 0, "dh_m") == approx(expected["first_misclosure_m"], abs=0.0005)
    assert set(column(first, "contour")) == {"1, 2"}
    corrected = {row["pipe"]: row["dq_ls"] for row in first if row["dq_ls"]}
    assert corrected == approx(
        dict.fromkeys(expected["first_contour_pipes"], expected["first_correction_ls"]), abs=0.0005
    )
    assert np.abs(column(rows(result["OUTPUT_LOOPS"]), "dh_m")).max() <= 0.01
    assert flows(result, VILLAGE["pipes"]) == approx(expected["exact_flow_ls"], abs=0.005)


def test_resistances_can_be_frozen():
    network = textbook.village(first_ls=VILLAGE["first_flow_ls"])
    for frozen in (True, False):
        table = rows(
            run("balance", **network, METHOD=LOBACHEV, FREEZE_RESISTANCES=frozen)["OUTPUT_TABLE"]
        )
        assert (np.ptp([row["s"] for row in table if row["pipe"] == "1-6"]) < 1e-12) == frozen


def test_every_node_where_first_flows_do_not_meet_is_named():
    first = list(VILLAGE["first_flow_ls"])
    first[0] += 1
    message = refusal("balance", **textbook.village(first_ls=first), METHOD=LOBACHEV)
    assert sorted(line[:9] for line in message.splitlines()) == ["At node 1", "At node 2"]
    first[0] = None
    assert "Pipe 1-2 has no first_ls" in refusal("balance", **textbook.village(first_ls=first))


def test_many_such_nodes_are_all_named():
    network = textbook.city({"dn_mm": 400, "first_ls": 0}, {"demand_ls": 1})
    named = re.findall(r"(?:node |\(|, )(\d+)\b", refusal("balance", **network, METHOD=LOBACHEV))
    assert sorted(map(int, named)) == list(range(2, 26))


def test_first_flows_follow_the_lines_as_drawn():
    corners = box(0, 0, 100, 100)
    ring = [
        ([corners[n], corners[n - 1]], {"dn_mm": 110, "first_ls": q})
        for n, q in enumerate((7, -3, -3, 7))
    ]
    nodes = points(((0, 0), {"kind": "source"}), ((100, 100), {"demand_ls": 10}))
    result = run("balance", PIPES=lines(*ring), NODES=nodes, METHOD=LOBACHEV, MAX_ROUNDS=0)
    assert sorted(column(result.pipes, "flow_ls")) == approx([3, 3, 7, 7])


@pytest.mark.parametrize("seed", range(12))
def test_all_three_methods_end_at_the_same_flows(seed):
    town = RandomTown(seed, side=4).with_sizes_and_draws()
    if seed % 2:
        town.pipes.append(([town.xy[0], town.xy[5] + [60, 90], town.xy[11]], {"dn_mm": 160}))
    if seed % 3 == 0:
        for offset in (0, 5):
            town.nodes[(town.source + offset) % 16][1]["head_set"] = 150 + offset / 5
    exact = run("balance", **town.network)
    for method in (LOBACHEV, ANDRIYASHEV):
        by_hand = run("balance", **town.network, METHOD=method, MISCLOSURE=1e-6)
        assert column(by_hand.pipes, "flow_ls") == approx(column(exact.pipes, "flow_ls"), abs=0.01)
        assert column(by_hand.nodes, "drop_m") == approx(column(exact.nodes, "drop_m"), abs=1e-4)


def test_a_method_that_does_not_settle_offers_newton(monkeypatch):
    assert "Newton" in refusal(
        "designwater", **RandomTown(1).plan, METHOD=ANDRIYASHEV, MAX_ROUNDS=1
    )
    monkeypatch.setattr(rounds, "ROUNDS_BEFORE_GIVING_UP", 2)
    assert "Newton" in refusal("balance", **textbook.village(), METHOD=ANDRIYASHEV)


def test_later_steps_keep_the_hand_methods_flows():
    by_hand = run("balance", **textbook.village(first_ls=VILLAGE["first_flow_ls"]), METHOD=LOBACHEV)
    heads = run("piezometry", **by_hand.network)
    assert column(heads.pipes, "flow_ls") == approx(column(by_hand.pipes, "flow_ls"))
    assert flows(heads, VILLAGE["pipes"]) != approx(VILLAGE["computed"]["exact_flow_ls"], abs=0.005)
    drop_m = heads.pipes["4-5"]["loss_m"] + heads.pipes["5-6"]["loss_m"]
    assert heads.nodes["6"]["drop_m"] == approx(drop_m, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_loops_are_the_faces_of_the_plan(seed):
    result = run("balance", **RandomTown(seed).with_sizes_and_draws().network)
    loops = rows(result["OUTPUT_LOOPS"])
    faces = shapely.get_parts(shapely.polygonize(column(result.pipes, "shape")))
    assert sorted(shapely.area(column(loops, "shape"))) == approx(sorted(shapely.area(faces)))
    assert column(loops, "dh_m") == approx([0] * len(faces), abs=1e-6)
    for loop in loops:
        corners = [result.nodes[name]["shape"] for name in loop["nodes"].split("-")]
        assert len(corners) < 4 or not shapely.LinearRing(shapely.get_coordinates(corners)).is_ccw


def square_with(*more):
    corners = box(0, 0, 100, 100)
    routes = [*([corners[n - 1], corners[n]] for n in range(4)), *more]
    pipes = lines(*((xy, {"dn_mm": 110, "length_set": 100 + n}) for n, xy in enumerate(routes)))
    return {
        "PIPES": pipes,
        "NODES": points(((0, 0), {"kind": "source"}), ((100, 100), {"demand_ls": 9})),
    }


def test_crossing_pipes_fall_back_on_short_circuits():
    result = run("balance", **square_with([(0, 0), (100, 100)], [(0, 100), (100, 0)]))
    assert [loop["nodes"].count("-") for loop in rows(result["OUTPUT_LOOPS"])] == [3, 3, 3]
    assert result.codes["loops_overlap"] == 1


def test_twin_pipes_on_one_line_make_a_loop():
    network = square_with([(0, 0), (100, 0)], [(0, 0), (100, 0)])
    result = run("balance", **network, METHOD=LOBACHEV, MISCLOSURE=1e-7)
    assert sorted(loop["nodes"].count("-") for loop in rows(result["OUTPUT_LOOPS"])) == [2, 2, 4]
    assert column(result.pipes, "flow_ls") == approx(
        column(run("balance", **network).pipes, "flow_ls"), abs=1e-4
    )


@pytest.mark.parametrize("method", [NEWTON, LOBACHEV, ANDRIYASHEV])
def test_a_branched_network_has_a_table_and_no_loops(method):
    pipes = lines(*(([(x, 0), (x + 500, 0)], {"dn_mm": 160}) for x in (0, 500)))
    nodes = points(
        ((0, 0), {"kind": "source"}), ((500, 0), {"demand_ls": 4}), ((1000, 0), {"demand_ls": 6})
    )
    result = run("balance", PIPES=pipes, NODES=nodes, METHOD=method)
    table = rows(result["OUTPUT_TABLE"])
    assert not rows(result["OUTPUT_LOOPS"])
    assert column(table, "flow_ls") == approx([10, 6])
    assert column(table, "i_1000") == approx(2 * np.array(column(result.pipes, "loss_m")))
