"""The step that finds the town's demand and its design flow."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, warning
from ..base.settings import Choice, Settings, setting
from ..base.units import M3H_PER_LS
from ..columns import Consumers, Nodes, Quarters, Streets, WateredAreas
from ..norms.figures import Figures
from ..norms.in_force import norm_setting
from ..norms.lookups import beta, hourly_shares, nearest_pattern
from .consumers import FactorySettings, consumer_draws
from .draws import Category, Draw
from .fire_demand import FireDemand, FireSettings, fire_demand
from .population import DRAWN, STREETS, Population
from .quarters import BlockSettings, QuarterSettings, quarters_from_plan
from .shifts import report_missing_fires
from .watering import WateringSettings, watering_draws

PATTERN_SLACK = 1.15  # the tabulated patterns are up to this far apart

FLAT_PATTERN = warning(
    "flat_pattern",
    "The residents' hourly factor is {k_hour:.2f}, but their pattern peaks at {k_pattern:.2f}, so "
    "the real peak hour is too low. Design for the sum of peaks, or give your own pattern.",
)


class DesignFlow(Choice):
    SUM_OF_PEAKS = "Sum of the categories' peaks"
    PEAK_HOUR = "Real peak hour of the hourly table"


@dataclass(frozen=True)
class DemandSettings(Settings):
    total_ls: float | None = setting(
        None,
        "Total demand",
        "Replaces the computed design flow. It includes the concentrated draws.",
        unit="l/s",
        advanced=False,
        unset_label="computed",
    )
    k_day: float = norm_setting(Figures.k_day, "Usually 1.1-1.3.")
    k_day_min: float = norm_setting(Figures.k_day_min, "Against the mean day.")
    alpha_max: float = norm_setting(Figures.alpha_max, "Usually 1.2-1.4.")
    alpha_min: float = norm_setting(Figures.alpha_min, "Usually 0.4-0.6.")
    unaccounted_share: float = norm_setting(
        Figures.unaccounted_share, "As a share of the residents' demand; usually 0.05-0.1."
    )
    design_flow: DesignFlow = setting(
        DesignFlow.SUM_OF_PEAKS, "Design flow", "Which computed flow the network is designed for."
    )


@dataclass(frozen=True)
class DemandRules:
    general: DemandSettings = DemandSettings()
    watering: WateringSettings = WateringSettings()
    factories: FactorySettings = FactorySettings()
    fire: FireSettings = FireSettings()


@dataclass(frozen=True)
class Spread:
    """The demand that an allocation shared out along the pipes."""

    spread_ls: float  # the nodes' shares
    own_ls: float  # left to the nodes that had draws of their own
    by_layer: bool = False  # whether quarters or buildings gave the shares, not lengths alone
    people: float = 0.0


@dataclass(frozen=True)
class Town:
    """Who and what takes water."""

    quarters: Quarters | None = None
    consumers: Consumers = Consumers.from_rows([])
    watered: WateredAreas | None = None
    pattern: Floats | None = None  # the residents' own hourly shares
    population: Population | None = None  # of the quarters once they are settled, or as stored
    renews_day: bool = False  # whether it replaces the day that a tower was sized for


@dataclass(frozen=True)
class Demand:
    town: Town
    settings: DemandSettings
    people: float
    k_hour: float  # the residents'
    draws: list[Draw]
    least_hour_m3h: float  # residents alone
    fire: FireDemand

    @property
    def spreads(self) -> bool:
        """Whether there is anything to allocate along the pipes."""
        return self.is_whole or self.town.watered is not None

    @property
    def is_whole(self) -> bool:
        """Whether it has the residents' demand in it."""
        return self.town.population is not None or self.settings.total_ls is not None

    @property
    def hourly_m3(self) -> Floats:
        return sum((draw.hourly_m3 for draw in self.draws), np.zeros(24))

    @property
    def peak_hour(self) -> int:
        return int(self.hourly_m3.round(9).argmax())

    def design_ls(self, draw: Draw) -> float:
        by_peaks = self.settings.design_flow is DesignFlow.SUM_OF_PEAKS
        return (draw.peak_m3h if by_peaks else draw.hourly_m3[self.peak_hour]) / M3H_PER_LS

    @property
    def computed_ls(self) -> float:
        return float(sum(map(self.design_ls, self.draws)))

    @property
    def total_ls(self) -> float:
        return self.computed_ls if self.settings.total_ls is None else self.settings.total_ls

    @property
    def consumers_ls(self) -> Floats:
        """Each large consumer's part in the design flow."""
        draws_ls = np.zeros(len(self.town.consumers))
        for draw in self.draws:
            if draw.consumer >= 0:
                draws_ls[draw.consumer] += self.design_ls(draw)
        return draws_ls


def peopled_town(
    town: Town,
    settings: QuarterSettings,
    journal: Journal,
    streets: Streets | None = None,
    blocks: BlockSettings = BlockSettings(),  # noqa: B008 - frozen
    origin: str = DRAWN,
) -> Town:
    """The town with its quarters measured, if it has any or streets to make them from."""
    if town.quarters is None and streets is None:
        return town
    quarters = quarters_from_plan(town.quarters, streets, settings, blocks, journal)
    population = Population.of(quarters, STREETS if town.quarters is None else origin)
    return replace(town, quarters=quarters, population=population)


def town_demand(
    town: Town, rules: DemandRules, journal: Journal, nodes: Nodes | None = None
) -> Demand:
    """The town's draws by category, and its fires. The residents' follow Dushkin 2025:

        peak day  = people × norm × K_day
        peak hour = peak day / 24 × α_max × β_max

    The town's quarters must have been measured. The concentrated draws of the `nodes`, if those are
    given, are added to it.
    """
    at_nodes_ls = 0.0 if nodes is None else float(np.nansum(nodes.conc_ls))
    settings = rules.general
    population = town.population or Population()
    people, mean_m3 = population.people, population.mean_m3
    k_hour = settings.alpha_max * beta(people, "beta_max")
    shares = hourly_shares(nearest_pattern(k_hour)) if town.pattern is None else town.pattern
    flat = town.pattern is None and people > 0 and k_hour > PATTERN_SLACK * 24 * shares.max()
    if flat and settings.design_flow is DesignFlow.PEAK_HOUR:
        journal.add(FLAT_PATTERN, k_hour=k_hour, k_pattern=24 * shares.max())

    def like_residents(category: Category, share: float) -> Draw:
        day_m3 = share * mean_m3 * settings.k_day
        return Draw(
            category,
            day_m3 * shares,
            day_m3 / 24 * k_hour,
            mean_share=1 / settings.k_day,
            least_share=settings.k_day_min / settings.k_day,
        )

    draws = [
        like_residents(Category.RESIDENTS, 1),
        *watering_draws(population.area_ha, town.watered, rules.watering, journal),
        *consumer_draws(town.consumers, rules.factories, journal),
    ]
    if at_nodes_ls:
        at_nodes_m3h = at_nodes_ls * M3H_PER_LS
        draws.append(Draw(Category.STATED, np.full(24, at_nodes_m3h), at_nodes_m3h))
    # Unaccounted water is a share of the residents' draw, and follows their hours.
    draws.append(like_residents(Category.UNACCOUNT, settings.unaccounted_share))
    # q_min = mean day × K_day.min / 24 × α_min × β_min
    least_m3h = mean_m3 * settings.k_day_min / 24 * settings.alpha_min * beta(people, "beta_min")
    report_missing_fires(town.consumers, journal)
    fire = fire_demand(people, population.storeys, town.consumers, rules.fire)
    return Demand(town, settings, people, k_hour, draws, least_m3h, fire)
