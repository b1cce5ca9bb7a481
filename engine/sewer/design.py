"""The whole sewer design: the steps, in order."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, or_else, sum_by
from ..base.journal import Journal, fatal, warning
from ..base.table import Mark
from ..columns import Buildings, Consumers, Quarters, SewerNodes, SewerPipes, Streets
from ..norms.catalogue import Catalogue
from ..norms.in_force import norm
from ..norms.materials import SewerMaterial
from ..plan.existing import NO_OLD_SIZE, report_assumed_materials
from ..plan.ground import NO_HEIGHT, Terrain
from ..plan.labelling import with_label_room
from ..plan.stated_sizes import SEWER_SIZES_REPLACED, report_replaced_sizes
from ..town.buildings import lived_in
from ..town.old_town import require_old_town
from .balance import Balance, balance_of
from .checks import errors_by_tree, report_breaches
from .choices import Chooser, listed_bores
from .flows import Drained, Inflows, find_flows, with_rain
from .inlets import with_inlets
from .laying import Laid
from .levels import Levelled, levelled, with_laid
from .lifts import with_pumps_rate
from .limits import least_sizes_mm
from .manholes import with_manholes, with_manholes_for_relief
from .network import Sewer
from .prepare import SewerDrawing, prepare_sewer
from .relief import relief_of, with_relief_stored
from .search import Step, lay, least_cost_step, textbook_step
from .settings import FlowRules, Laying, LayingRules, SewerLaw, SewerRules
from .spans import keeps_size, spans_of

NOT_DESIGNED = fatal(
    "not_designed",
    "Pipe {feature} lacks a size or an invert. Run Design sewer first, or fill dn_mm, inv_up_m and "
    "inv_dn_m.",
)

LIFTED = Laid._fields.index("lifted")

LEVELS_ASSUMED = warning(
    "levels_assumed",
    "{count:# existing pipe|# existing pipes} ({feature}{count:| and others}) {count:lacks|lack} "
    "an invert, and {count:is|are} not checked. The levels shown are guessed from the neighbours. "
    "Fill inv_up_m and inv_dn_m from a survey.",
)


@dataclass(frozen=True)
class SewerPlan:
    drawing: SewerDrawing
    quarters: Quarters | None = None
    streets: Streets | None = None
    consumers: Consumers | None = None
    catalogue: Catalogue | None = None
    buildings: Buildings | None = None
    scale: float = 1.0  # of the stored flows from quarters, if none are given now
    lost_ls: float = 0.0  # of the stored town's sewage, what no pipe has any more
    has_town: bool = False  # whether one is stored


@dataclass(frozen=True)
class SewerDesign:
    drained: Drained  # the drawn reaches, those with no outfall too
    result: Levelled
    rules: SewerRules
    terrain: Terrain
    keeps_rules: bool
    balance: Balance
    textbook_cost: float | None = None  # if that design keeps the same rules

    @property
    def passes(self) -> bool:
        return (
            self.keeps_rules and self.balance.holds and bool(self.drained.sewer.pipe_is_fed.all())
        )

    @property
    def is_checked(self) -> bool:
        """Not if the levels of some existing pipe had to be assumed."""
        return not self.sewer.lacks_levels.any()

    @property
    def verdict(self) -> int | None:
        return None if self.passes and not self.is_checked else int(self.passes)

    @property
    def sewer(self) -> Sewer:
        return self.result.sewer

    @property
    def cost(self) -> float:
        return float(self.result.tree_costs.sum())

    def layers(self) -> tuple[SewerPipes, SewerNodes]:
        drawn = self.drained.sewer
        left_out = without_levels(drawn.only(~drawn.node_is_fed))
        sewer = with_label_room(self.sewer)
        return sewer.pipes.followed_by(left_out.pipes), sewer.nodes.followed_by(left_out.nodes)


def drain(
    plan: SewerPlan, rules: FlowRules, journal: Journal, keep_joints: bool = False
) -> Drained:
    with journal.stage("", until=0.4):
        sewer = prepare_sewer(plan.drawing, rules.joining, keep_joints, journal)
    with journal.stage("Finding the flows", until=1):
        layers, quarters = (plan.quarters, plan.streets, plan.buildings), None
        if any(one is not None for one in layers):
            quarters = lived_in(*layers, rules.homes, journal)
        inflows = Inflows(quarters, plan.scale)
        if plan.consumers is not None:
            sewer, inlets = with_inlets(sewer, plan.consumers, plan.drawing.terrain, journal)
            inflows = replace(inflows, consumers=plan.consumers, inlets=inlets)
        drained = find_flows(sewer, inflows, rules, journal)
        if plan.has_town and quarters is not None:
            # Within a reach the flow moves to its head, which a new joint may change.
            now_ls = sum_by(
                sewer.reach, np.nan_to_num(drained.sewer.pipes.own_ls), len(sewer.pipes)
            )
            require_old_town(sewer.pipes, sewer.pipes.own_ls, now_ls[sewer.reach], journal)
        return drained


def without_levels(sewer: Sewer) -> Sewer:
    """Clears an earlier design's levels, which would not suit the flows just found."""
    pipes, nodes = sewer.pipes, sewer.nodes
    for name in ("inv_up_m", "inv_dn_m", "pressure"):
        pipes = pipes.without_derived(name)
    made = ~nodes.is_own("kind") & ~sewer.is_root
    return Sewer(pipes, nodes.overwritten("kind", made, nodes.plain_kind), sewer.start, sewer.end)


def design_sewer(plan: SewerPlan, rules: SewerRules, journal: Journal) -> SewerDesign:
    terrain, laying = plan.drawing.terrain, rules.laying
    with journal.stage("", until=0.3):
        drained = drain(plan, rules.flows, journal)
    chooser = Chooser(laying, plan.catalogue)
    with journal.stage("Placing the manholes", until=0.45):
        sewer = without_levels(_to_level(drained, laying, journal))
        sewer = with_manholes(sewer, _likely_sizes_mm(sewer, chooser), laying, terrain, journal)
        sewer = with_manholes_for_relief(
            sewer, *_slope_and_depth_ranges(sewer, chooser, laying), terrain, journal
        )
        relief = relief_of(sewer, terrain, journal)
        sewer = with_relief_stored(sewer, relief, terrain, journal)
        sewer = with_rain(sewer, laying.pipes.daily_rain_mm)

    def laid_by(step: Step) -> Floats:
        """A station adds to the flow below it, so all is laid again until no new one is chosen."""
        starts_main = sewer.pipes.is_device & ~np.isin(
            sewer.start, sewer.end[sewer.pipes.is_device]
        )
        stations = starts_main | (sewer.nodes.own("kind") == "lift")[sewer.start]
        while True:
            pumped = with_pumps_rate(sewer, stations, laying.pipes)
            spans = list(spans_of(pumped, relief, stations, laying, plan.catalogue))
            laid = lay(pumped, spans, step, chooser, laying, journal)
            chosen = stations | (laid[LIFTED] == 1)
            if np.allclose(
                with_pumps_rate(sewer, chosen, laying.pipes).pipes.flow_ls, pumped.pipes.flow_ls
            ):
                return laid
            stations = chosen

    def worked_out(laid: Floats) -> Levelled:
        dry_mains = with_rain(with_laid(sewer, laid), laying.pipes.daily_rain_mm)
        return levelled(dry_mains, relief, laying, plan.catalogue)

    with journal.stage("Choosing sizes and slopes", until=0.6):
        by_the_book = laid_by(textbook_step)
        result, textbook_cost = worked_out(by_the_book), None
    if laying.layout.laying is Laying.LEAST_COST and not sewer.pipes.is_surveyed.all():
        with journal.stage("", until=0.97):
            cheapest = laid_by(least_cost_step)
            # The search thins out what it keeps, so on some tree it could miss the textbook's.
            other, textbook_cost = worked_out(cheapest), float(result.tree_costs.sum())
            fewer = errors_by_tree(result, laying) - errors_by_tree(other, laying)
            wins = np.where(fewer == 0, other.tree_costs < result.tree_costs, fewer > 0)
            result = worked_out(np.where(wins[sewer.part[sewer.start]], cheapest, by_the_book))
            textbook_cost = None if (fewer > 0).any() else textbook_cost
    report_replaced_sizes(result.sewer.pipes, journal, SEWER_SIZES_REPLACED)
    keeps_rules = report_breaches(result, laying, journal)
    balance = balance_of(drained, result.sewer, plan.lost_ls, journal)
    return SewerDesign(drained, result, rules, terrain, keeps_rules, balance, textbook_cost)


def review_sewer(
    drawing: SewerDrawing, rules: SewerRules, catalogue: Catalogue | None, journal: Journal
) -> SewerDesign:
    """The sewer that an earlier run designed. Its sizes and levels stand, and are checked."""
    drained = drain(SewerPlan(drawing), rules.flows, journal, keep_joints=True)
    laying = rules.laying
    sewer = _to_level(drained, laying, journal)
    pipes = sewer.pipes
    pipes.report(journal, NOT_DESIGNED, np.isnan(pipes.dn_mm + pipes.inv_up_m + pipes.inv_dn_m))
    journal.check()
    inner_mm = or_else(pipes.inner_mm, listed_bores(pipes, catalogue)[0])
    sewer = with_rain(
        sewer.with_pipes(pipes.updated(inner_mm=inner_mm)), laying.pipes.daily_rain_mm
    )
    result = levelled(sewer, relief_of(sewer, drawing.terrain, journal), laying, catalogue)
    keeps_rules = report_breaches(result, laying, journal)
    balance = balance_of(drained, result.sewer, 0, journal)
    return SewerDesign(drained, result, rules, drawing.terrain, keeps_rules, balance)


def _to_level(drained: Drained, rules: LayingRules, journal: Journal) -> Sewer:
    """The trees that reach an outfall, with their materials."""
    sewer = drained.sewer.only(drained.sewer.node_is_fed)
    sewer.nodes.report(journal, replace(NO_HEIGHT, stops_run=True), np.isnan(sewer.nodes.elev_m))
    pipes = sewer.pipes
    lacks_size = pipes.is_existing & np.isnan(pipes.dn_mm) & ~(sewer.is_pumped | pipes.is_regulator)
    pipes.report(journal, NO_OLD_SIZE, lacks_size)
    rows = np.flatnonzero(sewer.lacks_levels)
    pipes.report(journal, LEVELS_ASSUMED, rows[:1], count=len(rows))
    journal.check()
    stated = rules.pipes.material and rules.pipes.material.key
    pipes = pipes.assumed("material", stated, SewerMaterial.PLASTIC.key)
    counts = stated is None and rules.pipes.law is not SewerLaw.MANNING
    report_assumed_materials(pipes, pipes.is_existing & ~pipes.is_regulator & counts, journal)
    return sewer.with_pipes(pipes)


def _likely_sizes_mm(sewer: Sewer, chooser: Chooser) -> Floats:
    """The least that each pipe will get: the smallest that serves at a slope to spare.

    One that has a size already keeps the manholes that it had for that.
    """
    pipes, elev_m, found_mm = sewer.pipes, sewer.nodes.elev_m, least_sizes_mm(sewer).astype(float)
    slope = 2 * (elev_m[sewer.start] - elev_m[sewer.end]) / pipes.length_m
    for row in np.flatnonzero(pipes.flow_ls > norm().small_flow_ls):
        choices = chooser.of(pipes.flow_ls[row], pipes.material[row], found_mm[row], ())
        most = max(slope[row], 2 * min(one.least_slope for one in choices))
        found_mm[row] = next(one for one in choices if one.least_slope <= most).dn_mm
    earlier_mm = np.where(pipes.marked("dn_mm") == Mark.DERIVED, pipes.dn_mm, np.nan)
    return np.where(
        keeps_size(sewer), or_else(pipes.dn_mm, found_mm), np.fmax(earlier_mm, found_mm)
    )


def _slope_and_depth_ranges(
    sewer: Sewer, chooser: Chooser, rules: LayingRules
) -> tuple[Floats, Floats]:
    """The slopes and the range of depth that each pipe can use, at the size that lies flattest.

    The range is half of that between the least and the greatest depth, but at least 0.3 m and at
    most the norm's `depth_range_m`. Ground that needs more gets another manhole.
    """
    pipes, found = sewer.pipes, []
    for *asked, least_mm in zip(pipes.flow_ls, pipes.material, least_sizes_mm(sewer), strict=True):
        one = min(chooser.of(*asked, least_mm, ()), key=lambda choice: choice.least_slope)
        found.append((one.least_slope, max(one.least_slope, one.most_slope), one.least_depth_m))
    least, most, depth_m = np.array(found).T
    return np.array([least, most]), np.clip(
        (rules.depths.deepest_m - depth_m) / 2, 0.3, norm().depth_range_m
    )
