"""One category of demand, over the day and at its peak."""

from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from ..base.settings import Choice


class Category(Choice):
    RESIDENTS = "Residents"
    STREETS = "Street watering"
    GREEN = "Green watering"
    DOMESTIC = "Factory: domestic"
    SHOWERS = "Factory: showers"
    PROCESS = "Factory: process"
    STATED = "Stated large draws"
    UNACCOUNT = "Unaccounted"


@dataclass(frozen=True)
class Draw:
    category: Category
    hourly_m3: Floats  # on the peak day
    peak_m3h: float
    consumer: int = -1  # row in the consumers' table
    mean_share: float = 1.0  # the mean day, and the least, against the peak day
    least_share: float = 1.0
    terms: dict[str, float] = field(default_factory=dict)  # the numbers in its formula

    @property
    def day_m3(self) -> float:
        return float(self.hourly_m3.sum())


def window(start_h: float, hours: float) -> Floats:
    """Each hour's share of something spread evenly over a stretch that may pass midnight."""
    edges = np.arange(49)
    start_h %= 24
    overlap = np.diff(np.clip(edges, start_h, start_h + hours))
    return overlap.reshape(2, 24).sum(axis=0) / hours
