"""The step from an EPANET model to a network as it stands at time zero."""

from collections.abc import Callable

from ...base.arrays import Geometries
from ...base.journal import DesignError, Journal, warning
from ...plan.network import Network
from ...plan.prepare import Drawing, reopen_network
from ...plan.topology import JoinSettings
from ...water.balancing.balance import BalanceRules, balance_network
from ...water.network.required_heads import HeadSettings
from .reading import InpModel

MOST_SWITCHINGS = 12

SWITCHES_UNSETTLED = warning(
    "controls_unsettled",
    "The controls on junctions' pressures do not settle at time zero, or the model cannot be "
    "balanced to test them. Check the status of {feature}.",
)


def imported_network(
    model: InpModel, to_metres: Callable[[Geometries], Geometries], journal: Journal
) -> Network:
    """Controls on pressure are tested by balancing, again and again until none changes a link."""
    nodes, lines = (
        model.nodes.updated(geometry=to_metres(model.nodes.geometry)),
        to_metres(model.pipes.geometry),
    )

    def network(journal: Journal) -> Network:
        return reopen_network(
            Drawing(model.switched_pipes.updated(geometry=lines), nodes), JoinSettings(), journal
        )

    rules, settled = BalanceRules(physics=model.physics), not model.switches
    for _ in range(0 if settled else MOST_SWITCHINGS):
        aside = journal.aside()
        try:
            solved = balance_network(
                network(aside), rules, HeadSettings(), None, aside
            ).network.nodes
        except DesignError:
            break
        head_m = dict(zip(solved.id, solved.head_m, strict=True))
        before = [repr(switch.link) for switch in model.switches]
        for switch in model.switches:
            if switch.acts(head_m):
                switch.link.update(switch.order)
        if settled := before == [repr(switch.link) for switch in model.switches]:
            break
    if not settled:
        names = dict.fromkeys(switch.link["id"] for switch in model.switches)
        journal.add(SWITCHES_UNSETTLED, ", ".join(names))
    return network(journal)
