"""Settings that cannot take effect in a run. Given ones are warned of, and the note omits all.

A limit that merely does not bind is in force, and is not among these.
"""

from collections.abc import Collection
from typing import Any

from ..base.journal import Journal, Problem, warning
from ..base.settings import settings_in
from ..base.table import Mark, Table
from ..columns import Consumers, Links, Quarters
from ..town import population as people
from ..town.buildings import PeopleSettings
from ..town.population import Population
from ..town.quarters import BlockSettings
from ..town.shifts import workers_of
from . import interface as io
from .reader import Reader

NEEDS_SETTING = warning(
    "setting_unused", "{feature} has no effect, as it counts only with {needed}. Give that too."
)
NEEDS_INPUT = warning(
    "setting_unused", "{feature} has nothing to apply to, and so no effect. Give {needed}."
)
NEEDS_COLUMN = warning(
    "setting_unused",
    "{feature} has no effect, as no feature has {needed}. Fill that in where it should count.",
)
OVERRIDDEN = warning(
    "setting_unused",
    "{feature} has no effect while {needed} is in force. Leave that out, or name it in FORGET if "
    "it is stored.",
)
OWN_VALUES = warning(
    "setting_unused",
    "{feature} has no effect, as every feature has its own '{needed}'. Clear that column where the "
    "setting should count.",
)
FOR_ANOTHER_STEP = warning(
    "setting_unused", "{feature} has no effect in this step. It counts in '{needed}'."
)
NO_DRAW_CHANGES = warning(
    "setting_unused",
    "{feature} changes no draw, as the demand does not come from people. Give QUARTERS, and no "
    "TOTAL_LS.",
)
HELD = warning(
    "setting_held",
    "{feature} cannot be applied to what the network stores, so it stays as it was ({value}). Give "
    "{needed} with it.",
)
IN_PART = warning(
    "setting_held",
    "{feature} applies to only some of the quarters, and nodes that also serve others keep their "
    "values. Give {needed} with it.",
)


def names_of(*kinds: type) -> str:
    return " ".join(settings_in(*kinds))


class Unused:
    def __init__(self, read: Reader, journal: Journal) -> None:
        self.read, self.journal = read, journal

    def unless(self, counts: Any, names: str, problem: Problem, needed: str = "") -> None:
        """Unless `counts`, marks the settings as unused and warns of those that were given.

        `names` have spaces between them. The first reason found for each is the one given.
        """
        fresh = [name for name in names.split() if name not in self.journal.unused_settings]
        if not counts:
            self.read.in_force.warn(fresh, problem, needed=needed)
            self.journal.unused_settings.update(fresh)

    def filling(self, table: Table, name: str, column: str, rows: Any = True) -> None:
        """Checks that a setting which fills the blanks of a column had a blank to fill."""
        values = getattr(table, column)[(table.marked(column) == Mark.ASSUMED) & rows]
        self.unless(len(values), name, OWN_VALUES, column)
        if len(found := set(values.tolist())) == 1:
            self.journal.found_settings[name] = found.pop()

    def of_homes(self, population: Population | None, by_nodes: bool = False) -> None:
        """Checks the settings for people. `by_nodes` if some node takes the setting's storeys."""
        origin = population and population.origin
        self.unless(population, "DENSITY NORM", NEEDS_INPUT, io.QUARTERS.name)
        self.unless(origin == people.STREETS, names_of(BlockSettings), NEEDS_INPUT, "STREETS")
        self.unless(origin == people.BUILDINGS, names_of(PeopleSettings), NEEDS_INPUT, "BUILDINGS")
        assumed = population.assumed if population else {}
        self.journal.found_settings |= assumed
        self.unless("DENSITY" in assumed, "DENSITY", OWN_VALUES, "density' / 'people")
        self.unless("NORM" in assumed, "NORM", OWN_VALUES, "norm_l")
        counts = by_nodes or "STOREYS" in assumed or origin == people.BUILDINGS
        self.unless(counts, "STOREYS", OWN_VALUES, "storeys")
        if origin == people.BUILDINGS and self.read.settings(PeopleSettings).total_people:
            self.unless(False, "FLOOR_M2", OVERRIDDEN, "TOTAL_PEOPLE")

    def of_traced(self, quarters: Quarters) -> None:
        self.of_homes(Population.of(quarters, origin_of_homes(self.read)), by_nodes=True)

    def of_factories(self, consumers: Consumers) -> None:
        hot, cold = (one.sum(axis=1) > 0 for one in workers_of(consumers, self.journal.aside()))
        by_heads = consumers.per_head > 0
        for rows, names, columns in (
            (hot, "HOT_SHOP_L HOT_SHOP_K", "hot_1"),
            (cold, "COLD_SHOP_L COLD_SHOP_K", "cold_1"),
            ((consumers.shower_hot > 0) & ~by_heads, "HOT_SHOWER_L", "shower_hot"),
            ((consumers.shower_cld > 0) & ~by_heads, "COLD_SHOWER_L", "shower_cld"),
            (by_heads, "SHOWER_HEAD_LH", "per_head"),
            (hot | cold | (consumers.output > 0), "SHIFT_START_H", "cold_1"),
        ):
            self.unless(rows.any(), names, NEEDS_INPUT, f"CONSUMERS ({columns})")

    def of_sizes(self, pipes: Links, names: str) -> None:
        self.unless((pipes.locked != 1).any(), names, OWN_VALUES, "locked")


def origin_of_homes(read: Reader) -> str:
    """For the steps that take drawn quarters, else buildings, else the blocks between streets."""
    if read.is_given(io.QUARTERS):
        return people.DRAWN
    return people.BUILDINGS if read.is_given(io.BUILDINGS) else people.STREETS


def hold_homes(read: Reader, population: Population | None) -> None:
    """Holds the settings that need the layer of quarters or buildings, which is not given."""
    if population is None:
        return
    in_force, origin = read.in_force, population.origin
    in_force.hold({*population.uneven} - {"STOREYS"}, HELD, needed=origin)
    if origin == people.STREETS:
        in_force.hold(settings_in(BlockSettings), HELD, needed=origin)
    if origin == people.BUILDINGS:
        in_force.hold([*settings_in(PeopleSettings), "STOREYS"], HELD, needed=origin)


def report_unused_here(read: Reader, wanted: Collection[str], journal: Journal) -> None:
    """Checks the settings that need some other input or output of the call."""
    unused, notes = Unused(read, journal), {one.name for one in io.NOTE_FILES}
    rasters = read.is_given(*io.TERRAIN, io.TERRAINS)
    unused.unless(rasters, "HEIGHT_UNIT", NEEDS_INPUT, "DEM / CONTOURS")
    isolines = io.OUTPUT_ISOLINES.name
    unused.unless({*notes, isolines} & {*wanted}, "ISOLINE_STEP_M", NEEDS_INPUT, isolines)
    word = io.REPORT_DOCX.name
    unused.unless(word in wanted, "NOTE_STYLE", NEEDS_INPUT, word)
    population = read.memory.population()
    in_part = population is not None and "STOREYS" in population.uneven
    if in_part and read.in_force.changes("STOREYS") and not read.is_given(io.QUARTERS):
        journal.add(IN_PART, "STOREYS", needed=io.QUARTERS.name)
