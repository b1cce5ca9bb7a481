from ...base.journal import Journal
from ...base.language import tr
from ...town.buildings import HomeRules, lived_in
from ...town.population import Population
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
    origin_of_homes,
)


class FindQuarters(Step):
    """Numbers the quarters and finds their true areas, people and mean daily demand.

    Give polygons, or street centre lines: the quarters are then the blocks that the streets
    enclose, less the streets' width. A quarter's own density, people, norm_l or storeys comes
    before the settings.

    With buildings and no quarters, each group of neighbours becomes a quarter. Its people come from
    the buildings' floor area, or are a share of a stated total.
    """

    key, title, group_key = "quarters", "Quarters", "plan"
    inputs = (io.QUARTERS, io.STREETS, io.HOMES)
    settings = (HomeRules,)
    sinks = (io.OUTPUT_QUARTERS, io.OUTPUT_FINDINGS)
    values = (io.PEOPLE,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        layers = (read.table(io.QUARTERS), read.table(io.STREETS), read.table(io.HOMES))
        quarters = lived_in(*layers, read.settings(HomeRules), journal)
        Unused(read, journal).of_homes(Population.of(quarters, origin_of_homes(read)))
        totals = {"people": float(quarters.people.sum()), "area_ha": quarters.area_ha.sum()}
        line = tr(
            "Quarters: {count}, {area_ha:.2f} ha, {people:# person|# people}",
            count=len(quarters),
            **totals,
        )
        return Outcome(
            {io.OUTPUT_QUARTERS.name: lambda: quarters},
            values={io.PEOPLE.name: totals["people"]},
            summary=[line],
        )
