import numpy as np
import pytest
from pytest import approx
from random_towns import RandomTown

from support import PEAK_ALONE, box, column, edit, layer, lines, points, polygons, refusal, run

SOURCE = ((0, 0), {"id": "s", "kind": "source", "elev_set": 100})
CAST_IRON = 1
ECONOMIC_LS = {100: 5.4, 125: 9, 150: 15, 200: 28.5, 250: 45, 300: 68, 350: 96, 400: 168}


def one_pipe(flow_ls, source=None, **values):
    return {
        "PIPES": lines(([(0, 0), (1000, 0)], {"id": "p"} | values)),
        "NODES": points(
            (SOURCE[0], SOURCE[1] | (source or {})),
            ((1000, 0), {"id": "end", "demand_ls": flow_ls, "elev_set": 110}),
        ),
    }


@pytest.mark.parametrize(
    ("flow_ls", "settings", "dn_mm"),
    [
        (0.1, {"MATERIAL": CAST_IRON}, 100),
        (28.5, {"MATERIAL": CAST_IRON}, 200),
        (28.6, {"MATERIAL": CAST_IRON}, 250),
        (20, {"MATERIAL": CAST_IRON, "ECONOMIC_FACTOR": 8}, 250),
        (20, {}, 225),  # plastic 225 has the bore nearest to 200
        (1, {"MIN_DN_MM": 150}, 160),
        (20, {"MATERIAL": CAST_IRON, "SIZING": 1}, 150),  # 1.08 m/s
        (105, {"MATERIAL": CAST_IRON, "SIZING": 1}, 300),  # 1.44 m/s
        (20, {"MATERIAL": 4}, 200),
    ],
)
def test_the_size_for_a_flow(flow_ls, settings, dn_mm):
    assert run("sizepipes", **one_pipe(flow_ls), **settings).pipes["p"]["dn_mm"] == dn_mm


def test_a_flow_beyond_the_catalogue_is_a_finding():
    result = run("sizepipes", **one_pipe(3000))
    assert result.pipes["p"]["dn_mm"] == 1200
    assert result.codes["catalogue_too_small"] == result.codes["too_fast"] == 1


def test_only_locked_or_edited_sizes_are_kept():
    assert run("sizepipes", **one_pipe(20, dn_mm=400, locked=1)).pipes["p"]["dn_mm"] == 400
    first = run("sizepipes", **one_pipe(20, dn_mm=400))
    assert first.pipes["p"]["dn_mm"] == 225
    edit(first["OUTPUT_PIPES"], "p", dn_mm=160)
    second = run("sizepipes", **run("balance", **first.network).network)
    assert [second.pipes["p"][name] for name in ("dn_mm", "inner_mm", "locked")] == [160, 141, 1]
    edit(second["OUTPUT_PIPES"], "p", locked=0)
    assert run("sizepipes", **second.network).pipes["p"]["dn_mm"] == 225


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("dn_mm,inner_mm\n110,103.4\n200,188.2\n315,296.6\n", "utf-8"),
        (
            "Труби\r\n\r\nDN_MM;Inner_mm;material\r\n315;296,6;ПЕ\r\n200;188,2;ПЕ\r\n;;\r\n",
            "cp1251",
        ),
        ("dn_mm\tinner_mm\n200\t188.2\n315\t296.6\n", "utf-16"),
    ],
)
def test_the_users_catalogue_holds_through_later_steps(text, encoding, tmp_path):
    (tmp_path / "sizes.csv").write_bytes(text.encode(encoding))
    sized = run("sizepipes", **one_pipe(20), CATALOGUE=tmp_path / "sizes.csv")
    pipe = run("piezometry", **sized.network).pipes["p"]
    assert (pipe["dn_mm"], pipe["inner_mm"]) == (200, 188.2)


def test_a_catalogue_layer_and_a_bad_row():
    sizes = [(None, {"dn_mm": 219, "inner_mm": 209, "material": "steel"})]
    pipe = run("sizepipes", **one_pipe(20), CATALOGUE=layer("None", sizes)).pipes["p"]
    assert (pipe["material"], pipe["inner_mm"]) == ("steel", 209)
    in_metres = layer("None", [(None, {"dn_mm": 219, "inner_mm": 0.209})])
    assert "row 2" in refusal("sizepipes", **one_pipe(20), CATALOGUE=in_metres)


@pytest.mark.parametrize("seed", range(5))
def test_sizes_suit_the_final_flows(seed):
    town = RandomTown(seed).plan
    pipes = run("designwater", **town, **PEAK_ALONE, MATERIAL=CAST_IRON, LINK_RATIO=0).pipes
    for pipe in pipes.values():
        suitable = min(dn for dn, most_ls in ECONOMIC_LS.items() if abs(pipe["flow_ls"]) <= most_ls)
        assert pipe["dn_mm"] == suitable


def test_a_cross_link_backs_up_its_mains_but_a_dead_end_stays_small():
    routes = {
        "north": [(0, 0), (500, 200)],
        "south": [(0, 0), (500, -200)],
        "link": [(500, 200), (500, 0)],
        "link2": [(500, 0), (500, -200)],
        "north2": [(500, 200), (1000, 0)],
        "south2": [(500, -200), (1000, 0)],
        "stub": [(500, 0), (600, 0)],
    }
    network = {
        "PIPES": lines(*((xy, {"id": name}) for name, xy in routes.items())),
        "NODES": points(SOURCE, ((1000, 0), {"demand_ls": 180})),
    }
    pipes = run("sizepipes", **network, MATERIAL=CAST_IRON).pipes
    sizes = [pipes[name]["dn_mm"] for name in ("north", "link", "link2", "stub")]
    assert sizes == [350, 200, 200, 100]
    assert (
        run("sizepipes", **network, MATERIAL=CAST_IRON, LINK_RATIO=0).pipes["link"]["dn_mm"] == 100
    )


def test_sizes_do_not_run_away_between_unequal_heads():
    network = {
        "PIPES": lines([(0, 0), (500, 0)], [(500, 0), (1000, 0)]),
        "NODES": points(
            ((0, 0), {"head_set": 90}), ((500, 0), {"demand_ls": 20}), ((1000, 0), {"head_set": 60})
        ),
    }
    assert max(column(run("sizepipes", **network, MATERIAL=CAST_IRON).pipes, "dn_mm")) == 200


# 10 l/s in 1 km of plastic with a 141 mm bore: 0.685 v^1.774 / d^1.226 at 0.6404 m/s
LOSS_M = 0.685 * (0.01 / (np.pi / 4 * 0.141**2)) ** 1.774 / 0.141**1.226


def test_the_source_head_follows_from_the_dictating_node():
    result = run("piezometry", **one_pipe(10, dn_mm=160), STOREYS=3)
    assert result["DICTATING_NODE"] == "end"
    assert result["SOURCE_HEAD_M"] == approx(110 + 18 + LOSS_M)
    assert column(result.nodes, "free_m") == approx([28 + LOSS_M, 18])


def test_a_stated_head_gives_a_shortfall_instead():
    result = run("piezometry", **one_pipe(10, {"head_set": 130}, dn_mm=160))
    assert result["SOURCE_HEAD_M"] == 130
    assert result.nodes["end"]["excess_m"] == approx(-6 - LOSS_M)
    assert [(row["code"], row["feature"]) for row in result.findings] == [("head_shortfall", "end")]


def test_only_consumers_can_be_over_the_limit():
    result = run("piezometry", **one_pipe(10, dn_mm=160), STOREYS=14)
    assert column(result.nodes, "over_m") == approx([0, 2])
    assert [(row["code"], row["feature"]) for row in result.findings] == [
        ("head_over_limit", "end")
    ]


def test_a_source_on_a_hill_needs_no_free_head():
    result = run("piezometry", **one_pipe(10, {"elev_set": 150}, dn_mm=160))
    assert result["SOURCE_HEAD_M"] == approx(150)


def test_piezometry_sees_a_size_edited_after_balancing():
    balanced = run("balance", **one_pipe(10, dn_mm=400))
    edit(balanced["OUTPUT_PIPES"], "p", dn_mm=160)
    assert run("piezometry", **balanced.network)["SOURCE_HEAD_M"] == approx(136 + LOSS_M)


def test_the_storeys_setting_replaces_assumed_storeys_only():
    for values, required_m in (({}, 42), ({"storeys": 2}, 14)):
        network = one_pipe(None, dn_mm=160)
        quarter = polygons((box(0, 10, 1000, 50), values))
        allocated = run("allocatedemand", **network, QUARTERS=quarter)
        assert run("piezometry", **allocated.network, STOREYS=9).nodes["end"]["req_m"] == required_m


def test_own_losses_that_do_not_close_are_refused():
    pipes = lines(
        ([(0, 0), (5, 5), (9, 0)], {"loss_m": 1}), ([(0, 0), (5, -5), (9, 0)], {"loss_m": 4})
    )
    assert "loop" in refusal(
        "piezometry", PIPES=pipes, NODES=points(SOURCE, ((9, 0), {"elev_set": 1}))
    )


def test_each_separate_part_has_its_own_dictating_node():
    pipes = lines(*(([(0, y), (1000, y)], {"dn_mm": 160}) for y in (0, 500)))
    nodes = points(
        SOURCE,
        ((0, 500), {"id": "s2", "kind": "source", "elev_set": 20}),
        ((1000, 0), {"id": "a", "demand_ls": 1, "elev_set": 110}),
        ((1000, 500), {"id": "b", "demand_ls": 10, "elev_set": 30}),
    )
    result = run("piezometry", PIPES=pipes, NODES=nodes)
    assert {name for name, node in result.nodes.items() if node["dictating"]} == {"a", "b"}
    assert (result["DICTATING_NODE"], result["SOURCE_HEAD_M"]) == ("b", approx(56 + LOSS_M))
