"""A run's results in a few lines."""

import numpy as np

from ...base.language import tr
from ...base.units import M3H_PER_LS
from ...columns import Nodes
from ...norms.in_force import norm
from ...plan.network import Network
from ...town.demand import Demand
from ..balancing.rounds import Method, Working
from ..cases.baseline import Verdict
from ..cases.simulation import Simulated
from ..heads.piezometry import fed_parts_of
from ..pumping.pumps import Pumping
from ..pumping.tower import Tower


def demand_lines(demand: Demand) -> list[str]:
    if not demand.people:
        line = tr("Large consumers: {flow_ls:.2f} l/s", flow_ls=demand.consumers_ls.sum())
        return [line] * bool(len(demand.town.consumers))
    flows = {"flow_ls": demand.total_ls, "fire_ls": demand.fire.total_ls}
    volume = {"fire_m3": M3H_PER_LS * demand.fire.total_ls * demand.fire.hours}
    return [
        tr("People: {people:.0f}", people=demand.people),
        tr("Peak day: {day_m3:.0f} m³", day_m3=demand.hourly_m3.sum()),
        tr(
            "Design flow: {flow_ls:.2f} l/s; fires need {fire_ls:g} l/s more, or {fire_m3:.0f} m³",
            **flows,
            **volume,
        ),
    ]


def network_lines(network: Network, with_sources: bool = True) -> list[str]:
    """Says only what the steps so far have found."""
    pipes, nodes = network.pipes, network.nodes
    lines = [
        tr(
            "Network: {pipes:# pipe|# pipes}, {km:.2f} km, {nodes:# node|# nodes}",
            pipes=(~pipes.is_device).sum(),
            km=pipes.laid_m[~pipes.is_device].sum() / 1000,
            nodes=len(nodes),
        )
    ]
    if pipes.is_existing.any():
        old_km, new_km = (
            pipes.laid_m[~pipes.is_device & (pipes.is_existing == old)].sum() / 1000
            for old in (True, False)
        )
        lines.append(
            tr("Existing: {old_km:.2f} km; new: {new_km:.2f} km", old_km=old_km, new_km=new_km)
        )
    if pipes.is_device.any():
        pumps = (pipes.kind == "pump").sum()
        valves = pipes.is_device.sum() - pumps
        lines.append(tr("Pumps: {pumps}; valves: {valves}", pumps=pumps, valves=valves))
    if np.nansum(nodes.demand_ls):
        served_ls, all_ls = (
            np.nansum(np.fmin(nodes.demand_ls, nodes.given_ls)[network.node_is_fed]),
            np.nansum(nodes.demand_ls),
        )
        lines.append(
            tr("Served: {served_ls:.2f} of {all_ls:.2f} l/s", served_ls=served_ls, all_ls=all_ls)
        )
    if np.nansum(pipes.v_ms):
        lines.append(
            tr(
                "Sizes: {least:g} to {most:g} mm; greatest velocity {v_ms:.2f} m/s",
                least=np.nanmin(pipes.dn_mm),
                most=np.nanmax(pipes.dn_mm),
                v_ms=np.nanmax(pipes.v_ms),
            )
        )
    return lines + [
        tr(
            "Source {source}: head {head_m:.2f} m, {above_m:.2f} m above ground; dictating node "
            "{node} has {free_m:.2f} m and needs {req_m:.2f} m",
            source=nodes.id[fed_part.source],
            head_m=nodes.head_m[fed_part.source],
            above_m=nodes.free_m[fed_part.source],
            node=nodes.id[fed_part.dictating],
            free_m=nodes.free_m[fed_part.dictating],
            req_m=nodes.req_m[fed_part.dictating],
        )
        + _reserve_remark(nodes.take(np.array([fed_part.source])))
        for fed_part in (fed_parts_of(network) if with_sources else ())
    ]


def _reserve_remark(source: Nodes) -> str:
    if not (source.reserve_m[0] > 0 and np.isnan(source.head_set[0])):
        return ""
    return "; " + tr(
        "{reserve_m:.2f} m more is kept for fires and bursts", reserve_m=source.reserve_m[0]
    )


def balance_line(working: Working) -> str:
    values = {"loops": len(working.loops), "worst_m": working.last.state.worst_m}
    if working.settings.method is Method.NEWTON:
        return tr("Loops: {loops}; greatest misclosure {worst_m:.3f} m", **values)
    return tr(
        "Loops: {loops}; greatest misclosure {worst_m:.3f} m after {rounds:# round|# rounds} of "
        "{method}",
        rounds=working.last.number,
        method=working.settings.method.label,
        **values,
    )


def verdict_word(verdict: Verdict) -> str:
    if verdict.passes and verdict.is_partial:
        return tr("pass where tried, not checked elsewhere")
    return {True: tr("pass"), False: tr("FAIL"), None: tr("not checked")}[verdict.passes]


def verdict_line(verdict: Verdict) -> str:
    return f"{verdict.case.label}: {verdict_word(verdict)}; {verdict.detail}"


def tower_lines(tower: Tower) -> list[str]:
    storage, placed = tower.storage, tower.placed
    lines = [
        tr(
            "Tank: {tank_m3:.1f} m³, of which {regulating_m3:.1f} m³ regulates ({percent:.2f} % "
            "of the day); clear-water reservoir: {reservoir_m3:.1f} m³",
            tank_m3=storage.tank_m3,
            regulating_m3=storage.regulating_m3,
            percent=storage.regulating_percent,
            reservoir_m3=storage.reservoir_m3,
        )
    ]
    if placed:
        values = {"node": placed.network.nodes.id[placed.tower], "floor_m": placed.floor_m}
        lines.append(tr("Tower at node {node}: floor {floor_m:.2f} m above ground", **values))
    return lines


def pumping_lines(pumping: Pumping) -> list[str]:
    station, lines = pumping.station, []
    if station.flow_ls > 0:
        values = {"flow_ls": station.flow_ls, "head_m": station.head_m}
        lines.append(tr("The station must give {flow_ls:.2f} l/s at {head_m:.2f} m", **values))
    settings = station.settings
    if settings.lift_m is not None and settings.conduit_m and settings.local_loss_sum is None:
        percent = 100 * (norm().conduit_loss_factor - 1)
        lines.append(tr("Local losses: {percent:.0f} % of the friction", percent=percent))
    if pumping.chosen is not None:
        (flow_ls, head_m), pumps = pumping.duty, pumping.duties.name[pumping.chosen]
        values = {"flow_ls": flow_ls, "head_m": head_m}
        lines.append(tr("{pumps}: {flow_ls:.2f} l/s at {head_m:.2f} m", pumps=pumps, **values))
    return lines


def day_lines(day: Simulated) -> list[str]:
    least_m, most_m = day.free_range_m
    values = {"least_m": np.fmin.reduce(least_m), "most_m": np.fmax.reduce(most_m)}
    lines = [tr("Free heads through the day: {least_m:.2f} to {most_m:.2f} m", **values)]
    for name, levels_m in zip(day.states[0].nodes.id[day.tanks], day.levels_m.T, strict=True):
        values = {"least_m": levels_m.min(), "most_m": levels_m.max()}
        lines.append(tr("Tank {name}: level {least_m:.2f} to {most_m:.2f} m", name=name, **values))
    return lines
