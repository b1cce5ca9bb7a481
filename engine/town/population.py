"""What the quarters add up to, which is all that a network remembers of them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.table import Mark
from ..columns import Quarters
from .quarters import QuarterSettings

DRAWN, STREETS, BUILDINGS = "QUARTERS", "STREETS", "BUILDINGS"  # the input that gave the quarters
AREAS = "area_ha"  # or the sewers' own column


@dataclass(frozen=True)
class Population:
    people: float = 0.0
    mean_m3: float = 0.0  # a day
    area_ha: float = 0.0
    own_storeys: float = 0.0  # the highest that any quarter has of its own
    origin: str = DRAWN
    # By the setting's name: the value that quarters took from it, for want of their own.
    assumed: dict[str, float] = field(default_factory=dict)
    uneven: list[str] = field(default_factory=list)  # the settings that only some of them took

    @classmethod
    def of(cls, quarters: Quarters, origin: str = DRAWN) -> "Population":
        """The totals of measured quarters."""
        counts = (quarters.people > 0) | (quarters.marked("density") == Mark.ASSUMED)
        assumed, uneven = {}, []
        for name, spec in QuarterSettings.declared().values():
            takes = counts & (quarters.marked(spec.fills) == Mark.ASSUMED)
            if takes.any():
                values = getattr(quarters, spec.fills)[takes]
                assumed[name] = float(values.max())
                if takes.sum() < counts.sum() or np.ptp(values) or not values.all():
                    uneven.append(name)
        own = (quarters.people > 0) & quarters.is_own("storeys")
        totals = (quarters.people.sum(), quarters.day_m3.sum(), quarters.area_ha.sum())
        people, mean_m3, area_ha = map(float, totals)
        own_storeys = float(quarters.storeys[own].max(initial=0))
        return cls(people, mean_m3, area_ha, own_storeys, origin, assumed, uneven)

    @property
    def storeys(self) -> float:
        return max(self.own_storeys, self.assumed.get("STOREYS", 0))

    def assuming(self, values: dict[str, float]) -> "Population":
        """The totals at another density, norm or storeys, given by the settings' names.

        A density or a norm changes them only if every quarter took it from the setting.
        """
        taken = {
            name: float(value)
            for name, value in values.items()
            if name in self.assumed and (name == "STOREYS" or name not in self.uneven)
        }
        denser, thirstier = (
            taken[name] / self.assumed[name] if name in taken else 1.0
            for name in ("DENSITY", "NORM")
        )
        emptied = [name for name, value in taken.items() if not value]  # nothing scales up from 0
        return replace(
            self,
            people=self.people * denser,
            mean_m3=self.mean_m3 * denser * thirstier,
            assumed=self.assumed | taken,
            uneven=self.uneven + emptied,
        )
