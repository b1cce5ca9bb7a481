"""The town of a step that finds a sewer's flows: what it takes as stored, and what it stores."""

from dataclasses import replace

import numpy as np

from ..base.journal import Journal, error, fatal, info, warning
from ..base.language import tr
from ..base.table import Mark
from ..base.units import DAY_S
from ..columns import Quarters, SewerPipes
from ..norms.materials import SEWER_SPELLINGS
from ..norms.price_list import FIGURE_OF
from ..norms.pricing import report_unpriced
from ..sewer.choices import listed_bores
from ..sewer.design import SewerDesign, SewerPlan
from ..sewer.flows import SAME_LS, Drained
from ..sewer.limits import spacings_m
from ..sewer.settings import FlowSettings, LayoutSettings, SewerLaw, SewerPrices
from ..town import population as people
from ..town.population import Population
from ..town.quarters import BlockSettings, QuarterSettings, quarters_from_plan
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

ROUNDED_HA = 0.005  # what an area changes by when it is written to two decimals

SEWAGE_LOST = error(
    "demand_lost",
    "About {flow_ls:.2f} l/s of the quarters' sewage is in no pipe's own_ls, as when pipes are "
    "deleted. Give QUARTERS again; or name it in FORGET, to keep the flows that are left.",
)
FLOW_UNKNOWN = fatal(
    "demand_lost",
    "Pipe {feature} drains some land but has no own_ls, and the network has no record of its "
    "people. Give QUARTERS, or fill own_ls.",
)
BY_OWN_AREAS = info(
    "flow_by_area",
    "The pipes' own area_ha gives their flows: {area_ha:.2f} ha at {density:g} people/ha and "
    "{norm_l:g} l/day come to {mean_ls:.2f} l/s, with the unaccounted share.",
)
FLOW_BY_AREA = warning(
    "flow_by_area",
    "The cleared own_ls of {count:# pipe|# pipes} ({feature}{count:| and others}) is shared out "
    "by area from the stored town. Give QUARTERS if they differ in density or norm.",
)
FLOWS_NOT_SCALED = warning(
    "own_flow_kept",
    "{count:# pipe|# pipes} ({feature}{count:| and others}) {count:has|have} an own_ls that no "
    "run wrote, so the new settings do not change it. Clear own_ls to have it computed.",
)
STATION_STAYS = warning(
    "station_stays",
    "Node {feature} was made a manhole, but the design puts a lift station there again. Allow a "
    "greater depth, raise STATION_PRICE, or state the inverts beside it.",
)
MANHOLES_STAY = warning(
    "setting_held",
    "{feature} cannot remove the manholes of an earlier run, so it stays as it was ({value}). Give "
    "the lines as they were drawn.",
)


def sewer_plan(read: Reader, journal: Journal) -> SewerPlan:
    """The sewer's drawing and town, as given or stored.

    Call it before reading the settings, as it holds those that the stored town cannot take.
    """
    drawing, in_force, memory = read.sewer_drawing(), read.in_force, read.memory
    pipes, scale, lost_ls = drawing.pipes, 1.0, 0.0
    if (pipes.marked("inv_up_m") == Mark.DERIVED).any():
        now, then = read.settings(LayoutSettings), in_force.earlier(LayoutSettings)
        spacing_m = [spacings_m(np.nan_to_num(pipes.dn_mm), one) for one in (now, then)]
        names = ["MANHOLE_SPACING_M"] * bool((spacing_m[0] > spacing_m[1]).all())
        names += ["STRAIGHT_WITHIN_M"] * (now.straight_within_m > then.straight_within_m)
        in_force.hold(names, MANHOLES_STAY)
    stored = memory.population(adapted=False)
    is_listed = stored.origin == people.AREAS if stored else _has_only_areas(pipes)
    if is_listed and not read.is_given(*io.HOME_LAYERS):
        drawing = replace(drawing, pipes=_with_flows_by_area(pipes, read, journal))
    elif not read.is_given(*io.HOME_LAYERS) and (stored or (pipes.area_ha > 0).any()):
        hold_homes(read, stored)
        unknown = () if stored else ("DENSITY", "NORM")
        in_force.hold(
            ["DRAINAGE", *unknown], HELD, needed=stored.origin if stored else people.DRAWN
        )
        more_then = 1 + in_force.earlier(FlowSettings).unaccounted_share
        scale = (1 + read.settings(FlowSettings).unaccounted_share) / more_then
        if stored and stored.mean_m3 and (town := memory.population()):
            scale *= town.mean_m3 / stored.mean_m3
        pipes, lost_ls = _with_stored_flows(pipes, stored, more_then, journal)
        drawing, lost_ls = replace(drawing, pipes=pipes), lost_ls * scale
        fixed = np.flatnonzero(pipes.is_own("own_ls") & (pipes.area_ha > 0) & (scale != 1))
        pipes.report(journal, FLOWS_NOT_SCALED, fixed[:1], count=len(fixed))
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
    return SewerPlan(
        drawing,
        quarters,
        streets,
        consumers,
        catalogue,
        buildings,
        scale,
        lost_ls,
        stored is not None,
    )


def _has_only_areas(pipes: SewerPipes) -> bool:
    """Whether the user has given areas, and no run has worked out flows."""
    by_area = (pipes.area_ha > 0) & np.isnan(pipes.own_ls)
    return bool(by_area.any() and not (pipes.marked("own_ls") == Mark.DERIVED).any())


def _with_flows_by_area(pipes: SewerPipes, read: Reader, journal: Journal) -> SewerPipes:
    """Flows from the areas that the user gives the pipes, as in the practicum.

    mean flow = norm × density / 86400 × area × (1 + unaccounted share)
    """
    rows = np.flatnonzero(pipes.area_ha > 0)
    own_ls = np.zeros(len(pipes))
    if len(rows):
        areas = Quarters(geometry=np.full(len(rows), None), area_ha=pipes.area_ha[rows])
        settings = read.settings(QuarterSettings)
        areas = quarters_from_plan(areas, None, settings, BlockSettings(), journal)
        read.memory.keep_population(Population.of(areas, people.AREAS))
        more = 1 + read.settings(FlowSettings).unaccounted_share
        own_ls[rows] = areas.day_m3 * 1000 / DAY_S * more
        totals = {"area_ha": areas.area_ha.sum(), "density": areas.density[0]}
        journal.add(BY_OWN_AREAS, norm_l=areas.norm_l[0], mean_ls=own_ls.sum(), **totals)
    return pipes.derived("own_ls", own_ls)


def _with_stored_flows(
    pipes: SewerPipes, town: Population | None, more: float, journal: Journal
) -> tuple[SewerPipes, float]:
    """Fills each cleared own_ls from the stored town, and finds the flow that no pipe has any more.

    `more` is the factor for the unaccounted sewage.
    """
    area_ha, is_blank = np.nan_to_num(pipes.area_ha), np.isnan(pipes.own_ls)
    cleared, is_own = is_blank & (area_ha > 0), pipes.is_own("own_ls")
    if town is None:
        pipes.report(journal, FLOW_UNKNOWN, cleared)
        return pipes, 0.0
    town_ls, as_written = town.mean_m3 * 1000 / DAY_S * more, ~(is_blank | is_own)
    rest_ls = max(town_ls - pipes.own_ls[as_written].sum(), 0)
    rest_ha = town.area_ha - area_ha[as_written].sum()
    lost_ha = town.area_ha - area_ha.sum()
    if not area_ha.any():  # the column was dropped
        lost_ls = town_ls - float(np.nansum(pipes.own_ls))
        is_lost = lost_ls > SAME_LS * (1 + (pipes.own_ls[is_own] > 0).sum())
    elif not (area_ha[~as_written] > 0).any():
        lost_ls, is_lost = rest_ls, rest_ls > SAME_LS
    else:
        is_lost = lost_ha > ROUNDED_HA * (area_ha > 0).sum()
        per_ha_ls = rest_ls / (rest_ha if is_lost else area_ha[~as_written].sum())
        pipes = pipes.overwritten("own_ls", cleared, area_ha * per_ha_ls)
        pipes.report(journal, FLOW_BY_AREA, np.flatnonzero(cleared)[:1], count=cleared.sum())
        lost_ls = lost_ha * per_ha_ls
    if not (is_lost and lost_ls > SAME_LS):
        return pipes, 0.0
    journal.add(SEWAGE_LOST, flow_ls=lost_ls)
    return pipes, float(lost_ls)


def keep_drained(read: Reader, drained: Drained, journal: Journal) -> None:
    memory, inflows, unused = read.memory, drained.inflows, Unused(read, journal)
    population = memory.population()
    if inflows.quarters is not None:
        population = Population.of(inflows.quarters, origin_of_homes(read))
    memory.keep_population(population)
    node_ids = drained.sewer.nodes.id[inflows.inlets]
    are_given = read.is_given(io.CONSUMERS)
    memory.keep_consumers(inflows.consumers, node_ids, drained.consumers_ls, are_given)

    is_drained = population or (drained.sewer.pipes.area_ha > 0).any()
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
    nodes = design.drained.sewer.nodes
    unlifted = nodes.id[(nodes.marked("kind") == Mark.EDITED) & (nodes.kind == nodes.plain_kind)]
    nodes = design.sewer.nodes
    nodes.report(journal, STATION_STAYS, (nodes.kind == "lift") & np.isin(nodes.id, unlifted))
    unused, laying = Unused(read, journal), design.rules.laying
    _report_unpriced(design, read, journal)
    unused.filling(design.sewer.pipes, "SEWER_MATERIAL", "material")
    unused.unless(
        laying.pipes.law is SewerLaw.MANNING, "MANNING_N", NEEDS_SETTING, "SEWER_LAW=manning"
    )
    unused.unless(laying.depths.max_depth_m is None, "SOIL", OVERRIDDEN, "MAX_DEPTH_M")
    journal.found_settings["MAX_DEPTH_M"] = laying.depths.deepest_m


def _report_unpriced(design: SewerDesign, read: Reader, journal: Journal) -> None:
    new = design.sewer.pipes.take(~design.sewer.pipes.is_existing)
    if not len(new):
        return
    items = ["digging", "manhole", *["drop"] * bool((design.sewer.nodes.drop_m > 0).any())]
    items += ["lift_station", "lift_station_ls", "lifting"] * bool(
        design.result.stations.cost.any()
    )
    is_listed = np.isnan(listed_bores(new, read.catalogue(SEWER_SPELLINGS))[1])
    is_listed &= design.rules.laying.prices.pipe is None
    sized = zip(new.material[is_listed], new.dn_mm[is_listed], strict=True)
    given = {
        spec.figure
        for name, spec in SewerPrices.declared().values()
        if name in read.in_force.entries
    }
    items = [one for one in items if FIGURE_OF[one] not in given]
    report_unpriced(items, [("sewer_pipe", *one) for one in sized], journal)
