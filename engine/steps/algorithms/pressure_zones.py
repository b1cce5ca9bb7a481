from dataclasses import replace

from ...base.journal import Journal, warning
from ...columns import PressureZones
from ...plan.stated_sizes import report_replaced_sizes
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...tracing.mains import MainsSettings
from ...water.cases.baseline import Case
from ...water.design import DesignRules, review_design
from ...water.network.required_heads import HeadSettings
from ...water.network.served_ground import report_short_homes, with_homes
from ...water.summary.economy import zoning_lines
from ...water.zoning.options import Basis
from ...water.zoning.proposal import propose_zones
from ...water.zoning.settings import ZoningRules
from .. import interface as io
from ..billing import billed
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    heads_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    NEEDS_SETTING,
    OVERRIDDEN,
    Unused,
)

OUTPUT_ZONES = io.Sink("OUTPUT_ZONES", "Pressure zones", PressureZones, "polygon")
ZONES = io.Value("ZONES", "Number of zones", int)
SAVING = io.Value("SAVING_PERCENT", "Energy saved, %")
IDEAL = io.Value("IDEAL_PERCENT", "Energy that ideal zones would save, %")

ONLY_BOOSTED = warning(
    "setting_unused",
    "{feature} has no effect, as no zone is fed through reducing valves. A boosted zone has one "
    "feed.",
)


class ProposeZones(Step):
    """Divides a sized network into pressure zones, where one zone cannot keep both the required and
    the greatest free head, or where zones cost less in all. Gravity comes first: reducing valves,
    and trunks that cross low ground at full head. Boosters serve what is higher than that, and a
    few outlying homes may get their own boosters or valves.

    The zoned network is sized afresh for the cases that it has been designed for, and each zone is
    set to the least head that passes them. Give the buildings and the terrain to have the outlying
    homes counted and listed.
    """

    key, title, group_key = "pressurezones", "Pressure zones", "economy"
    inputs = (
        *io.NETWORK,
        replace(io.BUILDINGS, advanced=False, help="Polygons or points, perhaps with storeys."),
        replace(io.QUARTERS, advanced=True),
        *io.TERRAIN,
    )
    settings = (ZoningRules, HeadSettings, JoinSettings)
    sinks = (*io.NETWORK_SINKS, OUTPUT_ZONES)
    documents = io.STEP_NOTE_FILES
    values = (ZONES, SAVING, IDEAL, io.PASSES, *io.HEAD_VALUES, io.WHOLE_COST)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        own, rules = read.settings(ZoningRules), read.settings(DesignRules)
        reach_m, buildings = read.settings(MainsSettings).reach_m, read.table(io.BUILDINGS)
        homes = (buildings, read.table(io.QUARTERS), terrain, reach_m)
        network, served = with_homes(network, *homes, rules.heads, journal)
        network = review_design(network, terrain, Town(), rules, journal.aside()).network
        brief = brief_for(read, network, [Case.PEAK])
        brief = replace(brief, cases={*brief.cases, Case.NIGHT})
        basis = Basis(
            own,
            rules,
            replace(read.town(), quarters=None),
            read.catalogue(),
            brief,
            served,
            terrain,
        )
        with journal.stage("Trying the zones", until=0.9):
            zoning = propose_zones(network, basis, journal)
        network, unused = zoning.chosen.network, Unused(read, journal)
        report_replaced_sizes(network.pipes, journal)
        if (served := with_homes(network, *homes, rules.heads, journal.aside())[1]) is not None:
            report_short_homes(network, served, rules.heads, journal)
        found = judged(read, network, brief, journal)
        network = found.judgement.written(network)
        zoning = replace(
            zoning, chosen=replace(zoning.chosen, network=network), breaks_a_case=bool(found.broken)
        )
        bill, priced = billed(read, network, journal)
        unused.unless(not own.zones.levels, "MOST_LEVELS WORTHWHILE_PERCENT", OVERRIDDEN, "LEVELS")
        is_zoned = zoning.chosen.levels > 1
        unused.unless(
            is_zoned, "STANDBY_PERCENT ZONE_SPARE_M ZONE_FEEDS", NEEDS_SETTING, "LEVELS > 1"
        )
        unused.unless(network.pipes.is_kind("prv").any(), "ZONE_FEEDS", ONLY_BOOSTED)
        values: dict[str, float] = {ZONES.name: zoning.chosen.zones}
        values |= {SAVING.name: zoning.saving_percent, IDEAL.name: zoning.ideal_percent}
        return (
            heads_outcome(network)
            | Outcome({OUTPUT_ZONES.name: lambda: zoning.table}, {}, values, zoning_lines(zoning))
            | priced
            | found.outcome
            | step_note_outcome([zoning, found.judgement, bill], [own, rules.heads], journal)
        )
