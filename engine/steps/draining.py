"""The town of a step that finds a sewer's flows: what it takes as stored, and what it stores."""

import numpy as np

from ..journal import Journal, error, warning
from ..language import tr
from ..norms.materials import SEWER_SPELLINGS
from ..plan import population as people
from ..plan.population import Population
from ..sewer.design import SewerDesign, SewerPlan
from ..sewer.flows import Drained
from ..sewer.settings import FlowSettings, LayoutSettings, SewerLaw
from ..table import Mark
from ..units import DAY_S
from . import interface as io
from .judging import CASE_BROKEN, CONSUMER_LOST
from .memory import VERDICT
from .reader import Reader
from .unused import (
    FOR_ANOTHER_STEP,
    HELD,
    NEEDS_INPUT,
    NEEDS_SETTING,
    OVERRIDDEN,
    Unused,
    hold_homes,
    origin_of_homes,
)

SAME_AREA = 1e-6  # as a share
HOMES = (io.QUARTERS, io.STREETS, io.BUILDINGS)

SEWAGE_LOST = error(
    "demand_lost",
    "{area_ha:.2f} ha of the quarters, with about {flow_ls:.2f} l/s, drained to pipes that are "
    "gone. Give QUARTERS again; or name it in FORGET, to keep the flows that are left.",
)
MANHOLES_STAY = warning(
    "setting_held",
    "{feature} cannot remove the manholes of an earlier run, so it stays as it was ({value}). Give "
    "the lines as they were drawn.",
)


def sewer_plan(read: Reader, journal: Journal) -> SewerPlan:
    """Call it before reading the settings, as it holds those that the stored town cannot take."""
    drawing, in_force, memory = read.sewer_drawing(), read.in_force, read.memory
    pipes, scale, lost_ls = drawing.pipes, 1.0, 0.0
    if (pipes.marked("inv_up_m") == Mark.DERIVED).any():
        now, then = read.settings(LayoutSettings), in_force.earlier(LayoutSettings)
        wider = ("manhole_spacing_m", "straight_within_m")
        names = [name.upper() for name in wider if getattr(now, name) > getattr(then, name)]
        in_force.hold(names, MANHOLES_STAY)
    if not read.is_given(*HOMES) and (pipes.area_ha > 0).any():
        stored = memory.population(adapted=False)
        hold_homes(read, stored)
        unknown = () if stored else ("DENSITY", "NORM")
        in_force.hold(
            ["DRAINAGE", *unknown], HELD, needed=stored.origin if stored else people.DRAWN
        )
        more = 1 + read.settings(FlowSettings).unaccounted_share
        scale = more / (1 + in_force.earlier(FlowSettings).unaccounted_share)
    if not read.is_given(*HOMES) and (town := memory.population()):
        then_m3 = (memory.population(adapted=False) or town).mean_m3
        scale *= town.mean_m3 / then_m3 if then_m3 else 1
        if (area_ha := town.area_ha - float(np.nansum(pipes.area_ha))) > SAME_AREA * town.area_ha:
            more = 1 + read.settings(FlowSettings).unaccounted_share
            lost_ls = area_ha / town.area_ha * town.mean_m3 * 1000 / DAY_S * more
            journal.add(SEWAGE_LOST, area_ha=area_ha, flow_ls=lost_ls)
    consumers = read.table(io.CONSUMERS)
    if consumers is None:
        consumers = memory.consumers()
        for one in memory.lost_consumers(memory.nodes) if memory.nodes is not None else ():
            journal.add(CONSUMER_LOST, one["id"], flow_ls=one["draw_ls"], node=one["node"])
            lost_ls += one["draw_ls"]
    quarters, streets, buildings = (
        read.table(io.QUARTERS),
        read.table(io.STREETS),
        read.table(io.BUILDINGS),
    )
    catalogue = read.catalogue(SEWER_SPELLINGS)
    return SewerPlan(drawing, quarters, streets, consumers, catalogue, buildings, scale, lost_ls)


def keep_drained(read: Reader, drained: Drained, journal: Journal) -> None:
    memory, inflows, unused = read.memory, drained.inflows, Unused(read, journal)
    population = memory.population()
    if inflows.quarters is not None:
        population = Population.of(inflows.quarters, origin_of_homes(read))
    memory.keep_population(population)
    node_ids = drained.sewer.nodes.id[inflows.inlets]
    are_given = read.is_given(io.CONSUMERS)
    memory.keep_consumers(inflows.consumers, node_ids, drained.consumers_ls, are_given)

    is_drained = (drained.sewer.pipes.area_ha > 0).any()
    unused.unless(is_drained, "DRAINAGE SEWER_UNACCOUNTED", NEEDS_INPUT, io.QUARTERS.name)
    counts = population is not None and population.origin == people.BUILDINGS
    unused.unless(counts, "STOREYS", FOR_ANOTHER_STEP, "designwater")
    unused.unless(False, "SHIFT_START_H", FOR_ANOTHER_STEP, "designwater")
    unused.of_homes(population)
    unused.of_factories(inflows.consumers)


def keep_sewer_design(read: Reader, design: SewerDesign, journal: Journal) -> None:
    keep_drained(read, design.drained, journal)
    if read.memory.parts.get(VERDICT, {}).get("sewer") and not design.passes:
        journal.add(CASE_BROKEN, tr("The norm's rules"))
    read.memory.keep(VERDICT, {"sewer": design.passes})
    unused, laying = Unused(read, journal), design.rules.laying
    unused.filling(design.sewer.pipes, "SEWER_MATERIAL", "material")
    unused.unless(
        laying.pipes.law is SewerLaw.MANNING, "MANNING_N", NEEDS_SETTING, "SEWER_LAW=manning"
    )
    unused.unless(laying.depths.max_depth_m is None, "SOIL", OVERRIDDEN, "MAX_DEPTH_M")
    journal.found_settings["MAX_DEPTH_M"] = laying.depths.deepest_m
