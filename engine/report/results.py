"""The chapter, and the chart, that show each kind of result."""

from collections.abc import Callable, Iterable
from typing import Any

from ..norms.figures import Topic
from ..sewer.connection import Drains
from ..water.cases.failures import FailureCheck
from ..water.cases.fire import FireCheck
from ..water.cases.judgement import Judgement
from ..water.cases.night import NightCheck
from ..water.cases.simulation import Simulated
from ..water.cases.valving import Valving
from ..water.economy.energy import Energy
from ..water.economy.variants import Comparison
from ..water.existing.connection import Connections
from ..water.existing.works import Proposal
from ..water.optimiser.optimise import Optimised
from ..water.pumping.pumps import Pumping
from ..water.pumping.tower import Tower
from ..water.sizing.bill import Bill
from ..water.zoning.options import Zoning
from .chapters.cases import failure_chapter, fire_chapter, night_chapter, verdict_chapter
from .chapters.economy import (
    cost_chapter,
    energy_chapter,
    optimiser_chapter,
    variants_chapter,
    zoning_chapter,
)
from .chapters.existing import connections_chapter, drains_chapter, valving_chapter, works_chapter
from .chapters.pumping import day_chapter, pumps_chapter, tower_chapter
from .charts.economy import energy_diagrams, variants_chart
from .charts.pumping import day_chart, pump_chart, storage_chart
from .charts.sheet import Sheet
from .document import Chapter

CHAPTERS: dict[type, Callable[[Any], Chapter]] = {
    FireCheck: fire_chapter,
    FailureCheck: failure_chapter,
    NightCheck: night_chapter,
    Judgement: verdict_chapter,
    Tower: tower_chapter,
    Pumping: pumps_chapter,
    Simulated: day_chapter,
    Bill: cost_chapter,
    Energy: energy_chapter,
    Comparison: variants_chapter,
    Zoning: zoning_chapter,
    Optimised: optimiser_chapter,
    Valving: valving_chapter,
    Proposal: works_chapter,
    Connections: connections_chapter,
    Drains: drains_chapter,
}
TOPICS: dict[type, tuple[Topic, ...]] = {
    FireCheck: (Topic.FIRE,),
    FailureCheck: (Topic.BURSTS,),
    Connections: (Topic.FIRE,),
    Drains: (Topic.SEWER,),
    Judgement: (Topic.HEADS,),
    Tower: (Topic.PUMPING, Topic.FIRE),
    Pumping: (Topic.PUMPING,),
    Bill: (Topic.PRICES,),
    Energy: (Topic.ECONOMY,),
    Zoning: (Topic.PUMPING,),
    Comparison: (Topic.ECONOMY,),
    Optimised: (Topic.ECONOMY, Topic.SIZING, Topic.PRICES),
}
CHARTS: dict[type, Callable[[Any], Sheet]] = {
    Tower: lambda tower: storage_chart(tower.storage),
    Pumping: pump_chart,
    Simulated: day_chart,
    Energy: energy_diagrams,
    Comparison: variants_chart,
}


def topics_of(results: Iterable[Any]) -> set[Topic]:
    """The parts of the norm that these results rest on."""
    return {topic for one in results for topic in TOPICS.get(type(one), ())}


def chapter_of(result: Any) -> Chapter:
    return CHAPTERS[type(result)](result)


def chart_of(result: Any) -> Sheet:
    return CHARTS[type(result)](result)
