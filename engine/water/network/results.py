"""A solution written into the network's columns, and what it shows about the pumps and valves."""

import numpy as np

from ...base.arrays import Bools, Floats, or_else, sum_by
from ...base.journal import Journal, error, warning
from ...hydraulics.control_links import AT_LEAST, AT_MOST, HOLDING
from ...hydraulics.devices import GREATEST_LIFT_M, is_power_curve
from ...plan.network import Network
from .devices import held_heads_m, pump_curve, regulates
from .model import Flows, Model
from .required_heads import HEAD_SLACK_M
from .supply import Supply, main_sources

STILL_LS = 1e-6  # below the solver's accuracy, so shown as no flow
FLOW_SLACK_LS = 0.005

PUMP_SHUT = warning(
    "pump_shut",
    "Pump {feature} delivers nothing: it cannot give the head, or a tank is full or empty. Check "
    "its curve and its direction.",
)
PAST_THE_CURVE = warning(
    "past_the_curve",
    "Pump {feature} runs at {flow_ls:.2f} l/s, past the end of its curve, which is extended. Give "
    "more points, or choose a larger pump.",
)
BEFORE_THE_CURVE = warning(
    "before_the_curve",
    "Pump {feature} runs at {flow_ls:.2f} l/s, short of its curve's first point, and is taken to "
    "give that point's head. EPANET extends the curve there, and gives more. Add the head at no "
    "flow.",
)
SETTING_NOT_KEPT = error(
    "setting_not_kept",
    "Valve {feature} cannot keep its setting, because it alone feeds what lies beyond it. It is "
    "taken as wide open. Change the setting, or choose pressure-driven demand.",
)


def signed_losses_m(model: Model, flows: Flows) -> Floats:
    """Each link's loss in the first case. A control link's includes any throttling."""
    loss_m, controls = model.curves(flows.flow_m3s[:, :1])[0][:, 0], model.controls.links
    head_m = flows.solution.head_m[:, 0]
    loss_m[controls] = head_m[model.start[controls]] - head_m[model.end[controls]]
    return loss_m


def blocked_pumps(model: Model, flows: Flows) -> Bools:
    """Pumps of constant power with nowhere to deliver, whose head has therefore run away."""
    lift_m = -signed_losses_m(model, flows)
    return (model.pipes.kind == "pump") & (model.pipes.curve_qh == "") & (lift_m > GREATEST_LIFT_M)


def with_case(model: Model, flows: Flows, floating: Bools | bool = False) -> Network:
    """Writes the flows and heads of the first case into the network."""
    supply, links = model.supply, model.controls.links
    network = with_flows(supply, flows.flow_m3s[:, 0], signed_losses_m(model, flows))
    state = flows.solution.state[: len(links), 0]
    run_state, rows = network.pipes.run_state.copy(), supply.pipes[links]
    throttles = (state == HOLDING) | ((state == AT_MOST) & (network.pipes.flow_ls[rows] != 0))
    run_state[rows[(state == AT_LEAST) | (state == AT_MOST)]] = "shut"
    run_state[rows[throttles]] = "active"
    network = network.with_pipes(network.pipes.updated(run_state=run_state))
    return with_heads(network, flows.head_m[:, 0], floating, flows.given_ls[:, 0])


def with_flows(supply: Supply, flow_m3s: Floats, signed_loss_m: Floats) -> Network:
    network = supply.network
    pipes, flow_ls = network.pipes, supply.on_all_pipes(flow_m3s * 1000)
    flow_ls[np.abs(flow_ls) < STILL_LS] = 0
    v_ms = np.where(flow_ls == 0, 0, np.abs(flow_ls) / 1000 / pipes.section_m2)
    loss_m = np.sign(flow_ls) * supply.on_all_pipes(signed_loss_m)
    loss_m = np.where(pipes.is_device, loss_m, np.abs(loss_m)) + 0.0
    run_state = np.where(network.pipe_is_fed, np.where(network.is_open, "open", "shut"), "")
    v_ms[pipes.kind == "pump"] = np.nan
    pipes = pipes.updated(flow_ls=flow_ls, v_ms=v_ms, run_state=run_state)
    return network.with_pipes(pipes.overwritten("loss_m", np.ones(len(pipes), bool), loss_m))


def with_heads(
    network: Network, head_m: Floats, floating: Bools | bool, given_ls: Floats | None = None
) -> Network:
    """Writes the supplies and the losses from the source; and the heads, unless relative."""
    nodes, fed = network.nodes, network.node_is_fed
    is_solved = given_ls is not None
    given_ls = nodes.demand_ls * fed if given_ls is None else given_ls
    inflow_ls = network.outflow(np.nan_to_num(network.pipes.flow_ls)) + given_ls
    nodes = nodes.updated(
        given_ls=given_ls, inflow_ls=np.where(network.is_source & fed, inflow_ls, np.nan)
    )
    main = main_sources(network.with_nodes(nodes))
    # Losses worked out elsewhere may come without flows, and the main source then gives the rest.
    rest_ls = sum_by(network.part, given_ls - np.nan_to_num(nodes.inflow_ls), len(nodes))
    is_main = (main == np.arange(len(nodes))) & (not is_solved)
    nodes = nodes.updated(inflow_ls=nodes.inflow_ls + is_main * rest_ls[network.part].round(9))
    head_m = np.where(fed, head_m, np.nan)
    known_m = np.where(floating, np.nan, head_m)
    return network.with_nodes(
        nodes.updated(drop_m=head_m[main] - head_m, head_m=known_m, free_m=known_m - nodes.elev_m)
    )


def report_devices(network: Network, journal: Journal) -> None:
    pipes = network.pipes
    running = (pipes.kind == "pump") & (pipes.status != "closed") & (pipes.speed_rel != 0)
    on_duty = running & (pipes.status != "standby")
    pipes.report(journal, PUMP_SHUT, on_duty & network.carries_water & (pipes.flow_ls == 0))
    for row in np.flatnonzero(running & (pipes.flow_ls > 0) & (pipes.curve_qh != "")):
        points = pump_curve(pipes.curve_qh[row])
        last_ls = 1000 * pipes.lines[row] * points[-1, 0] * or_else(pipes.speed_rel[row], 1)
        if pipes.loss_m[row] > 0 or (not is_power_curve(points) and pipes.flow_ls[row] > last_ls):
            pipes.report(journal, PAST_THE_CURVE, np.array([row]), flow_ls=pipes.flow_ls)
        first_ls = 1000 * pipes.lines[row] * points[0, 0] * or_else(pipes.speed_rel[row], 1)
        if not is_power_curve(points) and pipes.flow_ls[row] < first_ls - FLOW_SLACK_LS:
            pipes.report(journal, BEFORE_THE_CURVE, np.array([row]), flow_ls=pipes.flow_ls)
    too_much = regulates(pipes, "fcv") & (pipes.flow_ls > pipes.valve_set + FLOW_SLACK_LS)
    below_m = held_heads_m(network) - network.nodes.head_m[network.start]
    too_low = regulates(pipes, "psv") & (pipes.flow_ls > 0) & (below_m > HEAD_SLACK_M)
    pipes.report(journal, SETTING_NOT_KEPT, too_much | too_low)
