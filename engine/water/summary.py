"""A run's results in a few lines."""

from collections import Counter

import numpy as np

from ..journal import Finding, Severity
from ..plan.network import Network
from .demand import Demand
from .piezometry import zones_of


def demand_lines(demand: Demand) -> list[str]:
    if not demand.people:
        return []
    return [
        f"People: {demand.people:.0f}",
        f"Peak day: {demand.hourly_m3.sum():.0f} m³",
        f"Design flow: {demand.total_ls:.2f} l/s; fires need {demand.fire.total_ls:g} l/s more",
    ]


def network_lines(network: Network) -> list[str]:
    """Says only what the steps so far have found."""
    pipes, nodes = network.pipes, network.nodes
    lines = [
        f"Network: {len(pipes)} pipes, {pipes.length_m.sum() / 1000:.2f} km, {len(nodes)} nodes"
    ]
    if np.nansum(nodes.demand_ls):
        served_ls = np.nansum(nodes.demand_ls[network.node_is_fed])
        lines.append(f"Served: {served_ls:.2f} of {np.nansum(nodes.demand_ls):.2f} l/s")
    if np.nansum(pipes.v_ms):
        lines.append(
            f"Sizes: {np.nanmin(pipes.dn_mm):g} to {np.nanmax(pipes.dn_mm):g} mm; "
            f"greatest velocity {np.nanmax(pipes.v_ms):.2f} m/s"
        )
    for zone in zones_of(network):
        lines.append(
            f"Source {nodes.id[zone.source]}: head {nodes.head_m[zone.source]:.2f} m, "
            f"{nodes.free_m[zone.source]:.2f} m above ground; "
            f"dictating node {nodes.id[zone.dictating]} has {nodes.free_m[zone.dictating]:.2f} m "
            f"and needs {nodes.req_m[zone.dictating]:.2f} m"
        )
    return lines


def findings_line(findings: list[Finding]) -> str:
    count = Counter(finding.problem.severity for finding in findings)
    return (
        f"Findings: {count[Severity.ERROR]} error(s), {count[Severity.WARNING]} warning(s), "
        f"{count[Severity.INFO]} remark(s)"
    )
