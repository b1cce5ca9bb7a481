"""What the steps that lead to the building of a network read alike."""

from dataclasses import replace

import numpy as np

from ..base.journal import Journal, Severity, error, fatal, warning
from ..columns import Buildings, Quarters, Utilities
from ..construction.giving_way import clear_of_sewers
from ..construction.levels import Levels, LevelSettings, levels_of
from ..construction.neighbours import check_mains_in_plan
from ..construction.samples import samples_of
from ..norms.in_force import norm
from ..norms.materials import UTILITY_SPELLINGS
from ..sewer.clearances import NO_KIND, ClearanceSettings
from ..sewer.design import SewerDesign
from ..town.demand import Town
from ..water.design import DesignRules, review_design
from . import interface as io
from .layers import NOT_GIVEN
from .memory import LAID_BESIDE
from .reader import Reader
from .unused import NEEDS_INPUT, Unused

UTILITIES = replace(io.UTILITIES, advanced=True)
BUILDINGS = replace(io.BUILDINGS, help="The hydrants must reach them.", advanced=True)
QUARTERS = replace(io.QUARTERS, help="The hydrants must reach them.", advanced=True)

ONLY_A_DIAGRAM = fatal(
    "no_places",
    "The network was given as tables, so its map is only a diagram. Draw it, or give every node "
    "its x and y.",
)
NO_TERRAIN = warning(
    "no_terrain",
    "No terrain is given, so the ground is taken as straight between the nodes, and no rise or dip "
    "along a main is seen. Give a DEM or contours.",
)
FROSTS_DIFFER = error(
    "frosts_differ",
    "The sewers were designed for a frost depth of {sewers_m:g} m, and the mains for {mains_m:g} "
    "m. "
    "Give both the same FROST_M.",
)
LEFT_OUT = error(
    "neighbours_left_out",
    "The fittings were placed with {feature}, which is not given now, so the mains' levels and "
    "casings would take no account of it. Give it, or place the fittings again without it.",
)
NEIGHBOURS = (io.SEWERS_BESIDE[0], UTILITIES)


def has_errors(journal: Journal) -> bool:
    return any(one.problem.severity is Severity.ERROR for one in journal.findings)


def keep_neighbours(read: Reader) -> None:
    read.memory.keep(LAID_BESIDE, [one.name for one in NEIGHBOURS if read.is_given(one)])


def report_left_out(read: Reader, journal: Journal) -> None:
    for one in NEIGHBOURS:
        if one.name in read.memory.parts.get(LAID_BESIDE, ()) and not read.is_given(one):
            journal.add(LEFT_OUT, one.name)


def utilities_in(read: Reader, journal: Journal) -> Utilities | None:
    if (table := read.table(UTILITIES)) is not None:
        table.report(journal, NO_KIND, table.kind == "", known=", ".join(UTILITY_SPELLINGS))
        journal.check()
    return table


def homes_in(read: Reader) -> Buildings | Quarters | None:
    quarters = read.table(QUARTERS)
    return read.table(BUILDINGS) or (quarters and quarters.take(quarters.density != 0)) or None


def sewer_beside(read: Reader, journal: Journal, leads: bool = False) -> SewerDesign | None:
    given = [read.is_given(one) for one in io.SEWERS_BESIDE]
    if any(given) and not all(given):
        raise journal.failure(NOT_GIVEN, io.SEWERS_BESIDE[given.index(False)].name)
    return read.sewer_in(*io.SEWERS_BESIDE, leads) if all(given) else None


def main_levels(
    read: Reader, journal: Journal, may_move: bool = False
) -> tuple[Levels, SewerDesign | None, Utilities | None]:
    """Of the designed water network, with what lies beside it."""
    network, terrain = read.network()
    if read.is_diagram:
        raise journal.failure(ONLY_A_DIAGRAM)
    if not terrain.is_given:
        journal.add(NO_TERRAIN)
    sewer, utilities = sewer_beside(read, journal), utilities_in(read, journal)
    settings = read.settings(LevelSettings)
    Unused(read, journal).unless(sewer, "PERMEABLE", NEEDS_INPUT, io.SEWERS_BESIDE[0].name)
    apart = ClearanceSettings(settings.frost_m + norm().below_frost_m, settings.permeable)
    if sewer is not None and not sewer.sewer.pipes.is_existing.all():
        sewers_m = sewer.rules.laying.depths.frost_m
        if sewers_m != settings.frost_m:
            journal.add(FROSTS_DIFFER, sewers_m=sewers_m, mains_m=settings.frost_m)
    if may_move and sewer is not None:
        network = clear_of_sewers(network, terrain, sewer, apart, journal)
    network = review_design(network, terrain, Town(), read.settings(DesignRules), journal).network
    samples = samples_of(network, terrain, journal)
    levels = levels_of(samples, sewer, utilities, settings, journal)
    apart = replace(apart, water_depth_m=float(np.median(samples.ground_m - levels.under_m)))
    check_mains_in_plan(network.pipes.take(samples.is_laid), sewer, utilities, apart, journal)
    return levels, sewer, utilities
