"""Ground heights at the nodes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats, or_else
from ..columns import Contours, SpotHeights
from ..journal import Journal, error, warning
from .contours import ContourSurface
from .dem import Dem
from .network import Network

NO_HEIGHT = error(
    "no_height",
    "Node {feature} has no ground height. Give a DEM or contours that cover it, or fill elev_set.",
)
BEYOND_CONTOURS = warning(
    "beyond_contours",
    "Node {feature} lies {distance_m:.0f} m outside the contours, so its ground is extrapolated. "
    "Add contours or spot heights there, or fill elev_set.",
)


@dataclass(frozen=True)
class Terrain:
    """The DEM where it has data, and the contours elsewhere."""

    dem: Dem | None = None
    contours: Contours | None = None
    spots: SpotHeights | None = None
    # Built when first needed, and kept for the profiles and isolines that sample it again.
    _surface: ContourSurface | None = field(default=None, init=False, repr=False, compare=False)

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

    def _contour_surface(self, journal: Journal) -> ContourSurface:
        surface = self._surface
        if surface is None:
            contours = Contours.from_rows([]) if self.contours is None else self.contours
            surface = ContourSurface(contours, self.spots, journal)
            object.__setattr__(self, "_surface", surface)
        return surface


def with_ground(network: Network, terrain: Terrain, journal: Journal) -> Network:
    """elev_set comes first. Without terrain, the heights of an earlier run stand."""
    nodes = network.nodes
    elev_m = or_else(nodes.elev_set, nodes.elev_m)
    if terrain.is_given:
        sampled, outside_m = np.isnan(nodes.elev_set), np.zeros(len(nodes))
        elev_m[sampled], outside_m[sampled] = terrain.heights_m(network.node_xy[sampled], journal)
        nodes.report(journal, BEYOND_CONTOURS, outside_m >= 1, distance_m=outside_m)
    return network.with_nodes(nodes.updated(elev_m=elev_m))
