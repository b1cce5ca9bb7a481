from ...base.cells import as_names, as_number
from ...base.journal import Journal, fatal
from ...base.language import tr
from ...columns import Variants
from ...plan.topology import JoinSettings
from ...town.quarters import require_drawn
from ...water.cases.baseline import Case
from ...water.design import DesignRules
from ...water.economy import variants
from ...water.economy.energy import EnergyRules
from ...water.sizing.prices import PaybackSettings
from .. import interface as io
from ..judging import brief_for
from ..outcome import (
    Outcome,
    chart_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    FOR_ANOTHER_STEP,
    Unused,
)

MORE_PIPES = io.Input("MORE_PIPES", "Pipes of other layouts", "Each a sized network.", "lines")
MORE_NODES = io.Input("MORE_NODES", "Nodes of other layouts", "In the same order.", "points")
GROUND_COLUMNS = io.Input(
    "GROUND_COLUMNS",
    "Columns of ground heights",
    "Of the nodes, with commas between them. Each is a variant of the ground.",
    "text",
)
STOREY_PLANS = io.Input(
    "STOREY_PLANS", "Storey plans", "Each layer of quarters with storeys is a variant.", "polygons"
)
STOREY_COLUMNS = io.Input(
    "STOREY_COLUMNS",
    "Columns of storeys",
    "Of the nodes, with commas between them; a number means that many storeys everywhere.",
    "text",
)
OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Variants", Variants, "none")
OUTPUT = io.Document("OUTPUT", "Chart of the variants", io.CHART_TYPES)

UNPAIRED = fatal(
    "unpaired_layouts",
    "The other layouts need as many layers of nodes as of pipes. Give both of each.",
)


class CompareVariants(Step):
    """Sets variants side by side in one table and chart: the dictating node, the pumps' head, φ,
    the cost of the pipes and the yearly cost.

    Every layout is tried on every terrain with every storey plan. Each layout keeps its own sizes
    and draws, and is judged in the cases that it was designed for.
    """

    key, title, group_key = "comparevariants", "Compare variants", "economy"
    inputs = (
        *io.NETWORK,
        MORE_PIPES,
        MORE_NODES,
        io.TERRAINS,
        GROUND_COLUMNS,
        STOREY_PLANS,
        STOREY_COLUMNS,
        io.CATALOGUE,
    )
    settings = (EnergyRules, PaybackSettings, JoinSettings)
    sinks = (OUTPUT_TABLE, io.OUTPUT_FINDINGS.on_request())
    documents = (OUTPUT, *io.STEP_NOTE_FILES)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        layouts, pipes, nodes = [_layout(read)], read.listed(MORE_PIPES), read.listed(MORE_NODES)
        if len(pipes) != len(nodes):
            raise journal.failure(UNPAIRED)
        layouts += [
            _layout(read.instead({io.PIPES: one, io.NODES: two}))
            for (_, one), (_, two) in zip(pipes, nodes, strict=True)
        ]
        terrains = [
            variants.from_terrain(name, read.terrain_in(one), journal)
            for name, one in read.listed(io.TERRAINS)
        ]
        terrains += map(variants.from_column, as_names(read.text(GROUND_COLUMNS)))
        plans = []
        for name, one in read.listed(STOREY_PLANS):
            quarters = read.instead({io.QUARTERS: one}).required(io.QUARTERS)
            require_drawn(quarters, journal)
            plans.append(variants.from_quarters(name, quarters))
        plans += [
            variants.everywhere(tr("{count:# storey|# storeys}", count=int(name)), as_number(name))
            if name.isdecimal()
            else variants.from_column(name)
            for name in as_names(read.text(STOREY_COLUMNS))
        ]
        own, payback = (
            read.settings(EnergyRules),
            read.settings(PaybackSettings),
        )
        with journal.stage("Comparing the variants", until=1):
            found = variants.compare_variants(layouts, terrains, plans, own, payback, journal)
        Unused(read, journal).unless(False, "K_HOUR", FOR_ANOTHER_STEP, "sizepipes")
        return (
            Outcome({OUTPUT_TABLE.name: lambda: found.table})
            | chart_outcome(OUTPUT, found)
            | step_note_outcome([found], [own, payback], journal)
        )


def _layout(read: Reader) -> variants.Layout:
    network, _ = read.network()
    return variants.Layout(
        read.layers.features[type(network.pipes)].name,
        network,
        read.settings(DesignRules),
        read.town(),
        read.conduits(),
        read.catalogue(),
        brief_for(read, network, [Case.PEAK]),
        read.in_force.norm,
        lambda column: read.layers.numbers(network.nodes, column),
    )
