"""The people whom a network serves, and the fires that the norm gives them."""

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, info
from ..base.units import DAY_S
from ..columns import Consumers, Nodes
from ..norms.in_force import norm
from ..norms.lookups import beta
from .demand import DemandRules
from .fire_demand import FireDemand, fire_demand

PEOPLE_GUESSED = info(
    "people_guessed",
    "The nodes have no residents, so {people:# person is|# people are} assumed from the design "
    "flow at the usual norm. Give quarters, or fill 'residents'.",
)


def residents_of(nodes: Nodes, rules: DemandRules, journal: Journal) -> Floats:
    """The people at each node. If none are known, as many as would draw the design flow."""
    if np.nansum(nodes.residents):
        return np.nan_to_num(nodes.residents)
    settings, people = rules.general, 1.0
    day_ls = norm().norm / DAY_S * settings.k_day * (1 + settings.unaccounted_share)
    draws_ls = np.maximum(nodes.demand_ls - np.nan_to_num(nodes.large_ls), 0)
    for _ in range(8):  # the hourly factor itself depends on the people
        each_ls = day_ls * settings.alpha_max * beta(people, "beta_max")
        people = draws_ls.sum() / each_ls
    journal.add(PEOPLE_GUESSED, people=people)
    return draws_ls / each_ls


def town_fires_of(nodes: Nodes, rules: DemandRules, journal: Journal) -> FireDemand:
    """The fires for the people and storeys at the nodes. A factory's is its node's fire_ls."""
    settings = rules.fire
    stated = settings.fires is not None and settings.fire_each_ls is not None
    people = 0.0 if stated else float(residents_of(nodes, rules, journal).sum())
    homes = nodes.residents > 0 if np.nansum(nodes.residents) else nodes.demand_ls > 0
    storeys = float(np.nan_to_num(nodes.storeys)[homes].max(initial=0))
    factories = Consumers(geometry=nodes.geometry, fire_ls=nodes.fire_ls)
    return fire_demand(people, storeys, factories, settings)
