"""How the steps that take a whole town begin and end."""

from dataclasses import replace

from ..base.journal import Journal
from ..base.known import known
from ..plan.prepare import Drawing
from ..tracing.mains import MainsSettings
from ..water.cases.pressures import report_stagnant
from ..water.design import Design, Plan
from ..water.heads.isolines import IsolineSettings
from . import interface as io
from . import unused_in_water
from .allocating import keep_town, stored_spread, town_to_allocate
from .billing import billed
from .inspecting import Inspection, with_hydrant_flows, works_for
from .judging import EVERY_CASE, brief_for, judged
from .outcome import Outcome, heads_outcome, isolines_when_asked, note_outcome
from .reader import Reader
from .textbooks import TextbookSettings
from .unused import Unused


def plan_of(read: Reader, drawing: Drawing, journal: Journal) -> Plan:
    return Plan(
        drawing,
        town_to_allocate(read, True, journal),
        read.table(io.STREETS),
        read.table(io.BUILDINGS),
        read.catalogue(),
        stored_spread(read),
        "METHOD" in read.in_force.given,
        read.settings(MainsSettings).reach_m,
    )


def finished(
    read: Reader,
    plan: Plan,
    design: Design,
    tries_all: bool,
    journal: Journal,
    is_a_check: bool = False,
) -> Outcome:
    """Stores the town, judges the network, and gives it with its note."""
    network, demand = design.network, known(design.demand)
    keep_town(read, demand, known(design.allocated), journal)
    unused_in_water.of_allocation(Unused(read, journal), network, demand.town, design.rules)
    homes = plan.buildings or design.quarters or plan.town.quarters
    brief = replace(brief_for(read, network, EVERY_CASE), tries_all=tries_all, homes=homes)
    with journal.stage("", until=0.9 if network.pipes.is_existing.any() else 1):
        found = judged(read, network, brief, journal)
        design = design.judged(judgement := with_hydrant_flows(found.judgement, journal))
    inspection, (proposal, works) = (
        Inspection(read, judgement, journal),
        works_for(design, brief, read, journal),
    )
    bill, priced = None, Outcome()
    if not is_a_check:
        report_stagnant(design.network.pipes, journal)
        bill, priced = billed(read, design.network, journal)
    isolines = isolines_when_asked(
        design.network, design.terrain, read.settings(IsolineSettings), journal
    )
    book = read.settings(TextbookSettings)
    note = note_outcome(
        replace(design, later_rules=(book,) * book.is_chosen),
        isolines,
        read,
        journal,
        lambda: (inspection.valving(), proposal, None if book.is_chosen else bill),
    )
    return (
        heads_outcome(design.network, isolines)
        | (replace(priced, summary=[]) if book.is_chosen else priced)
        | found.outcome
        | inspection.outcome
        | works
        | note
    )
