from pathlib import Path

from ...base.journal import Journal
from ...columns import ModelDemands
from ...exchange.inp.imported import imported_network
from ...exchange.inp.reading import InpModel, read_inp
from ...plan.network import Network
from .. import interface as io
from ..judging import judged_if_designed
from ..outcome import Outcome, network_outcome
from ..reader import Reader
from ..step import Step

INPUT = io.Input(
    "INPUT", "EPANET model", "An input file (.inp).", "file", optional=False, file_types=("inp",)
)
CRS = io.Input(
    "CRS", "CRS of its coordinates", "When empty, they are taken as a local grid.", "crs"
)
ENCODING = io.Input(
    "ENCODING",
    "Encoding",
    "Such as cp1250. When empty: Unicode, or else cp1251 or Latin-1, whichever fits.",
    "text",
    advanced=True,
)
OUTPUT_DEMANDS = io.Sink("OUTPUT_DEMANDS", "Demand categories", ModelDemands, "none", False)


class ImportInp(Step):
    """Reads an EPANET model as it stands at time zero: pipes, pumps, valves, tanks and emitters,
    with its demand categories, patterns, statuses and simple controls applied. Any of EPANET's
    units becomes litres per second and metres.

    The links stay joined as the model joins them, whatever its map shows. A model without
    coordinates gets a diagram. The findings list what is not imported, such as rules and water
    quality. Balance the result to get its flows and heads.
    """

    key, title, group_key = "importinp", "Import EPANET model", "exchange"
    inputs = (INPUT, CRS, ENCODING)
    settings = ()
    sinks = (*io.NETWORK_SINKS, OUTPUT_DEMANDS)
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, model = network_in_model(read, journal)
        outcome = network_outcome(network) | judged_if_designed(read, network, journal)
        return outcome | Outcome({OUTPUT_DEMANDS.name: lambda: model.demands})


def network_in_model(read: Reader, journal: Journal) -> tuple[Network, InpModel]:
    with journal.stage("", until=0.6):
        model = read_inp(Path(read.text(INPUT)), read.text(ENCODING).strip(), journal)
    to_metres = read.plan_in(CRS if model.has_map else None, model.pipes.geometry)
    read.in_force.store(model.physics)
    return imported_network(model, to_metres, journal), model
