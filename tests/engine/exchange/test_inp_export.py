import pytest
from epanet_judge import epanet, gaps
from pytest import approx
from random_towns import RandomTown

from support import EXAMPLE, lines, points, rows, run, sant_boi
from vodohin.engine.norms.laws import Law


def exported(result, folder):
    export = run("exportinp", **result.network, OUTPUT=folder / "town.inp")
    with epanet(folder / "town.inp") as judge:
        return export, gaps(result, judge.solve())


@pytest.mark.parametrize("law", range(1, len(Law) + 1))
def test_the_example_town_by_every_law(law, tmp_path):
    export, (head_m, flow) = exported(
        run("designwater", **EXAMPLE, LAW=law, LOSS_FACTOR=1.05), tmp_path
    )
    assert head_m <= 0.002 and flow <= 1
    is_epanets = list(Law)[law - 1] in (Law.HW, Law.DW, Law.CM)
    assert export.codes["equivalent_roughness"] == (not is_epanets)
    assert ("roughness that gives" in (tmp_path / "town.inp").read_text()) == (not is_epanets)


def test_sant_boi(tmp_path):
    head_m = exported(run("designwater", **sant_boi()), tmp_path)[1][0]
    print(f"Sant Boi: {head_m:.5f} m")
    assert head_m <= 0.02


def test_mixed_laws_and_a_stated_supply(tmp_path):
    town = RandomTown(2).with_sizes_and_draws()
    for _, values in town.pipes:
        values["law"] = str(town.random.choice(["norm", "dw", "hw"]))
    town.nodes[town.source - 9][1]["supply_ls"] = 6
    assert exported(run("piezometry", **town.network), tmp_path)[1][0] <= 0.002


def test_ids_that_epanet_refuses_are_mapped(tmp_path):
    long = "Вулиця Тараса Шевченка, ріг "
    names = ["s", "a b", "a_b", "a;b", '"q"', "[x]", long + "1", long + "2"]
    nodes = [
        ((100 * n, 0), {"id": name, "elev_set": 0, "demand_ls": 1}) for n, name in enumerate(names)
    ]
    nodes[0][1]["head_set"] = 50
    pipes = lines(([(0, 0), (700, 0)], {"id": "the main", "dn_mm": 110}))
    result = run("balance", PIPES=pipes, NODES=points(*nodes))
    export = run("exportinp", **result.network, OUTPUT=tmp_path / "town.inp")
    changed = {
        row["id"]: row["inp_id"] for row in rows(export["OUTPUT_IDS"]) if row["layer"] == "nodes"
    }
    assert set(changed) == set(names) - {"s", "a_b"}
    with epanet(tmp_path / "town.inp") as judge:
        heads = judge.solve().heads
    for name, node in result.nodes.items():
        assert heads[changed.get(name, name)] == approx(node["head_m"], abs=0.001)


def test_what_epanet_would_refuse_is_worked_round(tmp_path):
    """Reducing valves at a source and in series, a part with no source, and a closed-off draw."""
    size = {"dn_mm": 110}
    pipes = lines(
        ([(0, 0), (10, 0)], size | {"kind": "prv", "valve_set": 60}),
        ([(10, 0), (20, 0)], size | {"kind": "prv", "valve_set": 40}),
        ([(20, 0), (500, 0)], size),
        ([(500, 0), (600, 0)], size | {"status": "closed"}),
        ([(0, 90), (50, 90)], size),
    )
    places = ((10, 0), (20, 0), (500, 0), (600, 0), (0, 90), (50, 90))
    nodes = [(xy, {"elev_set": 0, "demand_ls": 2}) for xy in places]
    result = run(
        "balance", PIPES=pipes, NODES=points(((0, 0), {"head_set": 90, "elev_set": 0}), *nodes)
    )
    export, (head_m, flow) = exported(result, tmp_path)
    assert head_m <= 0.001 and flow <= 1
    assert [export.codes[code] for code in ("stub_added", "left_out", "draw_left_out")] == [2, 1, 1]
