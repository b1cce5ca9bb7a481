from dataclasses import replace

from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.demand import Town
from ...water.design import Design, DesignRules, review_design, with_checks
from ...water.economy.energy import EnergyRules, energy_of
from ...water.isolines import IsolineSettings
from ...water.pumping.day import DaySettings
from ...water.pumping.pumps import PumpRules, find_pumping
from ...water.pumping.simulation import SimulationSettings, simulate_day
from ...water.pumping.timetable import timetable_of
from ...water.pumping.tower import TowerRules, tower_in_network
from .. import interface as io
from ..outcome import Outcome, isolines_when_asked, network_outcome, note_outcome
from ..reader import Reader
from ..step import Step


class WriteReport(Step):
    """Writes the calculation note of a designed network: every table, and each formula with its
    numbers put in. The note is one HTML file that prints on A4; it also comes as a Word document,
    and its tables as a workbook.

    The network is balanced again with the settings that the earlier steps stored in it. Give the
    same quarters and consumers as before to have the chapters on demand. The tower, the pumps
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
    )
    settings = (IsolineSettings, JoinSettings)
    sinks = tuple(sink.on_request() for sink in io.NETWORK_SINKS)
    documents = io.NOTE_FILES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        design = review_design(network, terrain, read.town(), read.recorded(DesignRules), journal)
        design = with_later_steps(with_checks(design, journal), read, journal)
        isolines = isolines_when_asked(
            design.network, terrain, read.settings(IsolineSettings), journal
        )
        note = note_outcome(design, isolines, read.text(io.ROUTE), journal)
        return network_outcome(design.network) | note


def with_later_steps(design: Design, read: Reader, journal: Journal) -> Design:
    """Each is run again with its recorded settings. A tower keeps the day that it was sized for."""
    network, rules = design.network, design.rules.checks
    results: list[object] = []
    settings: list[object] = []
    if "tower" in read.steps and (network.nodes.hourly_k != "").any():
        own = replace(read.recorded(TowerRules), day=DaySettings())
        for node in network.nodes.id[network.nodes.hourly_k != ""]:
            results.append(tower_in_network(network, node, Town(), "", own, rules, journal))
        timetable = timetable_of(network, Town(), own.day, rules.demand, journal)
        results.append(simulate_day(network, timetable, SimulationSettings(), rules, journal))
        settings.append(own.storage)
    if "pumps" in read.steps:
        settings.append(station := read.recorded(PumpRules))
        catalogue = read.catalogue()
        results.append(find_pumping(network, "", read.pump(), station, rules, catalogue, journal))
    if "energy" in read.steps:
        settings.append(prices := read.recorded(EnergyRules))
        given = (design.quarters, prices, read.station(), read.catalogue(), rules.demand)
        results.append(energy_of(network, *given, journal))
    return replace(design, later=tuple(results), later_rules=tuple(settings))
