from ...columns import PressureZones
from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.demand import Town
from ...water.design import DesignRules, review_design
from ...water.economy.energy import EnergyRules
from ...water.economy.summary import zoning_lines
from ...water.economy.zoning import ZoneSettings, ZoningRules, propose_zones
from ...water.required_heads import HeadSettings
from .. import interface as io
from ..outcome import (
    Outcome,
    heads_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step

OUTPUT_ZONES = io.Sink("OUTPUT_ZONES", "Pressure zones", PressureZones, "polygon")
ZONES = io.Value("ZONES", "Number of zones")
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

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        own = ZoningRules(read.settings(ZoneSettings), read.settings_over_record(EnergyRules))
        heads = read.settings_over_record(HeadSettings)
        design = review_design(
            network, terrain, Town(), read.recorded(DesignRules), journal.aside()
        )
        with journal.stage("Trying the zones", until=1):
            zoning = propose_zones(design, own, journal)
        values: dict[str, float] = {
            ZONES.name: zoning.chosen.zones,
            io.PASSES.name: int(not zoning.chosen.out_m),
        }
        values |= {SAVING.name: zoning.saving_percent, IDEAL.name: zoning.ideal_percent}
        return (
            heads_outcome(zoning.chosen.network)
            | Outcome({OUTPUT_ZONES.name: lambda: zoning.table}, {}, values, zoning_lines(zoning))
            | step_note_outcome([zoning], [own, heads], journal)
        )
