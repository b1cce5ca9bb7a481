"""The norm's limits on a sewer's size, fill, velocity, slope and depth."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..base.arrays import Floats, or_else
from ..norms.catalogue import Catalogue, Sizes
from ..norms.tables import column
from .network import Sewer
from .part_full import Friction
from .settings import DepthSettings

SMALL_FLOW_LS = 5.0  # under this a reach is not calculated
SMALL_TOWN_LS = 300 / 86.4
STREET_MM, YARD_MM, LARGE_MM = 200.0, 150.0, 500.0
YARD_SLOPE = 0.008
DROP_M = 0.5  # a greater step from crown to crown needs a drop manhole
BELOW_FROST_M = 0.5  # the underside of a pipe that runs full


@dataclass(frozen=True)
class Limits:
    fill: Floats
    v_ms: Floats
    slope: Floats


@cache
def _table() -> Floats:
    names = ("dn_mm", "max_fill", "min_v_ms", "min_slope", "min_slope_if_justified")
    return np.array([column("sewer_limits", name) for name in names])


def limits_of(dn_mm: Floats, inner_mm: Floats, friction: Friction) -> Limits:
    """The greatest fill, and the least velocity and slope, of the table's nearest size."""
    sizes = _table()[0]
    _, fill, v_ms, slope, flatter = _table()[
        :, np.searchsorted((sizes[1:] + sizes[:-1]) / 2, dn_mm)
    ]
    if friction.settings.justified_slopes:
        slope = or_else(flatter, slope)
    flow_ls = v_ms / friction.at_fill(1.0, inner_mm / 1000, fill)[1]
    return Limits(fill, v_ms, or_else(slope, friction.at_fill(flow_ls, inner_mm / 1000, fill)[0]))


def sewer_sizes(material: str, catalogue: Catalogue | None) -> Sizes:
    """Without a catalogue, the norm's nominal sizes are the bores."""
    listed = None if catalogue is None else catalogue.sizes(material)
    return listed or Sizes.of({size: size for size in _table()[0].tolist()})


def outer_m(dn_mm: Floats, inner_mm: Floats) -> Floats:
    """From the invert to the top of the pipe."""
    return np.maximum(dn_mm, inner_mm) / 1000


def least_depth_m(dn_mm: Floats, inner_mm: Floats, settings: DepthSettings) -> Floats:
    """The least depth to the invert, against both frost and traffic, as in the practicum."""
    by_frost_m = settings.frost_m - np.where(dn_mm > LARGE_MM, 0.5, 0.3)
    return np.maximum(by_frost_m, settings.min_cover_m + outer_m(dn_mm, inner_mm))


def least_sizes_mm(sewer: Sewer) -> Floats:
    last = sewer.next_pipe < 0
    town_ls = (sewer.pipes.mean_ls + sewer.pipes.peak_ls)[last].sum()
    return np.where(
        (sewer.pipes.kind == "yard") | (0 < town_ls < SMALL_TOWN_LS), YARD_MM, STREET_MM
    )


def yard_depths_m(sewer: Sewer, settings: DepthSettings) -> Floats:
    """The depth of the yard sewer's crown at each pipe's head; -inf where it takes none.

    start depth + slope × length − fall of the ground − the yard sewer's size
    """
    nodes, kind = sewer.nodes.take(sewer.start), sewer.pipes.kind
    depth_m = settings.yard_depth_m + YARD_SLOPE * or_else(nodes.yard_m, settings.yard_length_m)
    takes = (sewer.entering[sewer.start] == 0) & (kind != "yard")
    takes |= ~np.isnan(nodes.yard_m)
    return np.where(takes, depth_m - np.nan_to_num(nodes.yard_fall) - YARD_MM / 1000, -np.inf)
