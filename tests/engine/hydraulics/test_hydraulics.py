import numpy as np
import pytest
from epanet_judge import epanet
from pytest import approx
from random_towns import RandomTown

from support import column, edit, lines, points, refusal, run
from vodohin.engine.base.units import area_m2
from vodohin.engine.hydraulics import newton
from vodohin.engine.hydraulics.friction import friction_curves
from vodohin.engine.norms.laws import Law
from vodohin.engine.norms.materials import Material

SOURCE = ((0, 0), {"id": "s", "kind": "source"})
ROUGHNESS = {"hw": 120, "dw": 0.5, "cm": 0.013}


def loss_curve(law, material, v_ms, dn_mm=200.0, inner_m=0.2):
    """Flows, with the loss per metre and its derivative."""
    same = np.ones(len(v_ms))
    friction = friction_curves(
        law=np.full(len(v_ms), law, object),
        material=np.full(len(v_ms), material, object),
        dn_mm=dn_mm * same,
        inner_m=inner_m * same,
        roughness=ROUGHNESS.get(law, np.nan) * same,
        length_m=same,
    )
    flow = np.array(v_ms) * area_m2(inner_m)
    return flow, *friction(flow)


def test_the_velocity_correction_of_new_cast_iron():
    flow, slope, _ = loss_curve("table", "cast_iron_new", [0.5, 1, 1.2, 2])
    assert slope / (8.608 * flow**2) == approx([1.163, 1, 0.965, 0.884], abs=0.0005)


def test_used_steel_by_shevelevs_own_forms():
    slow, fast = loss_curve("norm", "steel", [0.8, 1.2])[1]
    assert slow == approx(0.000912 * 0.8**2 / 0.2**1.3 * (1 + 0.867 / 0.8) ** 0.3)
    assert fast == approx(0.00107 * 1.2**2 / 0.2**1.3)


def test_plastic_by_shevelevs_own_form():
    assert loss_curve("norm", "plastic", [0.8])[1] == approx(0.000685 * 0.8**1.774 / 0.2**1.226)


@pytest.mark.parametrize("material", [material.key for material in Material])
@pytest.mark.parametrize("law", [law.key for law in Law])
def test_loss_rises_smoothly_with_flow(law, material):
    v_ms = np.unique(np.append(np.geomspace(1e-5, 6, 4000), np.linspace(1.19, 1.21, 398)))
    flow, loss, gradient = loss_curve(law, material, v_ms)
    nudged_flow, nudged_loss, _ = loss_curve(law, material, v_ms * (1 + 1e-7))
    assert gradient == approx((nudged_loss - loss) / (nudged_flow - flow), rel=1e-4)
    assert (np.diff(loss) > 0).all()
    assert gradient.min() > 0


def epanet_solution(result, law, folder):
    nodes, pipes = result.nodes, result.pipes
    text = ["[JUNCTIONS]"]
    text += [
        f"{name} 0 {node['demand_ls']}" for name, node in nodes.items() if not node["head_set"]
    ]
    text += ["[RESERVOIRS]"]
    text += [f"{name} {node['head_set']}" for name, node in nodes.items() if node["head_set"]]
    text += ["[PIPES]"]
    wanted = ("id", "from_node", "to_node", "length_m", "inner_mm", "roughness")
    text += [" ".join(str(pipe[name]) for name in wanted) for pipe in pipes.values()]
    text += ["[OPTIONS]", "UNITS LPS", f"HEADLOSS {law[0]}-{law[1]}", "FLOWCHANGE 0.0001", "[END]"]
    (folder / "net.inp").write_text("\n".join(text))
    with epanet(folder / "net.inp") as judge:
        heads, flows = judge.solve().heads, judge.flows
    return [heads[name] for name in nodes], [flows[name] for name in pipes]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("scale", [1, 0.05])  # the second runs laminar and transitional
@pytest.mark.parametrize("law", ROUGHNESS)
def test_several_sources_agree_with_epanet(law, scale, seed, tmp_path):
    town = RandomTown(seed).with_sizes_and_draws(law=law, roughness=ROUGHNESS[law])
    for _, values in town.nodes:
        values["demand_ls"] *= scale
    for offset in (0, 7, 15):
        town.nodes[(town.source + offset) % 25][1]["head_set"] = 200 + offset / 3 * scale**2
    result = run("balance", **town.network)
    heads, flows = epanet_solution(result, law, tmp_path)
    assert column(result.nodes, "head_m") == approx(heads, abs=0.001 * scale)
    assert column(result.pipes, "flow_ls") == approx(flows, abs=0.005)


@pytest.mark.parametrize("law", [law.key for law in Law])
def test_still_and_parallel_pipes(law):
    """A symmetrical diamond: its cross pipe, its empty dead end and its empty loop stand still."""
    routes = {
        "left": [(0, 0), (-100, 100)],
        "right": [(0, 0), (100, 100)],
        "cross": [(-100, 100), (100, 100)],
        "left2": [(-100, 100), (0, 200)],
        "right2": [(100, 100), (0, 200)],
        "twin": [(0, 200), (-9, 250), (0, 300)],
        "twin2": [(0, 200), (9, 250), (0, 300)],
        "dead": [(0, 300), (0, 400)],
        "idle": [(0, 400), (50, 450), (0, 500), (-50, 450), (0, 400)],
    }
    values = {"dn_mm": 150, "material": "cast_iron", "law": law}
    pipes = lines(*((xy, {"id": name} | values) for name, xy in routes.items()))
    result = run("balance", PIPES=pipes, NODES=points(SOURCE, ((0, 300), {"demand_ls": 30})))
    for name, pipe in result.pipes.items():
        still = name in ("cross", "dead", "idle.1", "idle.2")
        assert pipe["flow_ls"] == approx(0 if still else 15, abs=1e-4), name


def test_no_cycling_at_the_step_between_the_two_iron_formulas():
    values = {"dn_mm": 200, "material": "cast_iron"}
    pipes = lines(
        ([(0, 0), (50, 9), (100, 0)], values | {"length_set": 1000}),
        ([(0, 0), (50, -9), (100, 0)], values | {"length_set": 1004}),
    )
    for v_ms in np.linspace(1.192, 1.206, 15):
        draw_ls = 2000 * v_ms * area_m2(0.2036)
        result = run(
            "balance", PIPES=pipes, NODES=points(SOURCE, ((100, 0), {"demand_ls": draw_ls}))
        )
        assert np.ptp(column(result.pipes, "loss_m")) < 1e-6


def test_very_unequal_pipes_converge():
    town = RandomTown(3, side=7).with_sizes_and_draws()
    for _, values in town.pipes:
        size = town.random.choice([25, 100, 2000])
        values |= {"dn_mm": size, "inner_mm": size, "length_set": town.random.choice([0.05, 5000])}
    result = run("balance", **town.network)
    assert result.nodes["1"]["inflow_ls"] == approx(
        sum(column(result.nodes, "demand_ls")), abs=1e-4
    )


def test_an_unconverged_network_is_no_result(monkeypatch):
    monkeypatch.setattr(newton, "MOST_ITERATIONS", 2)
    assert "does not balance" in refusal("balance", **RandomTown(0).with_sizes_and_draws().network)


def line_with_two_sources(west, east):
    return {
        "PIPES": lines(*(([(x, 0), (x + 500, 0)], {"dn_mm": 160}) for x in (0, 500))),
        "NODES": points(
            ((0, 0), {"id": "west", "kind": "source"} | west),
            ((500, 0), {"id": "town", "demand_ls": 20}),
            ((1000, 0), {"id": "east", "kind": "source"} | east),
        ),
    }


@pytest.mark.parametrize(
    ("west", "east", "east_ls", "code"),
    [
        ({}, {"supply_ls": 6}, 6, None),
        ({"supply_ls": 14}, {"supply_ls": 6}, 6, None),
        ({"head_set": 50}, {"supply_ls": 6}, 6, None),
        ({}, {}, 10, "equal_source_heads"),
    ],
)
def test_sources_share_the_demand(west, east, east_ls, code):
    result = run("balance", **line_with_two_sources(west, east))
    assert result.nodes["east"]["inflow_ls"] == approx(east_ls)
    assert result.nodes["west"]["inflow_ls"] == approx(20 - east_ls)
    assert set(result.codes) == ({code} - {None})


def test_sources_that_leave_the_flows_open_are_refused():
    assert "Source east" in refusal("balance", **line_with_two_sources({"head_set": 50}, {}))
    assert "15.00" in refusal(
        "balance", **line_with_two_sources({"supply_ls": 9}, {"supply_ls": 6})
    )


def test_a_source_that_fills_is_a_finding():
    result = run("balance", **line_with_two_sources({"head_set": 90}, {"head_set": 50}))
    assert result.codes["source_fills"] == 1


def test_closed_and_unfed_pipes():
    size = {"dn_mm": 110}
    pipes = lines(
        ([(0, 0), (100, 0)], size),
        ([(100, 0), (200, 0)], size | {"status": "Closed"}),
        ([(200, 0), (300, 0)], {}),
    )
    draws = (((x, 0), {"demand_ls": 3}) for x in (100, 300))
    result = run("balance", PIPES=pipes, NODES=points(SOURCE, *draws))
    assert column(result.pipes, "flow_ls") == [approx(3), 0, None]
    assert result.codes == {"unfed_part": 1, "unserved_demand": 1}


def one_pipe(**values):
    pipes = lines(([(0, 0), (1000, 0)], {"id": "p"} | values))
    return {"PIPES": pipes, "NODES": points(SOURCE, ((1000, 0), {"demand_ls": 10}))}


def test_a_conduit_has_a_tenth_more_loss():
    plain, conduit = (
        run("balance", **one_pipe(dn_mm=160, kind=kind)) for kind in ("pipe", "conduit")
    )
    assert conduit.pipes["p"]["loss_m"] == approx(1.1 * plain.pipes["p"]["loss_m"])


@pytest.mark.parametrize(
    ("given", "change", "inner_mm"),
    [
        ({"dn_mm": 160}, {"dn_mm": 200}, 175),
        ({"dn_mm": 200}, {"material": "asbestos_cement"}, 189),
        ({"dn_mm": 160}, {"inner_mm": 150}, 150),
        ({"dn_mm": 160, "inner_mm": 150}, {}, 150),
        ({"inner_mm": 150}, {"inner_mm": 400}, 400),
        ({"dn_mm": 160, "inner_mm": 150}, {"dn_mm": 200}, 175),
    ],
)
def test_the_bore_follows_edits(given, change, inner_mm):
    first = run("balance", **one_pipe(**given))
    edit(first["OUTPUT_PIPES"], "p", **change)
    assert run("balance", **first.network).pipes["p"]["inner_mm"] == inner_mm


def test_pipes_that_cannot_be_computed_are_named():
    assert "Pipe p has no size" in refusal("balance", **one_pipe())
    assert "Pipe p has a roughness" in refusal(
        "balance", **one_pipe(dn_mm=110, law="hw", roughness=0.1)
    )
    assert run("balance", **one_pipe(dn_mm=111)).codes["unlisted_size"] == 1
    assert run("balance", **one_pipe(dn_mm=110, roughness=140)).codes["unused_roughness"] == 1
    assert run("balance", **one_pipe(dn_mm=110, law="table")).codes["unlisted_resistance"] == 1
