"""What the steps that lead to the building of a network read alike."""

from dataclasses import replace

from ..base.journal import Journal, fatal, warning
from ..columns import Utilities
from ..construction.levels import Levels, LevelSettings, levels_of
from ..construction.neighbours import check_mains_in_plan
from ..construction.samples import samples_of
from ..norms.materials import UTILITY_SPELLINGS
from ..sewer.clearances import NO_KIND
from ..sewer.design import SewerDesign
from ..town.demand import Town
from ..water.design import DesignRules, review_design
from . import interface as io
from .layers import NOT_GIVEN
from .reader import Reader
from .unused import NEEDS_INPUT, Unused

UTILITIES = replace(io.UTILITIES, advanced=True)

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


def utilities_in(read: Reader, journal: Journal) -> Utilities | None:
    if (table := read.table(UTILITIES)) is not None:
        table.report(journal, NO_KIND, table.kind == "", known=", ".join(UTILITY_SPELLINGS))
        journal.check()
    return table


def sewer_beside(read: Reader, journal: Journal, leads: bool = False) -> SewerDesign | None:
    given = [read.is_given(one) for one in io.SEWERS_BESIDE]
    if any(given) and not all(given):
        raise journal.failure(NOT_GIVEN, io.SEWERS_BESIDE[given.index(False)].name)
    return read.sewer_in(*io.SEWERS_BESIDE, leads) if all(given) else None


def main_levels(
    read: Reader, journal: Journal
) -> tuple[Levels, SewerDesign | None, Utilities | None]:
    """Of the designed water network, with what lies beside it."""
    network, terrain = read.network()
    if read.is_diagram:
        raise journal.failure(ONLY_A_DIAGRAM)
    if not terrain.is_given:
        journal.add(NO_TERRAIN)
    network = review_design(network, terrain, Town(), read.settings(DesignRules), journal).network
    sewer, utilities = sewer_beside(read, journal), utilities_in(read, journal)
    samples, settings = samples_of(network, terrain, journal), read.settings(LevelSettings)
    unused = Unused(read, journal)
    unused.unless(sewer, "PERMEABLE", NEEDS_INPUT, io.SEWERS_BESIDE[0].name)
    levels = levels_of(samples, sewer, utilities, settings, journal)
    check_mains_in_plan(levels, sewer, utilities, settings.permeable, journal)
    return levels, sewer, utilities
