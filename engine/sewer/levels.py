"""All that follows from a sewer's sizes and inverts: flow in the pipes, depths, drops and costs."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, max_by, or_else, sum_by
from ..columns import LiftStations
from ..norms.catalogue import Catalogue
from ..norms.in_force import norm
from ..norms.pricing import trench_m2
from .capacity import with_spare_flows
from .choices import listed_bores
from .lifts import main_depth_m, main_flow, station_heads, stations_of, with_pumps_rate
from .limits import outer_m
from .network import Sewer
from .part_full import Friction
from .relief import Relief
from .settings import LayingRules
from .spans import keeps_size


@dataclass(frozen=True)
class Levelled:
    sewer: Sewer
    relief: Relief
    stations: LiftStations

    @property
    def tree_costs(self) -> Floats:
        sewer, count = self.sewer, self.sewer.part.max() + 1
        of_pipes = sum_by(sewer.part[sewer.start], sewer.pipes.cost, count)
        return of_pipes + sum_by(sewer.part, np.nan_to_num(sewer.nodes.cost), count)


def with_laid(sewer: Sewer, laid: Floats) -> Sewer:
    """Writes the sizes, inverts and stations that the search chose into the columns."""
    dn_mm, inner_mm, up_m, down_m, is_lifted, is_pumped = laid
    pipes, nodes = sewer.pipes, sewer.nodes
    # A pressure main rises into the manhole where it discharges.
    outlet_m = np.append(np.where(is_pumped, -np.inf, up_m), -np.inf)[sewer.next_pipe]
    outlet_m = np.fmax(outlet_m, nodes.inv_min[sewer.end])
    down_m = np.where(is_pumped, np.maximum(down_m, outlet_m), down_m)
    resized = ~keeps_size(sewer) | (dn_mm != pipes.dn_mm)
    pipes = pipes.overwritten("inner_mm", resized | ~pipes.is_own("inner_mm"), inner_mm)
    pipes = pipes.overwritten("dn_mm", resized, dn_mm).derived("pressure", is_pumped)
    pipes = pipes.derived("inv_up_m", up_m).derived("inv_dn_m", down_m)
    is_lift = np.append(is_lifted, 0)[sewer.leaving] == 1
    nodes = nodes.overwritten("kind", (nodes.kind == "lift") & ~is_lift, nodes.plain_kind)
    nodes = nodes.overwritten("kind", (nodes.kind != "lift") & is_lift, "lift")
    return Sewer(pipes, nodes, sewer.start, sewer.end)


def levelled(
    sewer: Sewer, relief: Relief, rules: LayingRules, catalogue: Catalogue | None
) -> Levelled:
    sewer = with_pumps_rate(sewer, station_heads(sewer), rules.pipes)
    sewer = _with_node_levels(_with_pipe_levels(sewer, relief, rules, catalogue), rules)
    stations = stations_of(sewer, relief, rules)
    cost = sewer.nodes.cost.copy()
    is_station = (sewer.nodes.kind == "lift") & (sewer.leaving >= 0)
    is_old = sewer.pipes.is_existing[sewer.leaving[is_station]]
    stations = stations.updated(cost=stations.cost * ~is_old)
    cost[is_station] = np.where(is_old, np.nan, stations.cost)
    sewer = with_spare_flows(sewer, rules)
    return Levelled(sewer.with_nodes(sewer.nodes.updated(cost=cost)), relief, stations)


def _with_pipe_levels(
    sewer: Sewer, relief: Relief, rules: LayingRules, catalogue: Catalogue | None
) -> Sewer:
    pipes, elev_m, is_pumped = sewer.pipes, sewer.nodes.elev_m, sewer.is_pumped
    up_m, down_m, inner_m = pipes.inv_up_m, pipes.inv_dn_m, pipes.inner_mm / 1000
    slope = (up_m - down_m) / pipes.length_m
    fill, v_ms = Friction.of(pipes.material, rules.pipes).at_slope(pipes.flow_ls, inner_m, slope)
    water_m = np.where(is_pumped, np.nan, fill * inner_m)
    main_ms = main_flow(pipes.flow_ls, pipes.inner_mm, pipes.material, rules.pipes)[0]
    pumped_depth_m = main_depth_m(pipes.dn_mm, rules.depths)
    least_m = np.where(is_pumped, pumped_depth_m, relief.least(relief.above_m(up_m, down_m)))
    mean_m = np.where(is_pumped, pumped_depth_m, np.maximum(relief.mean_m - (up_m + down_m) / 2, 0))
    new_m = pipes.length_m * ~pipes.is_existing
    dig_m3 = new_m * trench_m2(inner_m, mean_m)
    listed = np.where(is_pumped, np.nan, listed_bores(pipes, catalogue)[1])
    per_metre = or_else(listed, rules.prices.per_metre(pipes.material, pipes.dn_mm, pipes.inner_mm))
    return sewer.with_pipes(
        pipes.updated(
            slope=np.where(is_pumped, np.nan, slope.round(10)),
            fill=np.where(is_pumped, 1, fill),
            v_ms=np.where(is_pumped, main_ms, v_ms),
            wat_up_m=up_m + water_m,
            wat_dn_m=down_m + water_m,
            dep_up_m=elev_m[sewer.start] - up_m,
            dep_dn_m=elev_m[sewer.end] - down_m,
            cover_m=least_m - outer_m(pipes.dn_mm, pipes.inner_mm),
            dig_m3=dig_m3,
            cost=per_metre * new_m + rules.prices.digging * dig_m3,
        )
    )


def _with_node_levels(sewer: Sewer, rules: LayingRules) -> Sewer:
    pipes, nodes, count = sewer.pipes, sewer.nodes, len(sewer.nodes)
    inner_m = np.where(sewer.is_pumped, np.nan, pipes.inner_mm / 1000)
    at, levels_m = np.append(sewer.start, sewer.end), np.append(pipes.inv_up_m, pipes.inv_dn_m)
    invert_m = -max_by(at, -levels_m, count)
    drop_m = max_by(sewer.end, pipes.inv_dn_m + inner_m, count)
    drop_m -= np.append(pipes.inv_up_m + inner_m, np.nan)[sewer.leaving]
    stays = sewer.is_root | (nodes.kind == "lift")
    is_drop = (drop_m.round(6) > norm().drop_m) | (nodes.own("kind") == "drop")
    is_joint = (sewer.sum_at_nodes(1.0 - sewer.is_pumped) == 0) & (sewer.entering == 1)
    is_joint &= ~np.isin(np.arange(count), sewer.start[sewer.at_split]) & (sewer.leaving >= 0)
    starts_main = np.append(sewer.is_pumped, False)[sewer.leaving] & ~is_joint
    kind = np.select(
        [starts_main, stays, is_joint, is_drop],
        ["lift", nodes.kind, "joint", "drop"],
        nodes.plain_kind,
    )
    is_new_tee = (nodes.tee == 1) & (sewer.sum_at_nodes(1.0 - pipes.is_existing) > 0)
    is_old = (sewer.sum_at_nodes(1.0 * pipes.is_existing) > 0) & ~is_new_tee
    depth_m, prices = nodes.elev_m - invert_m, rules.prices
    cost = prices.manhole * np.maximum(depth_m, 0)
    cost += prices.drop * np.clip(np.nan_to_num(drop_m) / norm().drop_m, 0, 1)
    nodes = nodes.overwritten("kind", kind != nodes.kind, kind).updated(
        invert_m=invert_m,
        depth_m=depth_m,
        drop_m=np.where(stays, np.nan, np.maximum(drop_m, 0)),
        cost=np.where(stays | is_joint | is_old, np.nan, cost),
    )
    return sewer.with_nodes(nodes)
