"""The chapter, and the chart, that show each kind of result."""

from collections.abc import Callable
from typing import Any

from ..water.cases.failures import FailureCheck
from ..water.cases.fire import FireCheck
from ..water.cases.night import NightCheck
from ..water.pumping.pumps import Pumping
from ..water.pumping.simulation import Simulated
from ..water.pumping.tower import Tower
from .chapters.cases import failure_chapter, fire_chapter, night_chapter
from .chapters.pumping import day_chapter, pumps_chapter, tower_chapter
from .charts.pumping import day_chart, pump_chart, storage_chart
from .charts.sheet import Sheet
from .document import Chapter

CHAPTERS: dict[type, Callable[[Any], Chapter]] = {
    FireCheck: fire_chapter,
    FailureCheck: failure_chapter,
    NightCheck: night_chapter,
    Tower: tower_chapter,
    Pumping: pumps_chapter,
    Simulated: day_chapter,
}
CHARTS: dict[type, Callable[[Any], Sheet]] = {
    Tower: lambda tower: storage_chart(tower.storage),
    Pumping: pump_chart,
    Simulated: day_chart,
}


def chapter_of(result: Any) -> Chapter:
    return CHAPTERS[type(result)](result)


def chart_of(result: Any) -> Sheet:
    return CHARTS[type(result)](result)
