"""What must hold on any town, tried on seeded random ones."""

from collections import defaultdict

import numpy as np
import pytest
import shapely
from pytest import approx
from random_towns import RandomTown

from support import assert_same, column, points, rows, run
from vodohin.engine.base.journal import Journal
from vodohin.engine.columns import Pipes
from vodohin.engine.plan.prepare import Drawing, prepare_network
from vodohin.engine.plan.topology import JoinSettings
from vodohin.engine.reading.settings_record import read_record

SEEDS = range(6)


def assert_balanced(result):
    """Flows meet at nodes, and losses cancel round loops: so one head per node fits them all."""
    pipes, nodes = result.pipes, result.nodes
    brought = defaultdict(float)
    for pipe in pipes.values():
        brought[pipe["from_node"]] -= pipe["flow_ls"]
        brought[pipe["to_node"]] += pipe["flow_ls"]
    for name, node in nodes.items():
        assert brought[name] + (node["inflow_ls"] or 0) == approx(node["demand_ls"], abs=1e-5)
    incidence = np.array(
        [
            [(name == p["from_node"]) - (name == p["to_node"]) for name in nodes]
            for p in pipes.values()
        ]
    )
    losses = np.sign(column(pipes, "flow_ls")) * column(pipes, "loss_m")
    assert len(pipes) >= len(nodes)
    assert incidence @ np.linalg.lstsq(incidence, losses, rcond=None)[0] == approx(losses, abs=1e-6)
    assert -incidence @ column(nodes, "drop_m") == approx(losses, abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", [0, 1, 2])
def test_draws_add_up(seed, method):
    town = RandomTown(seed)
    town.nodes[3][1]["conc_ls"] = 4.5
    buildings = points(*((xy, {"people": 10}) for xy in town.random.uniform(0, 1000, (60, 2))))
    factory = points(((500, 500), {"conc_ls": 11}))
    result = run(
        "allocatedemand", **town.plan, CONSUMERS=factory, BUILDINGS=buildings, ALLOCATION=method
    )
    town_ls = run("demand", QUARTERS=town.plan["QUARTERS"])["PEAK_LS"]
    assert sum(column(result.pipes, "path_ls")) == approx(town_ls)
    assert sum(column(result.nodes, "demand_ls")) == approx(town_ls + 15.5)
    assert min(column(result.nodes, "demand_ls")) >= 0


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("law", ["norm", "table", "hw", "dw", "cm"])
def test_flows_meet_and_losses_cancel(seed, law):
    assert_balanced(run("balance", **RandomTown(seed).with_sizes_and_draws(law=law).network))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_design_is_balanced_and_keeps_every_head(seed):
    result = run("designwater", **RandomTown(seed).plan)
    assert_balanced(result)
    for node in result.nodes.values():
        assert node["head_m"] - node["elev_m"] >= 10 + 4 * (node["storeys"] - 1) - 1e-6
    assert result.nodes[result["DICTATING_NODE"]]["excess_m"] == approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", [0, 1])
def test_order_and_direction_change_nothing(seed, method):
    town = RandomTown(seed)
    # Sloppy ends, and a stub that ends beside the middle of a pipe.
    for xy, _ in town.pipes[::3]:
        xy[0] = xy[0] + town.random.uniform(-0.2, 0.2, 2)
    middle = np.mean(town.pipes[1][0], axis=0)
    tip = middle + np.array([25, 35])
    town.pipes.append(([tip, middle + 0.1], {}))
    town.nodes += [(tip, {"elev_set": 105}), (middle, {"elev_set": 105})]
    first = run("designwater", **town.plan, ALLOCATION=method)
    second = run("designwater", **town.shuffled().plan, ALLOCATION=method)
    for name in ("OUTPUT_PIPES", "OUTPUT_NODES", "OUTPUT_QUARTERS", "OUTPUT_LOOPS"):
        assert_same(rows(first[name]), rows(second[name]))
    assert first.codes == second.codes


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_steps_in_turn_give_the_design_and_a_second_run_changes_nothing(seed):
    town = RandomTown(seed)
    whole = run("designwater", **town.plan)
    step = run("preparenetwork", **town.network)
    step = run("allocatedemand", **step.network, QUARTERS=town.plan["QUARTERS"])
    for name in ("sizepipes", "balance", "piezometry", "enlargepipes"):
        step = run(name, **step.network)
    again = run("designwater", **whole.network, QUARTERS=whole["OUTPUT_QUARTERS"])
    for other in (step, again):
        for name in ("OUTPUT_PIPES", "OUTPUT_NODES"):
            assert_same(rows(whole[name]), rows(other[name]), skip=("auto", "made_with"))
        assert_same([remembered(whole)], [remembered(other)])
        assert remembered(whole).keys() == remembered(other).keys()


def remembered(result):
    """Each value of the record, by its path."""

    def flat(path, value):
        if isinstance(value, dict | list):
            for key, one in value.items() if isinstance(value, dict) else enumerate(value):
                yield from flat(f"{path}/{key}", one)
        else:
            yield path, value

    record = read_record(column(result.nodes, "made_with"), Journal())
    return dict(flat("", {"settings": record.settings, **record.parts}))


def scribble(random):
    """Lines on a coarse lattice, so that they overlap, touch, cross and nearly meet."""
    drawn = []
    for _ in range(random.integers(2, 14)):
        xy = random.integers(0, 5, (random.integers(2, 5), 2)) * 10.0
        drawn.append(xy + random.choice([0, 0, 0.3]) * random.uniform(-1, 1, xy.shape))
    return [np.array([(0.0, 0.0), (40.0, 0.0)]), *drawn]


@pytest.mark.parametrize("seed", range(40))
def test_any_scribble_gives_one_sound_network_however_it_was_drawn(seed):
    random = np.random.default_rng(seed)
    drawn = scribble(random)
    redrawn = [drawn[row][:: random.choice([1, -1])] for row in random.permutation(len(drawn))]
    settings = JoinSettings(join_crossings=bool(seed % 2))
    one, other = (
        prepare_network(
            Drawing(Pipes(geometry=[shapely.LineString(xy) for xy in lines])), settings, Journal()
        )
        for lines in (drawn, redrawn)
    )
    assert (one.start != one.end).all()
    assert len(set(one.pipes.id)) == len(one.pipes)
    for end, nodes in ((0, one.start), (-1, one.end)):
        ends = shapely.get_point(one.pipes.geometry, end)
        assert shapely.equals_exact(ends, one.nodes.geometry[nodes], 0).all()
    for line in map(shapely.LineString, drawn):
        on_line = shapely.line_interpolate_point(line, np.arange(2, line.length))
        assert (shapely.distance(on_line, shapely.multilinestrings(one.pipes.geometry)) < 1.5).all()
    assert list(one.pipes.id) == list(other.pipes.id)
    assert shapely.equals_exact(one.pipes.geometry, other.pipes.geometry, 1e-6).all()
