"""How one network's pipes differ from another's, by where they lie and not by their names."""

import numpy as np
import shapely

from ..base.arrays import Floats, Ints, or_else
from ..columns import Differences, Links

SAME_ROUTE_M = 0.5
SAMPLED_AT = (0.25, 0.5, 0.75)


def _on_the_same_route(pipes: Links, others: Links) -> Ints:
    """For each pipe, the other that lies under its middle, or -1. They may be cut differently."""
    found, tree = np.full((len(SAMPLED_AT), len(pipes)), -1), shapely.STRtree(others.geometry)
    for under, share in zip(found, SAMPLED_AT, strict=True):
        places = shapely.line_interpolate_point(pipes.geometry, share, normalized=True)
        pipe, other = tree.query_nearest(places, SAME_ROUTE_M, all_matches=False)
        under[pipe] = other
    return np.where((found >= 0).all(axis=0), found[1], -1)


def _section_mm(pipes: Links) -> Floats:
    """The size of one pipe as wide as all the parallel lines."""
    return pipes.dn_mm * np.sqrt(or_else(getattr(pipes, "parallel", 0 * pipes.dn_mm + 1), 1))


def differences_of(now: Links, variant: Links) -> Differences:
    then, is_gone = _on_the_same_route(now, variant), _on_the_same_route(variant, now) < 0
    grown_mm = _section_mm(now) - np.append(_section_mm(variant), np.nan)[then]
    change = np.select(
        [then < 0, grown_mm > 0.5, grown_mm < -0.5], ["added", "larger", "smaller"], ""
    )
    changed = Differences(
        geometry=now.geometry,
        id=now.id,
        change=change.astype(object),
        was_mm=variant.take(then).dn_mm,
        dn_mm=now.dn_mm,
    )
    removed = Differences(geometry=variant.geometry, id=variant.id, was_mm=variant.dn_mm)
    return Differences.joined(
        [changed.take(change != ""), removed.updated(change="removed").take(is_gone)]
    )
