"""The norm's limits on a sewer's size, fill, velocity, slope and depth."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, or_else
from ..base.units import DAY_S
from ..norms.catalogue import Catalogue, Sizes
from ..norms.in_force import norm
from .network import Sewer
from .part_full import Friction
from .settings import DepthSettings, LayoutSettings


@dataclass(frozen=True)
class Limits:
    fill: Floats
    v_ms: Floats
    slope: Floats


def limits_of(dn_mm: Floats, inner_mm: Floats, friction: Friction) -> Limits:
    """The greatest fill, and the least velocity and slope, of the table's nearest size."""
    table = norm().table("sewer_limits")
    sizes, names = (
        table.column("dn_mm"),
        ("max_fill", "min_v_ms", "min_slope", "min_slope_if_justified"),
    )
    row = np.searchsorted((sizes[1:] + sizes[:-1]) / 2, dn_mm)
    fill, v_ms, slope, flatter = (table.column(name)[row] for name in names)
    if friction.settings.justified_slopes:
        slope = or_else(flatter, slope)
    flow_ls = v_ms / friction.at_fill(1.0, inner_mm / 1000, fill)[1]
    listed = table.column("min_slope")
    of_larger = np.fmax.accumulate(np.nan_to_num(listed)[::-1])[::-1][row]
    cleansing = friction.at_fill(flow_ls, inner_mm / 1000, fill)[0]
    return Limits(fill, v_ms, or_else(slope, np.maximum(cleansing, of_larger)))


def spacings_m(dn_mm: Floats, layout: LayoutSettings) -> Floats:
    """The greatest distance between manholes."""
    if layout.manhole_spacing_m is not None:
        return np.full(len(dn_mm), layout.manhole_spacing_m)
    table = norm().table("manhole_spacing")
    return table.column("spacing_m")[np.searchsorted(table.column("dn_mm")[:-1], dn_mm)]


def sizes_for_lengths_mm(sewer: Sewer, layout: LayoutSettings) -> Floats:
    """The least size that may have its manholes as far apart as they are."""
    table, pipes = norm().table("manhole_spacing"), sewer.pipes
    row = np.searchsorted(table.column("spacing_m")[:-1], pipes.length_m - 0.01)
    counts = ~(pipes.is_device | pipes.stays_whole) & (layout.manhole_spacing_m is None)
    return np.append(0, table.column("dn_mm") + 1)[row] * counts


def sewer_sizes(material: str, catalogue: Catalogue | None) -> Sizes:
    """Without a catalogue, the norm's nominal sizes are the bores."""
    listed = None if catalogue is None else catalogue.sizes(material)
    sizes_mm = norm().table("sewer_limits").column("dn_mm").tolist()
    return listed or Sizes.of({size: size for size in sizes_mm})


def outer_m(dn_mm: Floats, inner_mm: Floats) -> Floats:
    """From the invert to the top of the pipe: the greater of size and bore, with no more wall."""
    return np.maximum(dn_mm, inner_mm) / 1000


def least_depth_m(dn_mm: Floats, inner_mm: Floats, settings: DepthSettings) -> Floats:
    """The least depth to the invert, against both frost and traffic, as in the practicum."""
    is_large = dn_mm > norm().large_sewer_mm
    by_frost_m = settings.frost_m - np.where(
        is_large, norm().large_above_frost_m, norm().above_frost_m
    )
    return np.maximum(by_frost_m, settings.min_cover_m + outer_m(dn_mm, inner_mm))


def least_sizes_mm(sewer: Sewer) -> Floats:
    last = sewer.next_pipe < 0
    town_ls = (sewer.pipes.mean_ls + sewer.pipes.peak_ls)[last].sum()
    is_small = 0 < town_ls < norm().small_town_m3 / (DAY_S / 1000)
    return np.where(
        (sewer.pipes.kind == "yard") | is_small, norm().yard_sewer_mm, norm().street_sewer_mm
    )


def yard_depths_m(sewer: Sewer, settings: DepthSettings) -> Floats:
    """The depth of the yard sewer's crown at each pipe's head; -inf where it takes none.

    start depth + slope × length − fall of the ground − the yard sewer's size
    """
    nodes, kind = sewer.nodes.take(sewer.start), sewer.pipes.kind
    depth_m = settings.yard_depth_m + norm().yard_slope * or_else(
        nodes.yard_m, settings.yard_length_m
    )
    takes = (sewer.entering[sewer.start] == 0) & (kind != "yard")
    takes |= ~np.isnan(nodes.yard_m)
    return np.where(
        takes, depth_m - np.nan_to_num(nodes.yard_fall) - norm().yard_sewer_mm / 1000, -np.inf
    )
