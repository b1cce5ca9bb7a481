from dataclasses import replace

from ...base.journal import Journal
from ...columns import EnergyByMain
from ...plan.topology import JoinSettings
from ...town.demand import Town, peopled_town
from ...water.cases.baseline import Case
from ...water.design import DesignRules, review_design
from ...water.economy.energy import EnergyRules, energy_of
from ...water.summary.economy import energy_lines
from .. import interface as io
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    chart_outcome,
    network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    FOR_ANOTHER_STEP,
    Unused,
)

OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Energy by main", EnergyByMain, "none")
OUTPUT = io.Document("OUTPUT", "Energy diagrams", io.CHART_TYPES)
VALUES = (
    io.Value("PHI", "φ of the whole network"),
    io.Value("PHI_MAINS", "Weighted mean of the mains' φ", may_be_empty=True),
    io.Value("POWER_KW", "Power given to the water, kW"),
    io.Value("KWH_M3", "Specific energy, kWh/m³"),
    io.Value("YEAR_COST", "Cost of a year's energy"),
)


class FindEnergy(Step):
    """Splits the power that the pumps give the water into useful, friction and excess, for each
    main and for the whole network. φ is the share that is not excess. It also finds the energy for
    a cubic metre and a year's cost, and draws the energy diagrams.

    The mains are those named in the pipes' column 'main', or else those of the greatest flows. The
    nodes' style maps where head is wasted.
    """

    key, title, group_key = "energy", "Energy", "economy"
    inputs = (*io.NETWORK, io.QUARTERS, io.CATALOGUE)
    settings = (EnergyRules, JoinSettings)
    sinks = (
        io.OUTPUT_PIPES,
        replace(io.OUTPUT_NODES, look="waste"),
        io.OUTPUT_FINDINGS,
        OUTPUT_TABLE,
    )
    documents = (OUTPUT, *io.STEP_NOTE_FILES)
    values = (*VALUES, io.PASSES)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        own, rules = read.settings(EnergyRules), read.settings(DesignRules)
        network = review_design(network, terrain, Town(), rules, journal).network
        town = peopled_town(read.town(), rules.quarters, journal)
        energy = energy_of(network, town, own, read.conduits(), rules.demand, journal)
        read.memory.keep_step(self.key)
        found = judged(read, network, brief_for(read, network, [Case.PEAK]), journal)
        names = "PIPE_PRICE PIPE_PRICE_POWER"
        Unused(read, journal).unless(False, names, FOR_ANOTHER_STEP, "optimisediameters")
        whole = energy.row()
        numbers = (
            whole["phi"],
            energy.weighted_phi,
            whole["total_kw"],
            energy.kwh_m3,
            energy.year_cost,
        )
        values = {one.name: number for one, number in zip(VALUES, numbers, strict=True)}
        return (
            network_outcome(found.judgement.written(energy.written))
            | Outcome({OUTPUT_TABLE.name: lambda: energy.table}, {}, values, energy_lines(energy))
            | found.outcome
            | chart_outcome(OUTPUT, energy)
            | step_note_outcome([energy, found.judgement], [own], journal)
        )
