"""One verdict for every step: what passes, what fails, and what was not checked."""

import numpy as np
import pytest
from epanet_cases import in_epanet
from epanet_judge import epanet, gaps
from notes import Written
from pytest import approx
from random_towns import RandomTown

from support import (
    EXAMPLE,
    PEAK_ALONE,
    along,
    box,
    chain,
    column,
    delete,
    edit,
    lines,
    points,
    polygons,
    refusal,
    rows,
    run,
)
from vodohin.engine.columns import Pipes
from vodohin.engine.steps.algorithms import ALGORITHMS
from vodohin.engine.water.cases.baseline import sampled

CASES = ("Peak hour", "Fire", "Burst pipe", "Night")
TOWN = {name: value for name, value in EXAMPLE.items() if name != "CONSUMERS"}
WRITERS = [
    step.key
    for step in ALGORITHMS
    if any(sink.table is Pipes for sink in step.sinks)
    and step.key not in ("tracemains", "importinp", "coursework")
]


def dry_town(**pipes):
    nodes = along(0, 500, 1000, elev_set=100, head_set=[145, None, None], demand_ls=[0, 30, 30])
    return {"PIPES": chain(0, 500, 1000, **pipes), "NODES": nodes}


def test_the_example_passes_every_case_by_the_usual_limits(example_design):
    assert example_design.verdicts == dict.fromkeys(CASES, "pass") and example_design["PASSES"] == 1
    assert max(column(example_design.pipes, "cut_ls")) < 0.05 * example_design["PEAK_LS"]
    assert "accepts" not in example_design["SUMMARY"]


@pytest.mark.parametrize("step", WRITERS)
def test_every_step_that_writes_a_network_ends_with_the_verdict(step):
    design = run("designwater", **dry_town())
    result = run(step, **design.network, **{"TIME_LIMIT_S": 1} if "optimise" in step else {})
    assert set(CASES) <= set(result.verdicts)
    assert (result.verdicts["Burst pipe"], result["PASSES"]) == ("FAIL", 0)
    # Valves part the first pipe, and each of its parts is then a sole feed.
    assert result.codes["burst_cuts_too_much"] == (3 if step == "placefittings" else 1)


def test_what_was_not_tried_is_not_checked(tmp_path):
    drawn = dry_town(dn_mm=315, parallel=2)
    assert set(run("preparenetwork", **drawn).verdicts.values()) == {"not checked"}
    balanced = run("balance", **drawn)
    assert set(balanced.verdicts.values()) == {"not checked"} and balanced["PASSES"] is None
    heads = run("piezometry", **balanced.network)
    assert list(heads.verdicts.values()) == ["pass", *["not checked"] * 3] and heads["PASSES"] == 1
    fire = run("checkfire", **heads.network, FIRE_NODES="2")
    assert fire.line("Fire").startswith(
        "Fire: pass where tried, not checked elsewhere; a fire was tried at 1 of 2 "
    )
    assert run("piezometry", **fire.network).verdicts["Fire"] == "pass"
    run("exportinp", **heads.network, OUTPUT=tmp_path / "town.inp")
    assert run("importinp", INPUT=tmp_path / "town.inp").verdicts == dict.fromkeys(
        CASES, "not checked"
    )
    assert run("balance", **dry_town(dn_mm=110)).verdicts["Peak hour"] == "FAIL"


def test_a_branched_network_passes_only_if_the_engineer_accepts_it(tmp_path):
    design = run("designwater", **dry_town())
    assert design.verdicts["Burst pipe"] == "FAIL" and "100.0 %" in design.line("Burst")
    assert column(design.pipes, "cut_ok") == [0, 0]
    assert (
        run("checkfailures", **design.network, MOST_CUT_PERCENT=99).verdicts["Burst pipe"] == "FAIL"
    )
    accepted = run("checkfailures", **design.network, MOST_CUT_PERCENT=100)
    note = Written(tmp_path, "report", **accepted.network)
    assert note.result["PASSES"] == 1 and "The engineer has accepted a branched" in note.text


@pytest.mark.parametrize(
    ("tank", "settings", "verdict"),
    [
        ({"head_min": 138, "tank_m2": 101}, {}, "pass"),  # 0.7 × 20 l/s × 8 h is 403.2 m³
        ({"head_min": 138, "tank_m2": 100}, {}, "FAIL"),
        ({"head_min": 138, "tank_m2": 100}, {"REPAIR_H": 7.9}, "pass"),
        ({}, {}, "FAIL"),
    ],
)
def test_a_store_beyond_a_burst_must_outlast_the_repair(tank, settings, verdict):
    nodes = points(
        ((0, 0), {"elev_set": 100, "head_set": 145}),
        ((500, 0), {"elev_set": 100, "demand_ls": 20}),
        ((600, 0), {"elev_set": 100, "head_set": 142, "kind": "tank"} | tank),
    )
    result = run("checkfailures", PIPES=chain(0, 500, 600, dn_mm=225), NODES=nodes, **settings)
    assert result.verdicts["Burst pipe"] == verdict
    assert verdict == "pass" or "need 403 m³" in result.message("burst_cuts_off")


@pytest.mark.parametrize(("store_m3", "cut_ls"), [(202, 0), (201, 10)])
def test_a_consumers_own_store_covers_its_own_draw(store_m3, cut_ls):
    consumers = along(1000, conc_ls=10, store_m3=store_m3)  # 0.7 × 10 l/s × 8 h is 201.6 m³
    nodes = along(0, 500, 1000, elev_set=100, head_set=[145, None, None], conc_ls=[0, 30, 0])
    design = run("designwater", PIPES=chain(0, 500, 1000), NODES=nodes, CONSUMERS=consumers)
    assert design.pipes["2-3"]["cut_ls"] == approx(cut_ls)


@pytest.mark.parametrize("seed", range(2))
def test_parallel_lines_match_epanet_whole_and_with_one_shut(seed, tmp_path):
    town = RandomTown(seed, side=4).with_sizes_and_draws(law="hw", minor_k=2)
    for _, values in town.pipes:
        values["parallel"] = town.random.choice([1, 2, 3])
    design = run("checkfailures", **town.network)
    with in_epanet(design, tmp_path) as judge:
        for name, pipe in design.pipes.items():
            if pipe["parallel"] > 1:
                assert pipe["burst_m"] == approx(judge.least(share=0.7, shut=name)[1], abs=0.002)
                assert pipe["cut_ls"] == 0
    with epanet(tmp_path / "town.inp") as judge:
        head_m, flow = gaps(design, judge.solve())
    assert head_m <= 0.002 and flow <= 1


def test_each_line_is_sized_for_its_share_and_paid_for():
    twin = run("designwater", **dry_town(parallel=2), **PEAK_ALONE)
    halved = dry_town() | {
        "NODES": along(
            0, 500, 1000, elev_set=100, head_set=[145, None, None], demand_ls=[0, 15, 15]
        )
    }
    single = run("designwater", **halved, **PEAK_ALONE)
    for name in ("dn_mm", "v_ms", "loss_m"):
        assert column(twin.pipes, name) == approx(column(single.pipes, name))
    costs = [
        rows(run("comparevariants", **one.network)["OUTPUT_TABLE"])[0]["pipe_cost"]
        for one in (twin, single)
    ]
    assert costs[0] == approx(2 * costs[1])
    assert run("designwater", **dry_town(parallel=2))["PASSES"] == 1
    assert "whole number" in refusal("designwater", **dry_town(parallel=1.5))


def test_a_sample_says_so_and_misses_no_burst_that_cuts_off_too_much():
    town = RandomTown(1, side=8)
    xy = town.xy[np.argmax(town.xy.sum(axis=1))]
    town.pipes.append(([xy, xy + 200], {"id": "spur"}))
    town.nodes.append((xy + 200, {"elev_set": 100, "conc_ls": 150}))
    failing = run("designwater", **town.plan, MOST_CASES=12, ENLARGE=False, CHECK_FIRE=False)
    assert failing.pipes["spur"]["cut_ok"] == 0
    passing = run("designwater", **town.plan, MOST_CASES=12, MOST_CUT_PERCENT=100, FIRES=1)
    assert passing.verdicts["Burst pipe"] == "pass where tried, not checked elsewhere"


def test_the_judge_tries_cases_that_the_sizing_passed_over():
    ranked = np.arange(100)[::-1]
    sizing, judging = sampled(ranked, 12, 0), sampled(ranked, 12, 3)
    assert len(judging) == 12 and len(set(judging) - set(sizing)) == 3


def test_stated_sizes_are_not_replaced_in_silence():
    nodes = along(0, 500, 1000, elev_set=100, head_set=[140, None, None], demand_ls=[0, 1, 4])
    drawn = {"PIPES": chain(0, 500, 1000, dn_mm=[300, 50], material="cast_iron"), "NODES": nodes}
    replaced = run("designwater", **drawn)
    assert "2 pipes" in replaced.message("sizes_replaced")
    assert column(replaced.pipes, "dn_stated") == [300, 50] != column(replaced.pipes, "dn_mm")
    for network in (drawn, replaced.network):
        kept = run("enlargepipes", **run("designwater", **network, KEEP_SIZES=True).network)
        assert column(kept.pipes, "dn_mm") == [300, 50] and kept.verdicts["Fire"] == "FAIL"
        assert "sizes_replaced" not in kept.codes and not any(column(kept.pipes, "locked"))
    edit(kept["OUTPUT_PIPES"], "2-3", dn_mm=None)
    assert run("designwater", **kept.network).verdicts["Fire"] == "pass"
    freed = run("designwater", **kept.network, KEEP_SIZES=False)
    assert column(freed.pipes, "dn_mm") == column(replaced.pipes, "dn_mm")


def test_the_optimiser_says_which_cases_it_breaks_and_claims_no_saving():
    design = run("designwater", **TOWN)
    cheap = run("optimisediameters", **design.network, TIME_LIMIT_S=2, KEEP_FIRE=False)
    assert (cheap.verdicts["Fire"], cheap.verdicts["Burst pipe"], cheap["PASSES"]) == (
        "FAIL",
        "FAIL",
        0,
    )
    assert (
        cheap.line("Passed before").endswith("Fire, Burst pipe") and cheap.codes["case_broken"] == 2
    )
    assert "% less" not in cheap["SUMMARY"]


def test_a_step_that_shrinks_the_pipes_says_what_it_breaks():
    resized = run("sizepipes", **run("designwater", **TOWN).network)
    assert "'Fire'" in resized.message("case_broken")


def test_variants_are_compared_only_with_those_that_pass_the_same_cases(tmp_path):
    design = run("designwater", **TOWN)
    note = Written(tmp_path, "comparevariants", **design.network, STOREY_COLUMNS="1, 5")
    assert [bool(row["fails"]) for row in rows(note.result["OUTPUT_TABLE"])] == [True, False]
    assert "least in a year is 5 storey" in note.text and note.result.codes["unlike_variants"] == 1


def test_a_closed_pipe_is_still_paid_for():
    design = run("designwater", **TOWN, **PEAK_ALONE)
    before = rows(run("comparevariants", **design.network)["OUTPUT_TABLE"])[0]["pipe_cost"]
    edit(design["OUTPUT_PIPES"], "10-11", status="closed")
    after = rows(run("comparevariants", **design.network)["OUTPUT_TABLE"])[0]["pipe_cost"]
    assert after == approx(before)


def test_a_consumer_has_the_storeys_of_the_homes_beside_it():
    result = run(
        "designwater",
        PIPES=chain(0, 200, 700, 1000, kind=["conduit", "pipe", "conduit"]),
        NODES=along(0, 200, 700, 1000, elev_set=100, kind=["source", None, None, None]),
        QUARTERS=polygons((box(200, 10, 700, 200), {"people": 8000, "storeys": 2})),
        CONSUMERS=along(1000, conc_ls=1),
    )
    assert result.nodes["4"]["req_m"] == 14 and "10 l/s at" in result.line("Fire")


def test_no_source_head_cures_a_fire_behind_a_valve(tmp_path):
    pipes = chain(
        0, 300, 303, 900, dn_mm=[160, 160, 90], kind=[None, "prv", None], valve_set=[None, 25, None]
    )
    nodes = along(
        0,
        300,
        303,
        900,
        elev_set=100,
        head_set=[155, None, None, None],
        demand_ls=[0, 0, 0, 2],
        storeys=1,
    )
    note = Written(tmp_path, "checkfire", PIPES=pipes, NODES=nodes)
    assert note.result["FIRE_HEAD_M"] is None and note.result.codes["fire_behind_valve"] == 1
    assert "No head at source 1 cures" in note.text and "needs a head" not in note.text


def test_a_network_that_carries_nothing_or_leaves_some_dry_passes_nothing():
    idle = run(
        "piezometry",
        PIPES=chain(0, 500, dn_mm=160),
        NODES=along(0, 500, elev_set=100, head_set=[140, None]),
    )
    assert (idle["PASSES"], idle.codes["no_flow"]) == (0, 1)
    town = dry_town(parallel=2, status=[None, "closed"])
    assert set(run("designwater", **town).verdicts.values()) == {"FAIL"}


def sewer(**nodes):
    return {
        "PIPES": chain(0, 1000),
        "NODES": along(0, 1000, elev_set=[105, 100], kind=[None, "outfall"], **nodes),
    }


@pytest.mark.parametrize("x", [-40, 0.4, 530, 999.5, 1100])
def test_a_factory_joins_the_sewer_at_its_nearest_point(x):
    first = run(
        "designsewer", **sewer(conc_ls=[2, None]), CONSUMERS=points(((x, 20), {"conc_ls": 80}))
    )
    assert (first["PEAK_LS"], first["PASSES"]) == (approx(2 * 2.5 + 80), 1)
    (inlet,) = (node for node in first.nodes.values() if node["large_ls"])
    assert inlet["shape"].x == approx(np.clip(x, 0, 1000), abs=1)
    for pipe in first.pipes.values():
        assert pipe["flow_ls"] == approx(5 + 80 * (pipe["shape"].centroid.x > inlet["shape"].x))
    assert run("designsewer", **first.network)["SUMMARY"] == first["SUMMARY"]


def test_a_factory_does_not_break_into_a_pressure_main_or_a_surveyed_pipe():
    pipes = lines(
        ([(0, 0), (300, 0)], {"pressure": 1}),
        ([(300, 0), (400, 0)], {"dn_mm": 300, "inv_up_m": 103, "inv_dn_m": 102}),
    )
    nodes = along(0, 300, 400, elev_set=[100, 105, 104], kind=[None, None, "outfall"])
    consumers = points(((100, 5), {"conc_ls": 7}), ((380, 5), {"conc_ls": 20}))
    result = run("designsewer", PIPES=pipes, NODES=nodes, CONSUMERS=consumers)
    assert column(result.pipes, "flow_ls") == approx([7, 27])


def test_sewage_that_does_not_reach_an_outfall_fails():
    assert run("designsewer", **sewer())["PASSES"] == 0
    stray = sewer(conc_ls=[6, None])
    stray["NODES"] = points(
        ((0, 0), {"elev_set": 105, "conc_ls": 6}),
        ((1000, 0), {"elev_set": 100, "kind": "outfall"}),
        ((500, 90), {"elev_set": 104, "peak_ls": 30}),
    )
    result = run("designsewer", **stray)
    assert result["PASSES"] == 0 and "36.00 l/s is put in, and 6.00" in result.line("Sewage")
    first = run("designsewer", **sewer(), QUARTERS=polygons(box(0, 10, 500, 200)))
    delete(first["OUTPUT_PIPES"], next(iter(first.pipes)))
    again = run("designsewer", **first.network)
    assert (again["PASSES"], again.codes["demand_lost"], again.codes["case_broken"]) == (0, 1, 1)


@pytest.mark.parametrize(
    ("main", "code"),
    [
        ({"dn_mm": 100}, "too_fast"),  # 60 l/s in 100 mm runs at 7.64 m/s
        ({"dn_mm": 250, "inv_up_m": 99.8, "inv_dn_m": 103}, "too_shallow"),
        ({"dn_mm": 250, "inv_up_m": 90, "inv_dn_m": 103}, "too_deep"),
        ({"dn_mm": 250}, None),
    ],
)
def test_a_pressure_main_is_checked_like_any_pipe(main, code):
    nodes = along(0, 500, elev_set=[100, 105], kind=[None, "outfall"], peak_ls=[60, None])
    result = run("designsewer", PIPES=chain(0, 500, pressure=1, locked=1, **main), NODES=nodes)
    errors = [one["code"] for one in result.findings if one["severity"] == "error"]
    assert (errors, result["PASSES"]) == (([code], 0) if code else ([], 1))
