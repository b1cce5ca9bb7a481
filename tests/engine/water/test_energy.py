"""Energy, variants, the economic factor and pressure zones."""

import re
from itertools import pairwise

import numpy as np
import pytest
import shapely
import textbook
from epanet_judge import epanet, gaps
from pytest import approx
from random_models import RandomModel
from random_towns import RandomTown

from support import (
    EXAMPLE,
    box,
    case,
    column,
    lines,
    points,
    polygons,
    raster,
    refusal,
    rows,
    run,
    sant_boi,
)

CITY = case("city_16_loops")
ENERGY = CITY["energy"]
LYSENKO = {
    "RESERVOIR_LEVEL_M": CITY["pump"]["reservoir_level_m"],
    "STATED_LIFT_M": ENERGY["lift_m_in_every_variant"],
}


def city(name, **node_columns):
    """With the book's mains, and each one's area shared among its pipes."""
    pipes = {"main": [None] * 40, "served_ha": [None] * 40}
    for number, (nodes, area_m2) in enumerate(
        zip(ENERGY["mains"], ENERGY["served_m2"], strict=True), 1
    ):
        for start, end in pairwise(nodes):
            row = CITY["pipes"].index(f"{start}-{end}")
            pipes["main"][row], pipes["served_ha"][row] = (
                str(number),
                area_m2 / 1e4 / (len(nodes) - 1),
            )
    network = textbook.city_variant(name, pipes, node_columns)
    return run("allocatedemand", **network, TOTAL_LS=CITY["peak_ls"]).network


@pytest.mark.parametrize("name", CITY["variants"])
def test_the_printed_phi_of_every_main(name):
    printed = list(CITY["variants"][name]["printed_phi_by_main"])
    if name == "B3":
        printed[1] = 0.8737  # the listed misprint
    table = rows(run("energy", **city(name), **LYSENKO)["OUTPUT_TABLE"])
    assert column(table[:5], "phi") == approx(printed, abs=ENERGY["tolerance_phi"])


def test_the_citys_powers_and_means():
    table = rows(run("energy", **city("B1"), **LYSENKO)["OUTPUT_TABLE"])[:5]
    for ours, theirs in (("total_kw", "total"), ("useful_kw", "useful"), ("loss_kw", "friction")):
        assert np.divide(column(table, ours), 1000) == approx(
            ENERGY["printed_B1_mw"][theirs], abs=0.0006
        )
    result = run("energy", **city("A1"), **LYSENKO)
    assert result["PHI"] == approx(ENERGY["computed_whole_network_phi_A1"], abs=5e-5)
    assert result["PHI_MAINS"] == approx(0.831, abs=0.0005)
    assert rows(result["OUTPUT_TABLE"])[0]["deviation"] == approx(
        100 * (0.8519 / 0.831 - 1), abs=0.1
    )
    assert result["KWH_M3"] == approx(0.002725 * 93.83 / 0.75)


def assert_parts_add_up(result):
    for row in rows(result["OUTPUT_TABLE"]):
        if row["total_kw"] is not None:
            assert row["useful_kw"] + row["loss_kw"] + row["excess_kw"] == approx(row["total_kw"])
    links = [one for one in result.pipes.values() if one["kind"] != "pump" and one["fed"]]
    assert row["loss_kw"] == approx(
        sum(9.81 * abs(one["flow_ls"]) / 1000 * one["loss_m"] for one in links), rel=1e-5
    )
    assert row["excess_kw"] == approx(sum(filter(None, column(result.nodes, "excess_kw"))))


@pytest.mark.parametrize("seed", range(6))
def test_the_three_parts_add_up_and_friction_is_the_pipes_own(seed, tmp_path):
    assert_parts_add_up(run("energy", **RandomTown(seed).with_sizes_and_draws().network))
    (tmp_path / "model.inp").write_text(RandomModel(seed).text)
    assert_parts_add_up(run("energy", **run("importinp", INPUT=tmp_path / "model.inp").network))


def test_a_years_cost_by_hand():
    """36 m of static lift and 10 m of loss, at 25 l/s; the pattern k2.0 peaks at 8.5 %."""
    network = {
        "PIPES": lines(([(0, 0), (900, 0)], {"loss_m": 10})),
        "NODES": points(
            ((0, 0), {"kind": "source", "elev_set": 0}),
            ((900, 0), {"elev_set": 10, "demand_ls": 25, "residents": 500}),
        ),
    }
    year_m3 = 365 * 25 * 3.6 / 0.085 / 1.2
    steady = run("energy", **network, HEAD_FOLLOWS_DEMAND=False, PRICE_KWH=5, MOTOR_EFFICIENCY=0.9)
    assert steady["YEAR_COST"] == approx(year_m3 * 0.002725 * 46 / (0.75 * 0.9) * 5)
    following = run("energy", **network, PRICE_KWH=5, MOTOR_EFFICIENCY=0.9)
    assert 36 / 46 < following["YEAR_COST"] / steady["YEAR_COST"] < (36 + 10 / 1.2**2) / 46


def test_the_lift_takes_in_the_conduits_once_pumps_has_been_run():
    network = run(
        "pumps", **city("A1"), RESERVOIR_LEVEL_M=55.1, CONDUIT_M=4000, CONDUIT_1000I=4.87
    ).network
    assert run("energy", **network)["KWH_M3"] == approx(0.002725 * 96.83 / 0.75, rel=1e-4)


def test_mains_are_found_and_weighted_by_the_quarters(example_design):
    mains = rows(
        run("energy", **example_design.network, QUARTERS=EXAMPLE["QUARTERS"])["OUTPUT_TABLE"]
    )[:-2]
    assert mains[0]["nodes"].startswith("1-2-") and len(mains) > 1
    assert sum(column(mains, "served_ha")) == approx(
        sum(column(rows(example_design["OUTPUT_QUARTERS"]), "area_ha"))
    )


def test_variants_from_columns_are_the_books():
    plans = {f"plan{n}": textbook.city_storeys(f"A{n}") for n in (1, 2, 7)}
    network = city("A1", **plans, **CITY["ground_m"])
    result = run(
        "comparevariants",
        **network,
        GROUND_COLUMNS="A, B",
        STOREY_COLUMNS="plan1,plan2;plan7",
        **LYSENKO,
    )
    for row in (table := rows(result["OUTPUT_TABLE"])):
        variant = CITY["variants"][row["name"].replace(", plan", "")]
        assert row["head_m"] == approx(variant["printed_source_head_m"], abs=0.005)
        assert row["lift_m"] == approx(row["head_m"] - 55.1)
        assert row["phi_mains"] == approx(
            np.average(variant["printed_phi_by_main"], weights=ENERGY["served_m2"]), abs=0.0005
        )
    assert len(table) == 6
    assert "no column 'C'" in refusal("comparevariants", **network, GROUND_COLUMNS="C")


def test_variants_from_layers(tmp_path):
    def layout(dn_mm):
        nodes = points(((0, 0), {"kind": "source"}), ((100, 0), {"demand_ls": 10}))
        return lines(
            ([(0, 0), (100, 0)], {"dn_mm": dn_mm, "inner_mm": dn_mm, "loss_m": 300 / dn_mm})
        ), nodes

    (pipes, nodes), (more_pipes, more_nodes) = layout(100), layout(200)
    terrains = [
        raster(tmp_path / f"{top}.tif", [[0, top]], (-50, 100, 0, 50, 0, -100)) for top in (5, 8)
    ]
    given = {"PIPES": pipes, "NODES": nodes, "MORE_PIPES": [more_pipes], "MORE_NODES": [more_nodes]}
    given["PIPE_PRICE"] = 53
    plan = polygons((box(90, 10, 150, 60), {"storeys": 9}))
    table = rows(
        run("comparevariants", **given, TERRAINS=terrains, STOREY_PLANS=[plan], STOREY_COLUMNS="2")[
            "OUTPUT_TABLE"
        ]
    )
    assert column(table, "head_m") == approx(
        [top + need + loss for loss in (3, 1.5) for top in (5, 8) for need in (42, 14)], abs=1e-4
    )
    assert column(table, "pipe_cost")[::4] == approx(
        [100 * 53 * bore**1.6 for bore in (0.1, 0.2)], rel=1e-6
    )
    assert re.match("Variant (test|Table) 1", refusal("comparevariants", **given))


def test_the_economic_factor_and_the_sizes_that_follow(example_design):
    """The book prints 1.02, but its inputs give 2.05."""
    factor = run("economicfactor", K_HOUR=24 * 0.0563)["FACTOR"]
    assert factor == approx(2.05, abs=0.005)
    network = example_design.network
    by_prices = run("sizepipes", **network, SIZING=2, K_HOUR=24 * 0.0563)
    assert column(by_prices.pipes, "dn_mm") == column(
        run("sizepipes", **network, ECONOMIC_FACTOR=factor).pipes, "dn_mm"
    )
    assert column(by_prices.pipes, "dn_mm") != column(run("sizepipes", **network).pipes, "dn_mm")


def hillside(seed, slope, **source):
    town = RandomTown(seed, side=7)
    for xy, values in town.nodes:
        values["elev_set"] = values["elev_set"] / 2 + slope * xy[0]
    town.nodes[town.source][1].update(source)
    return run("designwater", **town.network, TOTAL_LS=90)


@pytest.mark.parametrize(("seed", "slope"), [(0, 0.06), (1, 0.06), (2, 0.1), (3, -0.04), (4, 0.03)])
def test_zones_keep_both_limits_on_a_hillside(seed, slope, tmp_path):
    single = hillside(seed, slope)
    assert single.verdicts["Night"] == "FAIL"
    zoned = run("pressurezones", **single.network)
    assert zoned.verdicts["Peak hour"] == zoned.verdicts["Night"] == "pass"
    assert zoned["ZONES"] == len(rows(zoned["OUTPUT_ZONES"])) > 1
    assert sum(column(zoned.nodes, "demand_ls")) == approx(90)
    mains = [one for one in zoned.pipes.values() if not one["traced_as"]]
    drawn = shapely.multilinestrings(column(single.pipes, "shape"))
    assert shapely.multilinestrings(column(zoned.pipes, "shape")).buffer(0.01).contains(drawn)
    assert sum(column(mains, "length_m")) == approx(drawn.length, rel=0.01)
    again = run("piezometry", **zoned.network)
    assert min(column(again.nodes, "excess_m")) > -0.005
    assert again.verdicts == zoned.verdicts
    run("exportinp", **zoned.network, OUTPUT=tmp_path / "zoned.inp")
    with epanet(tmp_path / "zoned.inp") as judge:
        assert gaps(zoned, judge.solve())[0] <= 0.02
    assert "already has" in refusal("pressurezones", **zoned.network)


def test_standby_feeds_keep_the_loops_that_zoning_would_break():
    single = hillside(1, 0.06)

    def worst_cut_ls(result):
        return max(filter(None, column(run("checkfailures", **result.network).pipes, "cut_ls")))

    zoned, bare = (run("pressurezones", **single.network, STANDBY_PERCENT=n) for n in (5, 100))
    assert worst_cut_ls(zoned) <= 0.05 * 90 < worst_cut_ls(bare)
    assert not any(one["flow_ls"] for one in zoned.pipes.values() if one["status"] == "standby")
    assert (zoned.verdicts["Burst pipe"], bare.verdicts["Burst pipe"]) == ("pass", "FAIL")


def test_two_levels_on_an_even_slope_save_about_a_quarter():
    """Draws lie evenly up a slope of 100 m, with next to no loss and no head required."""
    pipes = lines(([(0, 0), (4000, 0)], {"dn_mm": 500}))
    nodes = [
        ((100 * n, 0), {"elev_set": 2.5 * n, "demand_ls": 0.1, "req_set": 0.01})
        for n in range(1, 41)
    ]
    network = {"PIPES": pipes, "NODES": points(((0, 0), {"kind": "source", "elev_set": 0}), *nodes)}
    result = run("pressurezones", **network, LEVELS=2, MAX_FREE_M=200)
    assert result["IDEAL_PERCENT"] == 25
    assert result["SAVING_PERCENT"] == approx(25, abs=0.5)


def test_one_zone_stays_unless_limits_or_saving_call_for_more(example_design):
    flat = run("pressurezones", **example_design.network, WORTHWHILE_PERCENT=30)
    assert (flat["ZONES"], flat.codes["one_zone"], list(flat.pipes)) == (
        1,
        1,
        list(example_design.pipes),
    )
    zoned = run("pressurezones", **run("designwater", **sant_boi()).network)
    enlarged = run("enlargepipes", **zoned.network, MOST_CUT_PERCENT=100)
    assert zoned["SAVING_PERCENT"] > 0 and enlarged["PASSES"]
