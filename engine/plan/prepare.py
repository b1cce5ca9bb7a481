"""The step from a drawing to a measured, numbered network."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools
from ..base.journal import Journal, info
from ..base.table import Mark
from ..columns import Hydrants, Nodes, Pipes, Sources, Valves
from .crests import with_crests, with_ground_moved
from .drawing_checks import check_drawing
from .existing import with_existing_locked, with_old_sizes
from .fittings import HYDRANT, VALVE, with_fittings
from .graph import L
from .ground import NO_HEIGHT, Terrain, with_ground
from .network import Network
from .numbering import numbered
from .sources import with_sources
from .topology import JoinSettings, connect

SIZE_EDITED = info(
    "size_edited",
    "The size of pipe {feature} was changed by hand, so it is now locked. Clear 'locked' to have "
    "it sized again.",
)


@dataclass(frozen=True)
class Drawing:
    pipes: Pipes
    nodes: Nodes | None = None
    sources: Sources | None = None
    terrain: Terrain = Terrain()
    valves: Valves | None = None
    hydrants: Hydrants | None = None


def prepare_network(drawing: Drawing, settings: JoinSettings, journal: Journal) -> Network:
    network = _built(drawing, settings, False, journal)
    network.nodes.report(journal, NO_HEIGHT, np.isnan(network.nodes.elev_m))
    return network


def reopen_network(drawing: Drawing, settings: JoinSettings, journal: Journal) -> Network:
    """The network that an earlier step wrote, measured again and with the user's edits."""
    return _built(drawing, settings, True, journal)


def _built(
    drawing: Drawing, settings: JoinSettings, keep_joints: bool, journal: Journal
) -> Network:
    nodes = Nodes.from_rows([]) if drawing.nodes is None else drawing.nodes
    with journal.stage("Joining the pipes", until=0.5):
        pipes = _ready_for_new_run(with_existing_locked(drawing.pipes), journal)
        network, keeps_direction = connect(Network, pipes, nodes, settings, keep_joints, journal)
        network = numbered(
            with_sources(network, drawing.sources, journal), keeps_direction, journal
        )
    with journal.stage("", until=0.7):
        check_drawing(network, settings, journal)
    with journal.stage("Reading the ground" if drawing.terrain.is_given else "", until=1):
        before_m = network.nodes.elev_m
        network = with_ground_moved(with_ground(network, drawing.terrain, journal), before_m)
        network = with_crests(network, drawing.terrain, journal)
    network = with_old_sizes(network, journal)
    for kind, points in ((VALVE, drawing.valves), (HYDRANT, drawing.hydrants)):
        if points is not None:
            network = with_fittings(network, kind, points, drawing.terrain, journal)
    return network.with_fed_flags()


def with_edited_sizes_locked(pipes: L, journal: Journal) -> tuple[L, Bools]:
    """Locks the sizes that the user has edited, and tells which those are."""
    edited = (pipes.marked("dn_mm") == Mark.EDITED) | (pipes.marked("inner_mm") == Mark.EDITED)
    edited &= ~np.isnan(pipes.dn_mm) & (pipes.locked != 1)
    edited &= pipes.is_own("dn_mm") | pipes.is_own("inner_mm")
    pipes.report(journal, SIZE_EDITED, edited)
    return pipes.updated(locked=(pipes.locked == 1) | edited), edited


def _ready_for_new_run(pipes: Pipes, journal: Journal) -> Pipes:
    """Lock the sizes that the user has edited, and forget an earlier run's flows."""
    pipes, edited = with_edited_sizes_locked(pipes, journal)
    own_loss = pipes.is_own("loss_m")
    return pipes.updated(
        sized_by=np.where(edited, "locked", pipes.sized_by),
        flow_ls=np.where(own_loss, pipes.flow_ls, np.nan),
        loss_m=pipes.own("loss_m"),
    )
