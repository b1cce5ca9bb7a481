from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.table import Mark
from ...plan.topology import JoinSettings
from ...water.cases.simulation import SimulationSettings, simulate_day
from ...water.design import Design, DesignRules, review_design
from ...water.economy.energy import EnergyRules, energy_of
from ...water.heads.isolines import IsolineSettings
from ...water.hours.timetable import timetable_of
from ...water.pumping.pumps import PumpRules, find_pumping
from ...water.pumping.tower import TowerRules, tower_as_stored
from .. import interface as io
from .. import unused_in_water
from ..billing import billed
from ..inspecting import Inspection, with_hydrant_flows
from ..judging import EVERY_CASE, brief_for, judged
from ..memory import STATION_CATALOGUE
from ..outcome import Outcome, isolines_when_asked, network_outcome, note_outcome
from ..reader import Reader
from ..step import Step
from ..textbooks import TextbookSettings
from ..unused import (
    Unused,
)

HOMES = replace(io.HOMES_IN_A_FIRE, advanced=True)


class WriteReport(Step):
    """Writes the calculation note of a designed network: every table, and each formula with its
    numbers put in. The note is one HTML file that prints on A4; it also comes as a Word document,
    and its tables as a workbook.

    The network is balanced again with the settings that the earlier steps stored in it. Give the
    same quarters as before to have their table and their map. The tower, the pumps
    and the other later steps that the network has been through get their chapters too.
    """

    key, title, group_key = "report", "Calculation note", "working"
    inputs = (
        *io.NETWORK,
        io.QUARTERS,
        *io.TOWN,
        *io.TERRAIN,
        io.ROUTE,
        io.PUMP_CURVE,
        io.CATALOGUE,
        HOMES,
    )
    settings = (IsolineSettings, JoinSettings)
    sinks = tuple(sink.on_request() for sink in io.NETWORK_SINKS)
    documents = io.NOTE_FILES
    values = (io.PASSES,)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        town, rules, unused = read.town(), read.settings(DesignRules), Unused(read, journal)
        design = review_design(network, terrain, town, rules, journal)
        network = design.network
        homes = read.table(HOMES) or design.quarters
        brief = replace(brief_for(read, network, EVERY_CASE), homes=homes)
        found = judged(read, network, brief, journal)
        judgement = with_hydrant_flows(found.judgement, journal)
        unused_in_water.of_allocation(
            unused, network, design.demand.town if design.demand else town, rules
        )
        unused_in_water.of_sizing(unused, network, rules)
        design = with_later_steps(design.judged(judgement), read, journal)
        book = read.settings(TextbookSettings)
        design = replace(design, later_rules=(*design.later_rules, *[book] * book.is_chosen))
        is_new = (network.pipes.marked("dn_mm") == Mark.DERIVED).any()
        bill = billed(read, design.network, journal)[0] if is_new and not book.is_chosen else None
        isolines = isolines_when_asked(
            design.network, terrain, read.settings(IsolineSettings), journal
        )
        note = note_outcome(
            design,
            isolines,
            read,
            journal,
            lambda: [Inspection(read, judgement, journal).valving(), bill],
        )
        return network_outcome(design.network) | found.outcome | note


def with_later_steps(design: Design, read: Reader, journal: Journal) -> Design:
    """Each is worked out again with its stored settings. A tower is shown as it stands."""
    network, rules, steps = design.network, design.rules.checks, read.memory.steps
    town = replace(read.town(), quarters=design.quarters)
    results: list[object] = []
    settings: list[object] = []
    if "tower" in steps and (network.nodes.hourly_k != "").any():
        settings.append(own := read.settings(TowerRules))
        for row in np.flatnonzero(network.nodes.hourly_k != "").tolist():
            results.append(tower_as_stored(network, row, own, rules, journal))
        timetable = timetable_of(network, town, own.day, rules.demand, journal)
        results.append(simulate_day(network, timetable, SimulationSettings(), rules, journal))
    if "pumps" in steps:
        settings.append(station := read.settings(PumpRules))
        node, catalogue = (
            read.memory.parts.get("STATION_NODE", ""),
            read.catalogue(name=STATION_CATALOGUE),
        )
        results.append(
            find_pumping(network, town, node, read.pump(), station, rules, catalogue, journal)
        )
    if "energy" in steps:
        settings.append(prices := read.settings(EnergyRules))
        journal.unused_settings -= {"PRICE_KWH", "PUMP_EFFICIENCY"}
        results.append(energy_of(network, town, prices, read.conduits(), rules.demand, journal))
    return replace(design, later=tuple(results), later_rules=tuple(settings))
