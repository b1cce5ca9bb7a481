"""Ground heights at the nodes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csgraph

from ..base.arrays import Floats, Geometries, Ints, or_else, spread
from ..base.journal import Journal, error, info, warning
from ..base.table import NO_FEATURE
from ..columns import Contours, SpotHeights
from .contours import NO_CONTOUR_HEIGHT, ContourSurface
from .dem import Dem
from .doubts import doubt_ground
from .graph import G
from .lines import Lines
from .spots import SpotSurface, doubt_spots

BORROWED_WITHIN_M = 50.0
SAME_GROUND_M = 0.01

GROUND_CHANGED = info(
    "ground_changed",
    "The ground of {count:# node|# nodes} is replaced (at {feature}, from {before_m:.2f} to "
    "{now_m:.2f} m), as elev_set and the terrain come before elev_m. State a height in elev_set.",
)
BORROWED = warning(
    "height_borrowed",
    "Node {feature} is not in the layer of nodes, so it takes the ground of node {other}, "
    "{distance_m:.0f} m along the pipe. Give it its own elev_set, or give a DEM.",
)
NO_HEIGHT = error(
    "no_height",
    "Node {feature} has no ground height. Give a DEM or contours that cover it, or fill elev_set.",
)
BEYOND_CONTOURS = warning(
    "beyond_contours",
    "Node {feature} lies {distance_m:.0f} m outside the contours and spot heights, so its ground "
    "is extrapolated. Add contours or spot heights there, or fill elev_set.",
)


@dataclass(frozen=True)
class Terrain:
    """The DEM where it has data, and the contours elsewhere."""

    dem: Dem | None = None
    contours: Contours | None = None
    spots: SpotHeights | None = None
    # Built when first needed, and kept for the profiles and isolines that sample it again.
    _surface: ContourSurface | SpotSurface | None = field(
        default=None, init=False, repr=False, compare=False
    )

    @cached_property
    def is_given(self) -> bool:
        return not (self.dem is None and self.contours is None and self.spots is None)

    def heights_m(self, xy: Floats, journal: Journal) -> tuple[Floats, Floats]:
        """Heights, NaN where unknown; and how far outside the contours each was extrapolated."""
        heights_m, outside_m = np.full(len(xy), np.nan), np.zeros(len(xy))
        if self.dem is not None:
            heights_m = self.dem.heights_m(xy, journal)
        gaps = np.isnan(heights_m)
        if gaps.any() and (self.contours is not None or self.spots is not None):
            surface = self._contour_surface(journal)
            heights_m[gaps] = surface.heights_m(xy[gaps], journal)
            outside_m[gaps] = surface.distance_outside_m(xy[gaps])
        return heights_m, np.where(np.isnan(heights_m), 0, outside_m)

    def readings(self, xy: Floats, journal: Journal) -> Floats:
        """The contours between which each point lies, as ContourSurface gives them."""
        surface = self._contour_surface(journal)
        if isinstance(surface, ContourSurface):
            return surface.readings(xy)
        return np.full((4, len(xy)), np.nan)

    def _contour_surface(self, journal: Journal) -> ContourSurface | SpotSurface:
        surface = self._surface
        if surface is None:
            contours = Contours.from_rows([]) if self.contours is None else self.contours
            if self.spots is not None:
                doubt_spots(self.spots, journal)
            if self.spots and not len(contours):
                self.spots.report(journal, NO_CONTOUR_HEIGHT, np.isnan(self.spots.height_m))
                surface = SpotSurface(self.spots.take(~np.isnan(self.spots.height_m)), journal)
            else:
                surface = ContourSurface(contours, self.spots, journal)
            object.__setattr__(self, "_surface", surface)
        return surface


def with_ground(network: G, terrain: Terrain, journal: Journal) -> G:
    """Gives the nodes their ground: elev_set, else the terrain, else an earlier run's."""
    nodes = network.nodes
    elev_m = or_else(nodes.elev_set, nodes.elev_m)
    if terrain.is_given:
        sampled, outside_m = np.isnan(nodes.elev_set), np.zeros(len(nodes))
        elev_m[sampled], outside_m[sampled] = terrain.heights_m(network.node_xy[sampled], journal)
        nodes.report(journal, BEYOND_CONTOURS, outside_m >= 1, distance_m=outside_m)
    elif (unlisted := np.isnan(elev_m) & (nodes.origin == NO_FEATURE)).any() and nodes.is_own(
        "elev_set"
    ).any():
        way_m, _, nearest = csgraph.dijkstra(
            network.graph(),
            directed=False,
            indices=np.flatnonzero(nodes.is_own("elev_set")),
            min_only=True,
            return_predecessors=True,
            limit=BORROWED_WITHIN_M,
        )
        rows, nearest = unlisted & np.isfinite(way_m), np.maximum(nearest, 0)
        elev_m[rows] = elev_m[nearest[rows]]
        nodes.report(journal, BORROWED, rows, other=nodes.id[nearest], distance_m=way_m)
    changed = np.flatnonzero(np.abs(elev_m - nodes.elev_m) > SAME_GROUND_M)
    heights_m = {"before_m": nodes.elev_m, "now_m": elev_m}
    nodes.report(journal, GROUND_CHANGED, changed[:1], count=len(changed), **heights_m)
    network = network.with_nodes(nodes.updated(elev_m=elev_m))
    doubt_ground(network, journal)
    return network


def ground_along(
    lines: Geometries,
    ends_m: tuple[Floats, Floats],
    counts: Ints,
    terrain: Terrain,
    journal: Journal,
) -> tuple[Ints, Floats, Floats]:
    """Samples the ground evenly along each line, ends included: line, share of it, and height.

    Only the terrain's relief is added, so the ground still meets each end's stated height.
    """
    line, place = spread(counts)
    share = place / (counts[line] - 1)

    def chord_m(first_m: Floats, last_m: Floats) -> Floats:
        return first_m[line] * (1 - share) + last_m[line] * share

    if not terrain.is_given:
        return line, share, chord_m(*ends_m)
    measured, last = Lines(lines), np.cumsum(counts) - 1
    xy = measured.points_at(line, share * measured.length_m[line])
    terrain_m = terrain.heights_m(xy, journal)[0]
    relief_m = terrain_m - chord_m(terrain_m[last - counts + 1], terrain_m[last])
    return line, share, chord_m(*ends_m) + np.nan_to_num(relief_m)
