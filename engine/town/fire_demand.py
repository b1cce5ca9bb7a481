"""The water that fires need, on top of the design flow."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.settings import Settings, setting
from ..columns import Consumers
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..norms.lookups import town_fires


@dataclass(frozen=True)
class FireSettings(Settings):
    fires: int | None = setting(
        None, "Fires in the town", "At one time.", high=100, whole=True, unset_label="by the norm"
    )
    fire_each_ls: float | None = setting(
        None, "Outdoor flow of a fire", "In the town.", unit="l/s", unset_label="by the norm"
    )
    indoor_jets_ls: float = setting(0.0, "Indoor jets", "Added to each town fire.", unit="l/s")
    fire_h: float = norm_setting(Figures.fire_h, "Gives the fire volume.")


@dataclass(frozen=True)
class FireDemand:
    town_fires: int
    each_ls: float  # outdoor flow and indoor jets of one town fire
    factory_fires: int
    factory_ls: float
    hours: float

    @property
    def town_ls(self) -> float:
        return self.town_fires * self.each_ls

    @property
    def total_ls(self) -> float:
        """Town and factory on one system: the larger need, and a share of the smaller."""
        smaller_ls, larger_ls = sorted((self.town_ls, self.factory_ls))
        return larger_ls + norm().lesser_fire_share * smaller_ls


def factory_fires_of(consumers: Consumers) -> tuple[Ints, Floats]:
    """The number of each factory's fires at one time, and their whole flow in l/s."""
    fires = np.where(
        consumers.area_ha > norm().two_fires_over_ha, int(norm().large_factory_fires), 1
    )
    return fires, fires * (np.nan_to_num(consumers.fire_ls) + np.nan_to_num(consumers.jets_ls))


def fire_demand(
    people: float, storeys: float, consumers: Consumers, settings: FireSettings
) -> FireDemand:
    """The town's fires by the norm's table, and that of the factory that needs most."""
    is_stated = settings.fires is not None and settings.fire_each_ls is not None
    count, each_ls = town_fires(people, storeys) if people > 0 and not is_stated else (0, 0.0)
    count = count if settings.fires is None else settings.fires
    each_ls = each_ls if settings.fire_each_ls is None else settings.fire_each_ls
    fires, needs_ls = factory_fires_of(consumers)
    factory_ls = float(needs_ls.max(initial=0))
    factory_fires = int(fires[needs_ls.argmax()]) if factory_ls else 0
    each_ls += settings.indoor_jets_ls
    return FireDemand(count, each_ls, factory_fires, factory_ls, settings.fire_h)
