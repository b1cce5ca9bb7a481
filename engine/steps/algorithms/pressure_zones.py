from dataclasses import replace

from ...base.journal import Journal
from ...columns import PressureZones
from ...plan.stated_sizes import report_replaced_sizes
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.cases.baseline import Case
from ...water.design import DesignRules, review_design
from ...water.network.required_heads import HeadSettings
from ...water.summary.economy import zoning_lines
from ...water.zoning.proposal import ZoningRules, propose_zones
from .. import interface as io
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    heads_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    FOR_ANOTHER_STEP,
    NEEDS_SETTING,
    OVERRIDDEN,
    Unused,
)

OUTPUT_ZONES = io.Sink("OUTPUT_ZONES", "Pressure zones", PressureZones, "polygon")
ZONES = io.Value("ZONES", "Number of zones", int)
SAVING = io.Value("SAVING_PERCENT", "Energy saved, %")
IDEAL = io.Value("IDEAL_PERCENT", "Energy that ideal zones would save, %")


class ProposeZones(Step):
    """Divides a sized network into pressure zones, where one zone cannot keep both the required and
    the greatest free head, or where zones would save energy. It puts reducing valves or boosters
    into the pipes that feed each zone, closes the other pipes between zones, and sets each zone to
    the least head that serves it.

    The result is the zoned network, balanced. Closed pipes change the fires and bursts, so run
    Enlarge pipes for the cases after it.
    """

    key, title, group_key = "pressurezones", "Pressure zones", "economy"
    inputs = io.NETWORK
    settings = (ZoningRules, HeadSettings, JoinSettings)
    sinks = (*io.NETWORK_SINKS, OUTPUT_ZONES)
    documents = io.STEP_NOTE_FILES
    values = (ZONES, SAVING, IDEAL, io.PASSES, *io.HEAD_VALUES)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        own, rules = read.settings(ZoningRules), read.settings(DesignRules)
        design = review_design(network, terrain, Town(), rules, journal.aside())
        with journal.stage("Trying the zones", until=0.9):
            zoning = propose_zones(design, read.town(), own, read.catalogue(), journal)
        network, unused = zoning.chosen.network, Unused(read, journal)
        report_replaced_sizes(network.pipes, journal)
        brief = brief_for(read, network, [Case.PEAK])
        found = judged(read, network, replace(brief, cases={*brief.cases, Case.NIGHT}), journal)
        zoning = replace(zoning, breaks_a_case=bool(found.broken))
        unused.unless(False, "PIPE_PRICE PIPE_PRICE_POWER", FOR_ANOTHER_STEP, "optimisediameters")
        unused.unless(not own.zones.levels, "MOST_LEVELS WORTHWHILE_PERCENT", OVERRIDDEN, "LEVELS")
        is_zoned = zoning.chosen.levels > 1
        unused.unless(
            is_zoned, "STANDBY_PERCENT ZONE_SPARE_M ZONE_FEEDS", NEEDS_SETTING, "LEVELS > 1"
        )
        values: dict[str, float] = {ZONES.name: zoning.chosen.zones}
        values |= {SAVING.name: zoning.saving_percent, IDEAL.name: zoning.ideal_percent}
        return (
            heads_outcome(found.judgement.written(network))
            | Outcome({OUTPUT_ZONES.name: lambda: zoning.table}, {}, values, zoning_lines(zoning))
            | found.outcome
            | step_note_outcome([zoning, found.judgement], [own, rules.heads], journal)
        )
