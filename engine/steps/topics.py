"""Every setting under one heading, for a list that a person can find their way in."""

from functools import cache

from ..base.settings import Choice, Setting, Settings
from .algorithms import ALGORITHMS


class Heading(Choice):
    TOWN = "The town's people"
    DEMAND = "Demand"
    PIPES = "Water pipes"
    HEADS = "Heads"
    CASES = "Fires, bursts and night"
    SEWERS = "Sewers"
    DEPTHS = "Depths and clearances"
    LAYOUT = "Layout along streets"
    DRAWING = "Reading the drawing"
    BALANCING = "Balancing"
    ZONES = "Pressure zones"
    PUMPING = "Tower and pumps"
    CHEAPEST = "Cheapest sizes"
    PRICES = "Prices"
    OUTPUT = "Notes and exports"


# By where a setting's class is declared; the first that fits counts.
HEADING_OF = {
    "steps.textbooks": Heading.TOWN,
    "town.quarters": Heading.TOWN,
    "town.buildings": Heading.TOWN,
    "town.fire_demand": Heading.CASES,
    "town.": Heading.DEMAND,
    "water.allocation": Heading.DEMAND,
    "water.sizing.prices": Heading.PRICES,
    "water.sizing": Heading.PIPES,
    "plan.stated_sizes": Heading.PIPES,
    "water.network.pipe_properties.Pipe": Heading.PIPES,
    "water.balancing.balance.Velocity": Heading.PIPES,
    "water.network.required_heads": Heading.HEADS,
    "water.cases.simulation": Heading.PUMPING,
    "water.cases": Heading.CASES,
    "water.balancing": Heading.BALANCING,
    "water.network": Heading.BALANCING,
    "water.zoning": Heading.ZONES,
    "water.optimiser": Heading.CHEAPEST,
    "water.heads": Heading.OUTPUT,
    "water.": Heading.PUMPING,
    "sewer.settings.SewerPrices": Heading.PRICES,
    "sewer.settings.Depth": Heading.DEPTHS,
    "sewer.clearances": Heading.DEPTHS,
    "construction.": Heading.DEPTHS,
    "sewer.settings": Heading.SEWERS,
    "tracing.": Heading.LAYOUT,
    "plan.": Heading.DRAWING,
    "": Heading.OUTPUT,
}


def _classes(base: type[Settings]) -> list[type[Settings]]:
    return [one for child in base.__subclasses__() for one in (child, *_classes(child))]


@cache
def headed_settings() -> dict[str, tuple[Heading, Setting]]:
    """By parameter name, every setting that some algorithm offers."""
    offered = {
        name: spec
        for step in reversed(ALGORITHMS)
        for name, spec in step.offered_settings().items()
    }
    rank, found = list(Heading), dict[str, tuple[Heading, Setting]]()
    for kind in _classes(Settings):
        home = f"{kind.__module__}.{kind.__name__}".rpartition(".engine.")[2]
        heading = next(one for start, one in HEADING_OF.items() if home.startswith(start))
        for name, _ in kind.declared().values():
            if name in offered and (
                name not in found or rank.index(heading) < rank.index(found[name][0])
            ):
                found[name] = heading, offered[name]
    return dict(
        sorted(found.items(), key=lambda item: (rank.index(item[1][0]), item[1][1].advanced))
    )
