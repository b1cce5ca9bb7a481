"""Places for the nodes of a network that comes without coordinates, or without some of them."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Floats, Ints, components, least_in_group, rows_by_group
from ..hydraulics.head_fit import fit_heads

LANDMARKS = 30
SCATTER = 0.15  # of a link's length; parts twin branches, which would lie on each other
LINKS_TRIED = 50  # for a first loop
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def laid_out(xy: Floats, start: Ints, end: Ints, length_m: Floats) -> Floats:
    """Fill the NaNs of `xy`, so that distances on the map resemble those along the pipes."""
    count, placed = len(xy), ~np.isnan(xy[:, 0])
    part = components(start, end, count)
    usual_m = np.nanmedian(length_m) if np.isfinite(length_m).any() else 1.0
    length_m = np.clip(np.nan_to_num(length_m, nan=0), usual_m / 2, usual_m * 3)
    kept = least_in_group(start.astype(np.int64) * count + end, length_m)
    graph = sparse.csr_matrix((length_m[kept], (start[kept], end[kept])), shape=(count, count))
    drawn = np.hypot(*(xy[start] - xy[end]).T) / length_m
    scale = np.median(drawn[drawn > 0]) if (drawn > 0).any() else 1.0

    sketch, known = np.zeros((count, 2)), xy.copy()
    left, bottom = (xy[placed, 0].max(), xy[placed, 1].min()) if placed.any() else (0.0, 0.0)
    for nodes in rows_by_group(part):
        if placed[nodes].all():
            continue
        sketch[nodes] = scale * _by_distances(graph[nodes][:, nodes])
        if not placed[nodes].any():  # a part of its own goes to the right of the others
            corner = np.array([left + 2 * scale * usual_m, bottom])
            known[nodes[0]] = corner + sketch[nodes[0]] - sketch[nodes].min(axis=0)
            left = corner[0] + np.ptp(sketch[nodes, 0])
    turn = GOLDEN_ANGLE * np.arange(len(start))
    scatter = SCATTER * scale * length_m * np.array([np.cos(turn), np.sin(turn)])
    wanted = (sketch[start] - sketch[end]).T + scatter
    return np.column_stack(
        [fit_heads(start, end, *axis)[1] for axis in zip(known.T, wanted, strict=True)]
    )


def unmirrored(xy: Floats, start: Ints, end: Ints, rank: Ints) -> Floats:
    """The textbooks number their first loop clockwise, and the signs of its flows depend on that.

    `rank` is each node's place in the numbering.
    """
    low, high = np.where(rank[start] < rank[end], [start, end], [end, start])
    for link in np.lexsort((rank[high], rank[low]))[:LINKS_TRIED]:
        others = (low != low[link]) | (high != high[link])
        graph = sparse.csr_matrix(
            (np.ones(others.sum()), (low[others], high[others])), shape=(len(xy), len(xy))
        )
        before = csgraph.breadth_first_order(graph, low[link], directed=False)[1]
        if before[high[link]] >= 0:
            ring = [high[link]]
            while ring[-1] != low[link]:
                ring.append(before[ring[-1]])
            x, y = xy[ring].T
            return xy * [1, -1] if x @ (np.roll(y, -1) - np.roll(y, 1)) > 0 else xy
    return xy


def _by_distances(graph: sparse.csr_matrix) -> Floats:
    """Classical scaling on the distances to a few far-apart nodes (Brandes and Pich)."""
    count = graph.shape[0]
    if count < 3:
        return np.outer(np.arange(count), [graph.sum(), 0])
    distances = [csgraph.dijkstra(graph, directed=False, indices=0)]
    while len(distances) < min(LANDMARKS, count):
        farthest = np.min(distances, axis=0).argmax()
        distances.append(csgraph.dijkstra(graph, directed=False, indices=farthest))
    squares = np.array(distances).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    xy = axes[:, :2] * np.sqrt(weights[:2]) * np.where(axes[0, :2] > 0, -1, 1)
    links = graph.tocoo()
    return xy * links.data.sum() / np.hypot(*(xy[links.row] - xy[links.col]).T).sum()
