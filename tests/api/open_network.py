"""Runs in a venv that has the package. Edits open networks at random, makes the same edits in
their layers, and holds the answers to those of a full run. It fails by an assertion.
"""

import sys
import warnings
from unittest import TestCase

import numpy as np
import shapely

import vodohin
from vodohin.engine.water.live.prepared import Prepared

TOWN = {name: vodohin.example(name) for name in ("sources", "quarters", "consumers", "dem")}
TOWN["pipes"] = vodohin.example("mains")


def assert_as_a_run(opened, pipes, nodes):
    full = vodohin.piezometry(**vodohin.balance(pipes=pipes, nodes=nodes).network)
    for table, names in (
        (full.pipes, ("flow_ls", "v_ms")),
        (full.nodes, ("head_m", "free_m", "excess_m")),
    ):
        for name in names:
            ours, theirs = getattr(opened, name), table.set_index("id")[name]
            slack = 0.02 if name == "flow_ls" else 2e-3
            np.testing.assert_allclose(
                ours, theirs[ours.index], atol=slack, rtol=1e-6, err_msg=name
            )
    unserved_ls = (full.nodes.demand_ls - full.nodes.given_ls).clip(0).sum()
    assert abs(opened.unserved_ls - unserved_ls) < 0.02


def edit(opened, pipes, nodes, random):
    """One edit of both. The layers stay as they are if the open network refuses it."""
    kind = random.choice(["size", "size", "bore", "status", "status", "draw", "vertex", "node"])
    row, node = random.integers(len(pipes)), random.choice(nodes.index[nodes.kind == "junction"])
    pipe, name = pipes.loc[row], nodes.id[node]
    if kind == "size" and pipe.kind != "pump":
        opened.set_size(pipe.id, dn_mm=(dn_mm := random.choice([110, 160, 225, 315, 333])))
        if dn_mm != pipe.dn_mm and f"inner_mm@{pipe.inner_mm:.8g}|" not in pipe.auto:
            pipes.loc[row, "inner_mm"] = np.nan  # a run keeps a bore that was edited too
        pipes.loc[row, "dn_mm"] = dn_mm
    elif kind == "bore" and pipe.kind != "pump":
        opened.set_size(pipe.id, inner_mm=(inner_mm := pipe.dn_mm * random.uniform(0.7, 1.2)))
        pipes.loc[row, "inner_mm"] = inner_mm
    elif kind == "status":
        if len(closed := pipes.index[pipes.status == "closed"]) and random.random() < 0.6:
            row = random.choice(closed)
        status = "open" if pipes.status[row] == "closed" else "closed"
        opened.set_status(pipes.id[row], status)
        pipes.loc[row, "status"] = status
    elif kind == "draw":
        opened.set_draw(name, draw_ls := random.choice([0, 1, 1]) * random.uniform(1, 20))
        nodes.loc[node, "demand_ls"] = draw_ls
    elif kind == "vertex":
        xy = shapely.get_coordinates(pipe.geometry)
        xy = np.insert(xy, 1, xy[:2].mean(axis=0) + 0.1 * (xy[1] - xy[0])[::-1] * [1, -1], axis=0)
        opened.reshape(pipe.id, xy)
        pipes.loc[row, "geometry"] = shapely.LineString(xy)
    elif kind == "node":
        xy = shapely.get_coordinates(nodes.geometry[node])[0]
        xy, elev_m = (
            xy + random.normal(0, pipes.length.median() / 30, 2),
            random.choice([None, nodes.elev_m[node] + 3]),
        )
        opened.move(name, *xy, elev_m)
        nodes.loc[node, "geometry"] = shapely.Point(xy)
        if elev_m is not None:
            nodes.loc[node, "elev_set"] = elev_m
        for end, column in ((0, "from_node"), (-1, "to_node")):
            for one in pipes.index[pipes[column] == name]:
                line = shapely.get_coordinates(pipes.geometry[one])
                line[end] = xy
                pipes.loc[one, "geometry"] = shapely.LineString(line)


def at_random(network, seed, edits):
    random, opened = np.random.default_rng(seed), vodohin.OpenNetwork(**network)
    pipes, nodes = network["pipes"].copy(), network["nodes"].copy()
    for _ in range(edits):
        try:
            edit(opened, pipes, nodes, random)
        except vodohin.DesignError as refusal:
            print("refused:", refusal)
        assert_as_a_run(opened, pipes, nodes)
    assert_as_a_run(opened, **opened.network)


def refusals(design):
    opened = vodohin.OpenNetwork(**design.network)
    pipe, node, before = design.pipes.id[3], design.nodes.id[3], opened.head_m
    xy = dict(zip(design.nodes.id, shapely.get_coordinates(design.nodes.geometry), strict=True))
    for change, words in (
        (lambda: opened.set_size("absent", 200), "no 'absent' among its pipes"),
        (lambda: opened.set_size(pipe, 0.2), "dn_mm cannot be '0.2'"),
        (lambda: opened.set_size(pipe, 200, 20), pipe),
        (lambda: opened.set_draw(node, -1), "demand_ls cannot be '-1'"),
        (lambda: opened.set_draw(node, float("nan")), "demand_ls"),
        (lambda: opened.set_status(pipe, "ajar"), "one of open"),
        (lambda: opened.reshape(pipe, design.pipes.geometry[5]), "must run between"),
        (lambda: opened.set_status(pipe, None), "one of open"),
        (lambda: opened.reshape("2-3", [xy["2"], xy["7"], xy["3"]]), "would join 2-3 to 7"),
        (lambda: opened.move("7", *xy["12"]), "would join 7 to"),
        (lambda: opened.move("7", 0, 0), "not on the plan"),
        (lambda: opened.move("7", "east", None), "not on the plan"),
        (lambda: opened.set_status(design.pipes.id[0], "closed"), "No source"),
    ):
        with TestCase().assertRaisesRegex(vodohin.DesignError, words):
            change()
        np.testing.assert_allclose(opened.head_m, before, atol=1e-6)
    with TestCase().assertRaisesRegex(TypeError, "Did you mean 'storeys'"):
        vodohin.OpenNetwork(**design.network, storey=2)


def without_setting_up(design):
    opened, pipe = vodohin.OpenNetwork(**design.network), design.pipes.loc[4]
    Prepared.__init__ = None
    for dn_mm in [160, 200, 250] * 5:
        opened.set_size(pipe.id, dn_mm)
    opened.set_status(pipe.id, "closed")
    assert opened.flow_ls[pipe.id] == 0
    opened.set_status(pipe.id, "open")
    opened.set_draw(pipe.to_node, 30)
    opened.move(pipe.to_node, *(np.array(pipe.geometry.coords[-1]) + 5))
    assert vodohin.designwater(**opened.network).pipes.set_index("id").dn_mm[pipe.id] == 250


def main(seeds, *models):
    design = vodohin.designwater(**TOWN)
    for seed in range(int(seeds)):
        at_random(design.network, seed, 14)
        for path in models:
            at_random(vodohin.importinp(input=path).network, seed, 10)
    for path in models:
        assert_as_a_run(vodohin.OpenNetwork(input=path), **vodohin.importinp(input=path).network)
    model = vodohin.OpenNetwork(input=models[0])
    model.set_size("feed", 400)
    assert model.network["pipes"].set_index("id").inner_mm["feed"] == 400
    refusals(design)
    without_setting_up(design)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(*sys.argv[1:])
