"""Whether a sewer can take a new building or quarter, all the way down to its outfall."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, or_else
from ..base.journal import Journal, error, fatal, info, warning
from ..base.language import tr
from ..base.units import DAY_S
from ..columns import Applicants, SewerConnections
from ..norms.in_force import norm
from ..plan.nearness import report_distances
from ..town.answers import answer, shortened
from .capacity import with_spare_flows
from .design import SewerDesign
from .flows import SAME_LS, with_flows
from .lifts import station_heads, with_pumps_rate
from .network import Sewer
from .splits import spillways

FAR_M = 150.0

NO_MANHOLE = fatal(
    "no_serving_pipes", "No manhole of a gravity sewer can take a connection. Check the sewer."
)
OVERLOADS = error(
    "connection_harms",
    "With {applicant} connected, pipe {feature} carries {over_ls:.2f} l/s more than it may, where "
    "it had {spare_ls:.2f} l/s to spare. Enlarge it, or choose another manhole.",
)
SPILLS = error(
    "connection_harms",
    "With {applicant} connected, overflow {feature} spills {flow_ls:.2f} l/s more in dry weather. "
    "Enlarge the main way below it, or choose another manhole.",
)
NO_OUTFALL = error(
    "connection_harms",
    "The sewage of applicant {feature} reaches no outfall. Choose another manhole.",
)
TOO_LOW = error(
    "applicant_short",
    "Applicant {feature} lies {short_m:.2f} m too low to drain into manhole {node}. It needs a "
    "pump, or a lower manhole.",
)
NOT_KNOWN = warning(
    "capacity_unknown",
    "The sewage of {applicant} passes {count:# link|# links} ({feature}{count:| and others}) "
    "whose capacity is not known, such as pumps or regulators. Check that "
    "each can take {flow_ls:.2f} l/s more.",
)
NEEDS_A_SEWER = warning(
    "applicant_far",
    "Applicant {feature} is {gap_m:.0f} m from the sewer, and the ground on that way is not looked "
    "at. Draw its sewer, and design it with the existing pipes.",
)
GROUND_ASSUMED = info(
    "applicant_ground",
    "Applicant {feature} has no ground height, and takes that of its joint. Give a DEM, or fill "
    "its elev_set.",
)


@dataclass(frozen=True)
class Drains:
    sewer: Sewer
    table: SewerConnections
    together: bool | None  # whether the pipes can take all of them at once

    @property
    def passes(self) -> int | None:
        passes = self.table.passes
        if (passes == 0).any() or self.together is False:
            return 0
        return None if np.isnan(passes).any() or not len(passes) else 1

    @property
    def lines(self) -> list[str]:
        table, lines = self.table, []
        for row, name in enumerate(table.id):
            values = {
                key: getattr(table, key)[row] for key in ("node", "outfall", "tightest", "spare_ls")
            }
            parts = [tr("from manhole {node} to outfall {outfall}", **values)]
            if table.tightest[row]:
                parts.append(
                    tr("pipe {tightest} is left with {spare_ls:.2f} l/s to spare", **values)
                )
            if table.fall_m[row] < 0:
                parts.append(tr("it lies {short_m:.2f} m too low", short_m=-table.fall_m[row]))
            if table.harmed[row]:
                parts.append(tr("overloaded: {names}", names=shortened(table.harmed[row])))
            lines.append(
                f"{tr('Applicant')} {name}: {answer(table.passes[row])}; {'; '.join(parts)}"
            )
        if self.together is not None:
            lines.append(f"{tr('All of them at once')}: {answer(self.together)}")
        return lines


def check_drains(design: SewerDesign, applicants: Applicants, journal: Journal) -> Drains:
    """Tries each applicant alone at its nearest manhole, and then all at once."""
    sewer, flows = design.sewer, design.rules.flows
    if not len(applicants):
        return Drains(sewer, SewerConnections.from_rows([]), None)
    node, ways = _manholes(sewer, applicants, journal)
    each_ls = (
        (flows.homes.quarters.norm_l or norm().norm) / DAY_S * (1 + flows.flows.unaccounted_share)
    )
    applicants.report(journal, GROUND_ASSUMED, np.isnan(applicants.elev_set))
    gap_m, ground_m = shapely.length(ways), or_else(applicants.elev_set, sewer.nodes.elev_m[node])
    # The yard sewer arrives with its crown no lower than the street sewer's, as in a design.
    crown_m = ground_m - design.rules.laying.depths.yard_depth_m - norm().yard_slope * gap_m
    crown_m += norm().yard_sewer_mm / 1000
    pipes = sewer.pipes.take(sewer.leaving[node])
    table = SewerConnections(
        geometry=ways,
        id=applicants.id,
        node=sewer.nodes.id[node],
        gap_m=gap_m,
        mean_ls=applicants.people * each_ls,
        peak_ls=applicants.peak_ls,
        fall_m=(crown_m - pipes.inv_up_m - pipes.inner_mm / 1000).round(3),
    )
    table.report(journal, TOO_LOW, table.fall_m < 0, short_m=-table.fall_m, node=table.node)
    table.report(journal, NEEDS_A_SEWER, gap_m > FAR_M, gap_m=gap_m)
    each = SewerConnections.joined(
        [
            _tried(design, table.take(np.array([row])), node[[row]], journal)
            for row in range(len(table))
        ]
    )
    if len(table) == 1 or (each.passes == 0).any():
        return Drains(sewer, each, None)
    passes = _tried(design, table, node, journal).passes
    return Drains(
        sewer, each, None if np.isnan(passes).any() and 0 not in passes else bool(passes.all())
    )


def _manholes(sewer: Sewer, applicants: Applicants, journal: Journal) -> tuple[Ints, np.ndarray]:
    # A dry overflow leads to a stream, and not to the works.
    is_shut = (
        sewer.is_pumped
        | sewer.pipes.is_regulator
        | (sewer.is_overflow & (sewer.pipes.flow_ls == 0))
    )
    rows = np.flatnonzero(np.append(~is_shut, False)[sewer.leaving])
    if not len(rows):
        raise journal.failure(NO_MANHOLE)
    nearest, gap_m = shapely.STRtree(sewer.nodes.geometry[rows]).query_nearest(
        applicants.geometry, return_distance=True, all_matches=False
    )
    report_distances(applicants, gap_m, journal, far_m=np.inf)
    node = rows[nearest[1]]
    return node, shapely.shortest_line(applicants.geometry, sewer.nodes.geometry[node])


def _tried(
    design: SewerDesign, table: SewerConnections, node: Ints, journal: Journal
) -> SewerConnections:
    before, nodes, name = design.sewer, design.sewer.nodes, ", ".join(table.id)

    def plus(own_ls: Floats, more_ls: Floats) -> Floats:
        return np.nan_to_num(own_ls) + np.bincount(node, more_ls, len(nodes))

    nodes = nodes.updated(
        conc_ls=plus(nodes.conc_ls, table.mean_ls), peak_ls=plus(nodes.peak_ls, table.peak_ls)
    )
    after = with_pumps_rate(
        with_flows(before.with_nodes(nodes)), station_heads(before), design.rules.laying.pipes
    )
    after = with_spare_flows(after, design.rules.laying)
    pipes, more_ls = after.pipes, after.pipes.flow_ls - before.pipes.flow_ls
    takes: Bools = more_ls > 1e-9
    harmed = takes & (pipes.spare_ls < -SAME_LS)
    values = {"over_ls": -pipes.spare_ls, "spare_ls": before.pipes.spare_ls}
    pipes.report(journal, OVERLOADS, harmed, applicant=name, **values)
    spills = spillways(after) & (more_ls > SAME_LS)
    pipes.report(journal, SPILLS, spills, applicant=name, flow_ls=more_ls)
    harmed |= spills
    is_station = (nodes.kind == "lift")[after.start]
    unknown = np.flatnonzero(takes & (np.isnan(pipes.spare_ls) | is_station))
    pipes.report(
        journal, NOT_KNOWN, unknown[:1], applicant=name, count=len(unknown), flow_ls=more_ls
    )
    last = after.outlet[after.leaving[node]]
    table.report(journal, NO_OUTFALL, ~after.is_root[last])
    known = np.flatnonzero(takes & ~np.isnan(pipes.spare_ls))
    tightest = pipes.take(
        known[pipes.spare_ls[known].round(6).argsort(kind="stable")[:1]]
        if len(known)
        else np.array([-1])
    )
    fails = harmed.any() | (table.fall_m < 0) | ~after.is_root[last]
    is_unsure = bool(len(unknown)) | (table.gap_m > FAR_M)
    return table.updated(
        outfall=np.where(after.is_root[last], nodes.id[last], ""),
        tightest=tightest.id[0],
        spare_ls=tightest.spare_ls[0],
        harmed=", ".join(pipes.id[harmed]),
        passes=np.where(fails, 0, np.where(is_unsure, np.nan, 1)),
    )
