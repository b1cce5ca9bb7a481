"""The textbooks' examples, each run through the Processing algorithms."""

import numpy as np
import pytest
import textbook
from pytest import approx

from support import box, case, column, points, polygons, rows, run

CITY = case("city_16_loops")
PROBLEMS = case("small_problems")


def quarters_of(*areas_ha, **values):
    """Strips 1 km long, side by side."""
    edges = np.cumsum([0, *areas_ha]) * 10
    return polygons(*((box(edges[n], 0, edges[n + 1], 1000), values) for n in range(len(areas_ha))))


def summary(result):
    return {row["category"]: row for row in rows(result["OUTPUT_TABLE"])}


def test_town_demand():
    data = case("town_demand")
    given, expected, factory = data["input"], data["computed"], data["input"]["factory"]
    works = {"output": factory["output_t_day"], "m3_unit": factory["m3_per_t"]}
    works["shower_hot"] = factory["shower_share_of_shift_hot"]
    works["shower_cld"] = factory["shower_share_of_shift_cold"]
    for shift, workers in enumerate(factory["workers_by_shift"], 1):
        works[f"hot_{shift}"] = workers * factory["hot_share"]
        works[f"cold_{shift}"] = workers * (1 - factory["hot_share"])
    result = run(
        "demand",
        QUARTERS=quarters_of(*given["quarter_ha"]),
        CONSUMERS=points(((0, 0), works)),
        DENSITY=given["density_per_ha"],
        NORM=given["norm_l_day"],
        K_DAY=given["k_day"],
    )
    table = summary(result)
    assert result["PEOPLE"] == approx(expected["people"], abs=0.5)
    assert table["residents"]["k_hour"] == approx(expected["k_hour"], abs=5e-5)
    assert table["residents"]["day_m3"] == approx(expected["residents_m3_day"], abs=0.005)
    for name, peak in expected["peak_m3_h"].items():
        category = name.removeprefix("factory_").removesuffix("ed")
        assert table[category]["peak_m3h"] == approx(peak, abs=0.005), name
    assert result["PEAK_LS"] == approx(expected["total_peak_ls"], abs=0.005)


def test_residents_problem():
    given = PROBLEMS["residents"]
    result = run(
        "demand",
        QUARTERS=quarters_of(given["area_ha"]),
        DENSITY=given["density_per_ha"],
        NORM=given["norm_l_day"],
        K_DAY=given["k_day"],
    )
    residents, expected = summary(result)["residents"], given["computed"]
    assert result["PEOPLE"] == approx(expected["people"], abs=0.5)
    assert residents["mean_m3"] == approx(expected["mean_m3_day"], abs=0.05)
    assert residents["day_m3"] == approx(expected["max_m3_day"], abs=0.05)


def test_factory_problems():
    process, domestic = PROBLEMS["factory_process"], PROBLEMS["factory_domestic"]
    works = {"output": process["units_a_day"], "m3_unit": process["m3_per_unit"]}
    for shop in ("hot", "cold"):
        works |= {f"{shop}_{n}": count for n, count in enumerate(domestic[f"{shop}_by_shift"], 1)}
    table = summary(run("demand", QUARTERS=quarters_of(1), CONSUMERS=points(((0, 0), works))))
    assert table["process"]["peak_ls"] == approx(process["computed_ls"], abs=0.005)
    assert table["domestic"]["day_m3"] == approx(domestic["computed"]["m3_day"], abs=0.005)
    assert table["domestic"]["peak_m3h"] == approx(domestic["computed"]["peak_m3_h"], abs=0.005)


def test_fire_problem():
    given = PROBLEMS["fire"]
    town = quarters_of(100, people=given["people"], storeys=given["storeys"])
    fire, expected = summary(run("demand", QUARTERS=town))["fire_town"], given["computed"]
    assert fire["count"] == expected["fires"]
    assert fire["peak_ls"] == approx(expected["total_ls"])
    assert fire["day_m3"] == approx(expected["three_hours_m3"])


def dead_end_line(**pipe_columns):
    given = PROBLEMS["dead_end_line"]
    xy = {str(n): (x, 0) for n, x in enumerate(np.cumsum([0, *given["length_m"]]), 1)}
    names = [f"{n}-{n + 1}" for n in range(1, 6)]
    pipe_columns |= {"material": "cast_iron", "law": "table_no_k"}
    return textbook.network(xy, names, "1", pipe_columns, {"demand_ls": given["node_ls"]})


def test_dead_end_line():
    given = PROBLEMS["dead_end_line"]
    result = run("balance", **dead_end_line(dn_mm=given["dn_mm"]), LOSS_FACTOR=1.05)
    assert column(result.pipes, "flow_ls") == approx(given["computed_flow_ls"])
    assert result.nodes["6"]["drop_m"] == approx(given["computed_total_loss_m"], abs=0.0005)


def test_dead_end_line_gets_the_printed_sizes_at_one_metre_a_second():
    result = run("sizepipes", **dead_end_line(), SIZING=1, SMALL_V_MS=1.0)
    assert column(result.pipes, "dn_mm") == PROBLEMS["dead_end_line"]["dn_mm"]


def test_two_loops_allocation():
    data = case("two_loops_lobachev")
    given = data["allocation"]
    concentrated = [given["concentrated_ls"].get(name, 0) for name in textbook.TWO_LOOPS_XY]
    network = textbook.network(
        textbook.TWO_LOOPS_XY,
        data["pipes"],
        "1",
        {"length_set": given["length_m"]},
        {"conc_ls": concentrated},
    )
    nodes = run("allocatedemand", **network, TOTAL_LS=given["spread_ls"] + sum(concentrated)).nodes
    for name, spread_ls in given["computed_node_ls"].items():
        expected = spread_ls + given["concentrated_ls"].get(name, 0)
        assert nodes[name]["demand_ls"] == approx(expected, abs=0.005)


def test_two_loops_exact_flows():
    data = case("two_loops_lobachev")
    pipes = run("balance", **textbook.two_loops_balancing()).pipes
    flows = [pipes[name]["flow_ls"] for name in data["pipes"]]
    assert flows == approx(data["balancing"]["computed_exact_flow_ls"], abs=0.0005)


def test_two_loops_piezometry():
    given = case("two_loops_lobachev")["piezometry"]
    xy = {name: textbook.TWO_LOOPS_XY[name] for name in given["route"]}
    network = textbook.network(
        xy, ["3-4", "2-3", "1-2"], "1", {"loss_m": given["loss_m"]}, {"elev_set": given["ground_m"]}
    )
    result = run("piezometry", **network, STOREYS=given["storeys"])
    route = [result.nodes[name] for name in given["route"]]
    assert result["DICTATING_NODE"] == "4"
    assert column(route, "head_m") == approx(given["printed_head_m"], abs=0.005)
    assert column(route, "free_m") == approx(given["printed_free_m"], abs=0.005)


def city_blocks():
    corners = [(x, y) for x in range(0, 3200, 800) for y in range(0, 2400, 600)]
    return polygons(*(box(x + 10, y + 10, x + 790, y + 590) for x, y in corners))


@pytest.mark.parametrize("sides_given", [True, False])
def test_city_allocation(sides_given):
    network = textbook.city({"sides": CITY["sides"]} if sides_given else {}, {})
    quarters = {} if sides_given else {"QUARTERS": city_blocks()}
    result = run("allocatedemand", **network, **quarters, TOTAL_LS=CITY["peak_ls"])
    pipes, nodes = result.pipes, result.nodes
    assert [pipes[name]["sides"] for name in CITY["pipes"]] == CITY["sides"]
    draws = [nodes[str(number)]["demand_ls"] for number in range(1, 26)]
    assert draws == approx(CITY["printed_node_ls"], abs=0.005)


@pytest.mark.parametrize("name", CITY["variants"])
def test_city_variant(name):
    variant, network = CITY["variants"][name], textbook.city_variant(name)
    allocated = run("allocatedemand", **network, TOTAL_LS=CITY["peak_ls"])
    result = run("piezometry", **allocated.network)
    nodes = result.nodes
    draws = [nodes[str(number)]["demand_ls"] for number in range(1, 26)]
    assert draws == approx(CITY["printed_node_ls"], abs=0.005)
    assert result["SOURCE_HEAD_M"] == approx(variant["printed_source_head_m"], abs=0.005)
    printed = str(variant["printed_dictating_node"])
    tied = [name for name, node in nodes.items() if node["excess_m"] < 1e-6]
    # Relief B is symmetrical, so two nodes may dictate together; the print names one.
    assert printed in tied and result["DICTATING_NODE"] in tied


def test_village_flows_and_heads():
    data = case("village_andriyashev")
    expected = data["computed"]
    balanced = run("balance", **textbook.village())
    pipes = [balanced.pipes[name] for name in data["pipes"]]
    assert column(pipes, "inner_mm") == data["inner_mm"]
    assert column(pipes, "flow_ls") == approx(expected["exact_flow_ls"], abs=0.0005)
    assert column(pipes, "loss_m") == approx(np.abs(expected["loss_m"]), abs=0.0005)
    result = run("piezometry", **balanced.network, STOREYS=1)
    heads = [result.nodes[name]["head_m"] for name in textbook.VILLAGE_XY]
    assert heads == approx(expected["head_m"], abs=0.0005)
    assert result["DICTATING_NODE"] == expected["dictating_node"]
