"""The step from drawn lines to a directed, numbered sewer."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, components, max_by, or_else, rows_by_group
from ..base.journal import Journal, fatal, info, warning
from ..base.table import NO_FEATURE, Mark
from ..columns import Outfalls, SewerNodes, SewerPipes
from ..columns.sewer import UNKNOWN_RELIEF
from ..plan.drawing_checks import check_joints
from ..plan.ground import Terrain, with_ground
from ..plan.nearness import FAR_MARK_M, marked_nodes
from ..plan.numbering import numbered
from ..plan.prepare import with_edited_sizes_locked
from ..plan.topology import JoinSettings, connect
from ..reading.features import require_within
from .direction import directed, downstream_order
from .network import Sewer

MOST_SEWER_KM = 10_000

NO_OUTFALL = fatal(
    "no_outfall",
    "The sewer has no outfall. Give an outfall point, or set a node's kind to 'outfall'.",
)
FAR_OUTFALL = warning(
    "far_outfall",
    "Outfall {feature} marks a node {distance_m:.0f} m away, and no pipe between them is counted. "
    "Draw the sewer up to it.",
)
LOOP_OPENED = info(
    "loop_opened",
    "A loop, or a link between two outfalls, is opened at its high point, where manhole {feature} "
    "now heads a branch. To open it elsewhere, leave a gap there.",
)


@dataclass(frozen=True)
class SewerDrawing:
    pipes: SewerPipes
    nodes: SewerNodes | None = None
    outfalls: Outfalls | None = None
    terrain: Terrain = Terrain()


def prepare_sewer(
    drawing: SewerDrawing, settings: JoinSettings, keep_joints: bool, journal: Journal
) -> Sewer:
    nodes = SewerNodes.from_rows([]) if drawing.nodes is None else drawing.nodes
    terrain = drawing.terrain
    with journal.stage("Joining the pipes", until=0.4):
        pipes = with_edited_sizes_locked(drawing.pipes, journal)[0]
        pipes = _with_old_figures(pipes)
        pipes = pipes.updated(relief=UNKNOWN_RELIEF) if terrain.is_given else pipes
        sewer = connect(
            Sewer, pipes.updated(overflow=np.nan), nodes, settings, keep_joints, journal
        )[0]
        require_within(sewer.pipes.length_m.sum(), MOST_SEWER_KM, journal)
        sewer = _with_outfalls(_with_tees(sewer), drawing.outfalls, journal)
    with journal.stage("Finding the way to the outfalls", until=0.8):
        nodes = sewer.nodes
        elev_m = terrain.heights_m(sewer.node_xy, journal)[0] if terrain.is_given else nodes.elev_m
        sewer = sewer.with_nodes(nodes.updated(elev_m=or_else(nodes.elev_set, elev_m)))
        sewer, heads = directed(sewer, _is_named(sewer), terrain, journal)
        order = downstream_order(sewer)
        sewer = numbered(sewer, np.ones(len(sewer.pipes), bool), journal, order)
        heads = np.sort(np.argsort(order)[heads])
        sewer.nodes.report(journal, LOOP_OPENED, heads)
    with journal.stage("", until=1):
        check_joints(sewer, settings, journal, heads.tolist())
        sewer = _with_edited_mains_kept(sewer)
        sewer = with_ground(with_inverts_shared(_with_reach_names(sewer)), terrain, journal)
        return with_reach_ground(sewer, terrain, journal).with_fed_flags()


def _with_old_figures(pipes: SewerPipes) -> SewerPipes:
    """A built pipe's size and levels are facts, even if a run once chose them."""
    # A run keeps an existing pipe's size as the user's, so one that it chose was designed as new.
    is_built = (
        pipes.is_existing & (pipes.marked("dn_mm") == Mark.DERIVED) & (pipes.own("pressure") != 1)
    )
    for name in ("dn_mm", "inv_up_m", "inv_dn_m", "pressure") if is_built.any() else ():
        pipes = pipes.overwritten(name, is_built, getattr(pipes, name), Mark.GIVEN)
    return pipes


def _with_tees(sewer: Sewer) -> Sewer:
    """Marks the nodes at which a new pipe cuts into an existing one."""
    pipes, nodes = sewer.pipes, sewer.nodes
    rows = np.flatnonzero(pipes.is_existing & (pipes.origin != NO_FEATURE))
    ends = np.column_stack(
        [np.append(sewer.start[rows], sewer.end[rows]), np.tile(pipes.origin[rows], 2)]
    )
    is_joined = sewer.sum_at_nodes(1.0 - pipes.is_existing) > 0
    pairs, count = np.unique(ends, axis=0, return_counts=True)
    is_tee = np.isin(np.arange(len(nodes)), pairs[count > 1, 0]) & is_joined
    return sewer.with_nodes(nodes.updated(tee=np.where(is_tee, 1, nodes.tee)))


def _is_named(sewer: Sewer) -> Bools:
    """The pipes whose from_node and to_node say which way they run, or did before a tee was cut."""
    pipes, ids = sewer.pipes, sewer.nodes.id
    at_start, at_end = pipes.from_node == ids[sewer.start], pipes.to_node == ids[sewer.end]
    feature = np.unique(
        np.where(pipes.origin == NO_FEATURE, -1e9 - np.arange(len(pipes)), pipes.origin),
        return_inverse=True,
    )[1]
    is_found = np.isin(feature, feature[at_start]) & np.isin(feature, feature[at_end])
    return is_found & (pipes.from_node != "") & (pipes.to_node != "")


def _with_outfalls(sewer: Sewer, outfalls: Outfalls | None, journal: Journal) -> Sewer:
    """Marks the outfalls. Points replace those of an earlier run, but not the user's own nodes."""
    nodes = sewer.nodes
    if outfalls is not None:
        each, _, node, distance_m = marked_nodes(sewer, outfalls, journal)
        each.report(journal, FAR_OUTFALL, distance_m > FAR_MARK_M, distance_m=distance_m)
        marked = np.isin(np.arange(len(nodes)), node)
        nodes = nodes.overwritten("kind", sewer.is_root & ~nodes.is_own("kind"), "")
        nodes = nodes.overwritten("kind", marked & (nodes.kind != "outfall"), "outfall")
        lowest_m = or_else(max_by(node, each.inv_min, len(nodes)), nodes.inv_min)
        nodes = nodes.updated(inv_min=lowest_m)
    sewer = sewer.with_nodes(nodes.overwritten("kind", nodes.kind == "", nodes.plain_kind))
    if not sewer.node_is_fed.any():
        journal.add(NO_OUTFALL)
    return sewer


def _with_edited_mains_kept(sewer: Sewer) -> Sewer:
    """A main that a run laid is the user's, from end to end, once they lock it or level it."""
    pipes, pumped = sewer.pipes, sewer.is_pumped
    edited = pumped & ((pipes.locked == 1) | pipes.is_own("inv_up_m") | pipes.is_own("inv_dn_m"))
    if not (edited & ~pipes.is_device).any():
        return sewer
    main = components(sewer.start[pumped], sewer.end[pumped], len(sewer.nodes))[sewer.start]
    kept = pumped & np.isin(main, main[edited])
    return sewer.with_pipes(pipes.overwritten("pressure", kept, 1, Mark.GIVEN))


def _with_reach_names(sewer: Sewer) -> Sewer:
    pipes, heads = sewer.pipes, sewer.heads_reach
    uses: Counter[str] = Counter()
    names = []
    for name in np.where(pipes.reach == "", pipes.id, pipes.reach)[heads]:
        uses[name] += 1  # a branch drawn into a reach makes two of it
        names.append(name if uses[name] == 1 else f"{name}/{uses[name]}")
    return sewer.with_pipes(pipes.updated(reach=np.array(names, object)[sewer.reach]))


def with_inverts_shared(sewer: Sewer) -> Sewer:
    """Interpolates a line's own inverts over the pieces that it has been cut into."""
    pipes = sewer.pipes
    up_m, down_m = pipes.own("inv_up_m"), pipes.own("inv_dn_m")
    given = np.flatnonzero(~(np.isnan(up_m) & np.isnan(down_m)) & (pipes.origin != NO_FEATURE))
    keys = np.nan_to_num(np.column_stack([pipes.origin, up_m, down_m])[given])
    for members in rows_by_group(np.unique(keys, axis=0, return_inverse=True)[1].ravel()):
        if len(rows := given[members]) > 1:
            run_m = np.cumsum(pipes.length_m[rows])
            inner_m = up_m[rows[0]] + (down_m - up_m)[rows[0]] * run_m[:-1] / run_m[-1]
            up_m[rows[1:]] = down_m[rows[:-1]] = inner_m
    values = {"inv_up_m": up_m, "inv_dn_m": down_m}
    return sewer.with_pipes(
        pipes.updated(
            **{
                name: np.where(pipes.is_own(name), values[name], getattr(pipes, name))
                for name in values
            }
        )
    )


def with_reach_ground(sewer: Sewer, terrain: Terrain, journal: Journal) -> Sewer:
    """Ground at the manholes within a reach, which agrees with any stated heights at its ends."""
    nodes = sewer.nodes
    # Each reach's nodes in a row, its last one too, and the rows a metre apart.
    tails = np.flatnonzero(np.append(sewer.heads_reach[1:], True))
    node = np.insert(sewer.start, tails + 1, sewer.end[tails])
    at_m = np.append(0, np.cumsum(np.insert(sewer.pipes.length_m, tails + 1, 1.0))[:-1])
    within = np.insert(~sewer.heads_reach, tails + 1, False) & np.isnan(nodes.elev_set[node])
    elev_m = nodes.elev_m[node]
    free = within & (terrain.is_given | np.isnan(elev_m))
    if not free.any():
        return sewer

    def spanned(values: Floats) -> Floats:
        return np.interp(at_m, at_m[~free], values[~free])

    found_m = spanned(elev_m)
    if terrain.is_given:
        terrain_m = terrain.heights_m(sewer.node_xy, journal)[0][node]
        found_m = or_else(terrain_m + spanned(np.nan_to_num(elev_m - terrain_m)), found_m)
    result_m = nodes.elev_m.copy()
    result_m[node[free]] = found_m[free]
    return sewer.with_nodes(nodes.updated(elev_m=result_m))
