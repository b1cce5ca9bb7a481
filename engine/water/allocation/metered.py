"""An old town whose demand is known at its nodes, as in a model, and the quarters added to it."""

import numpy as np

from ...base.arrays import Bools, Floats, or_else
from ...base.journal import Journal, warning
from ...base.table import Mark
from ...plan.network import Network

ON_TOP = warning(
    "added_to_metered",
    "The existing nodes keep their own {flow_ls:.2f} l/s, which is now in conc_ls, and the "
    "quarters or buildings come on top of it. They should hold only what is new.",
)


def metered_nodes(network: Network) -> Bools:
    """The nodes of existing pipes that have their own draws, if most of them do."""
    nodes = network.nodes
    is_old = (network.sum_at_nodes(1.0 * network.pipes.is_existing) > 0) & ~network.is_source
    metered = is_old & nodes.is_own("demand_ls")
    return metered & (nodes.demand_ls[metered].sum() > 0) & (metered.sum() > is_old.sum() / 2)


def with_draws_concentrated(network: Network, metered: Bools, journal: Journal) -> Network:
    """A node's own demand_ls is its whole draw, so it must move before anything can be added."""
    nodes = network.nodes
    journal.add(ON_TOP, flow_ls=nodes.demand_ls[metered].sum())
    nodes = nodes.updated(conc_ls=np.where(metered, nodes.demand_ls, nodes.conc_ls))
    for name in ("demand_ls", "storeys", "residents"):
        nodes = nodes.overwritten(name, metered, np.nan)
    return network.with_nodes(nodes)


def with_old_people(
    network: Network, metered: Bools, residents: Floats, storeys: Floats
) -> Network:
    """Adds the old town's people and storeys to the new, as values that later runs keep."""
    nodes, lived_at = network.nodes, metered & (network.nodes.conc_ls > 0)
    nodes = nodes.overwritten(
        "residents", lived_at, residents + or_else(nodes.residents, 0), Mark.GIVEN
    )
    highest = np.fmax(nodes.storeys, storeys)
    return network.with_nodes(
        nodes.overwritten("storeys", metered & (storeys > 0), highest, Mark.GIVEN)
    )
