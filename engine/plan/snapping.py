"""Where drawn lines meet: which points are one site, and where sites cut the lines."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, components, least_in_group, max_by
from .lines import Lines

SAME_POINT_M = 0.01  # about what seven decimals of a degree resolve
OWN_END_TOLERANCES = 3  # a line must run this far before it can be said to meet itself
_FIXED = -1


def same_point_m(tolerance_m: float) -> float:
    return float(np.clip(tolerance_m, 1e-6, SAME_POINT_M))


@dataclass(frozen=True)
class Pieces:
    """The lines cut at the sites."""

    line: Ints
    from_m: Floats
    to_m: Floats
    start: Ints  # sites
    end: Ints
    site_xy: Floats
    site_of_point: Ints


@dataclass(frozen=True)
class Ties:
    """Joints that a model has already decided. No two of them merge, or cut each other's lines."""

    joint: Ints  # for each point, a number that it shares with the rest of its joint; else -1
    is_tied: Bools  # lines that run between two such joints
    is_whole: Bools  # lines that nothing may cut
    is_laid: Bools  # lines in the ground, whose ends move only to meet each other


def join(
    lines: Lines, xy: Floats, fixed: Bools, loose: Bools, ties: Ties, tolerance_m: float
) -> Pieces:
    """Join lines at points, the first of which are `lines.ends_xy`.

    Fixed points never move, nor merge with each other. Only loose points reach out by the
    tolerance; the others join only what they touch.
    """
    exact_m = same_point_m(tolerance_m)
    count = len(lines)
    if (ties.joint >= 0).all():
        _, leader, site = np.unique(ties.joint[::-1], return_index=True, return_inverse=True)
        line, site = np.arange(count), site[::-1]
        start, end = site[: 2 * count].reshape(2, -1)
        return Pieces(line, np.zeros(count), lines.length_m, start, end, xy[::-1][leader], site)
    site, xy, fixed, loose = _merge(
        lines, np.arange(len(xy)), xy, fixed, loose, ties.joint, ties.is_laid, tolerance_m
    )
    joint = np.full(len(xy), -1)
    np.maximum.at(joint, site, ties.joint)

    touches = _touches(lines, site, xy, loose, tolerance_m)
    cuts = ~(ties.is_whole[touches[1]] | (ties.is_tied[touches[1]] & (joint[touches[0]] >= 0)))
    cut_site, line, along_m, gap_m = (values[cuts] for values in touches)
    nearest = least_in_group(cut_site, gap_m, line)
    stays = np.isin(cut_site, site[: 2 * count][np.tile(ties.is_laid, 2)]) & ~ties.is_laid[line]
    nearest = nearest[~(fixed[cut_site] | stays)[nearest]]
    xy[cut_site[nearest]] = lines.points_at(line[nearest], along_m[nearest])
    # Ends that reached a pipe from either side may have met on it.
    again, xy, _, _ = _merge(lines, site, xy, fixed, loose, joint, ties.is_laid, tolerance_m)
    site, cut_site = again[site], again[cut_site]

    line = np.concatenate([np.arange(count), np.arange(count), line])
    along_m = np.concatenate([np.zeros(count), lines.length_m, along_m])
    stop = np.concatenate([site[: 2 * count], cut_site])
    pieces = _between_stops(line, along_m, stop, xy, site)

    # A pipe needs two nodes, so a ring gets a second one halfway round.
    ring = (pieces.start == pieces.end) & (
        pieces.to_m - pieces.from_m > OWN_END_TOLERANCES * max(tolerance_m, exact_m)
    )
    halfway_m = (pieces.from_m + pieces.to_m)[ring] / 2
    return _between_stops(
        np.append(line, pieces.line[ring]),
        np.append(along_m, halfway_m),
        np.append(stop, len(xy) + np.arange(len(halfway_m))),
        np.vstack([xy, lines.points_at(pieces.line[ring], halfway_m)]),
        site,
    )


def _between_stops(line: Ints, along_m: Floats, stop: Ints, xy: Floats, site: Ints) -> Pieces:
    order = np.lexsort((along_m, line))
    within_line = np.diff(line[order]) == 0
    tail, head = order[:-1][within_line], order[1:][within_line]
    return Pieces(line[tail], along_m[tail], along_m[head], stop[tail], stop[head], xy, site)


def _merge(
    lines: Lines,
    point_of_end: Ints,
    xy: Floats,
    fixed: Bools,
    loose: Bools,
    joint: Ints,
    is_laid: Bools,
    tolerance_m: float,
) -> tuple[Ints, Floats, Bools, Bools]:
    """Each point's site; then each site's position, and whether it is fixed and loose."""
    spot = _spots(xy, joint, same_point_m(tolerance_m))
    spots = spot.max() + 1
    ends = spot[point_of_end[: 2 * len(lines)]]
    pipes_at_spot = np.bincount(ends, minlength=spots)
    spot_xy = xy[least_in_group(spot, ~fixed, *xy.T)]

    # Spots that short pipes already join must stay apart, or those pipes would collapse.
    short = ends.reshape(2, -1)[:, lines.length_m <= tolerance_m]
    chain = components(short[0], short[1], spots)
    spot_fixed, spot_loose = (max_by(spot, flags * 1.0, spots) > 0 for flags in (fixed, loose))
    pairs = cKDTree(spot_xy).query_pairs(tolerance_m, output_type="ndarray")
    pairs = pairs[spot_loose[pairs].any(axis=1)]
    gap_m = np.hypot(*(spot_xy[pairs[:, 0]] - spot_xy[pairs[:, 1]]).T).round(6)
    pairs = pairs[np.lexsort((pairs[:, 1], pairs[:, 0], gap_m))]
    tags = {one: {chain[one], _FIXED} if spot_fixed[one] else {chain[one]} for one in pairs.flat}
    joined = _compatible_pairs(pairs, tags)

    site = components(joined[:, 0], joined[:, 1], spots)
    is_new = np.bincount(ends[np.tile(is_laid, 2)], minlength=spots) == 0
    leader = least_in_group(site, ~spot_fixed, is_new, spot_loose, -pipes_at_spot, *spot_xy.T)
    return site[spot], spot_xy[leader], spot_fixed[leader], spot_loose[leader]


def _spots(xy: Floats, joint: Ints, exact_m: float) -> Ints:
    """A number shared by the points that are in one place, and of at most one tied joint."""
    free, tied = np.flatnonzero(joint < 0), np.flatnonzero(joint >= 0)
    pairs = free[cKDTree(xy[free]).query_pairs(exact_m, output_type="ndarray")]
    spot = components(pairs[:, 0], pairs[:, 1], len(xy))
    if not len(tied):
        return spot
    gap_m, nearest = cKDTree(xy[tied]).query(xy[free], distance_upper_bound=exact_m)
    touching = least_in_group(spot[free], gap_m)
    touching = touching[np.isfinite(gap_m[touching])]
    label = len(xy) + np.arange(len(xy))
    label[spot[free[touching]]] = joint[tied[nearest[touching]]]
    return np.unique(np.where(joint >= 0, joint, label[spot]), return_inverse=True)[1]


def _compatible_pairs(pairs: Ints, tags: dict[int, set[int]]) -> Ints:
    """Take the pairs in order, skipping any that would put a tag twice in one cluster."""
    parent: dict[int, int] = {}

    def root(spot: int) -> int:
        while spot in parent:
            spot = parent[spot]
        return spot

    taken = np.zeros(len(pairs), bool)
    for index, pair in enumerate(pairs.tolist()):
        small, large = sorted(map(root, pair), key=lambda spot: len(tags[spot]))
        if tags[small].isdisjoint(tags[large]):
            parent[small] = large
            tags[large] |= tags[small]
            taken[index] = True
    return pairs[taken]


def _touches(
    lines: Lines, site: Ints, xy: Floats, loose: Bools, tolerance_m: float
) -> tuple[Ints, Ints, Floats, Floats]:
    """Sites that lie beside a line between its ends: site, line, distance along it, and gap."""
    exact_m = same_point_m(tolerance_m)
    reach_m = max(tolerance_m, exact_m)
    near, line, along_m, gap_m = lines.near(xy, np.where(loose, reach_m, exact_m))
    between = np.ones(len(near), bool)
    for end_site, to_end_m in (
        (site[line], along_m),
        (site[len(lines) + line], lines.length_m[line] - along_m),
    ):
        own_end = end_site == near
        # Two sites this close were kept apart on purpose.
        beside_end = (np.hypot(*(xy[near] - xy[end_site]).T) <= reach_m) & (gap_m > exact_m)
        between &= np.where(
            own_end, to_end_m > OWN_END_TOLERANCES * reach_m, (to_end_m > exact_m) & ~beside_end
        )
    rows = np.flatnonzero(between)
    pair = near[rows].astype(np.int64) * len(lines) + line[rows]
    rows = rows[least_in_group(pair, gap_m[rows], along_m[rows])]
    return near[rows], line[rows], along_m[rows], gap_m[rows]
