"""A pipe's pressure class, and what a thicker wall takes from its bore."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Bools, Floats
from ...columns import Pipes
from ...norms.catalogue import Catalogue, norm_sizes
from ...norms.in_force import norm

METRES_PER_BAR = 10.2


def _classes(pipes: Pipes) -> Iterator[tuple[Bools, Floats, Floats, int]]:
    """For each material: its pipes, its classes in order, their SDRs, and the usual one."""
    table, materials = norm().table("pressure_classes").rows, norm().table("materials").by_key
    for material in set(pipes.material.tolist()) - {""}:
        own = [row for row in table if row["sizes"] == materials[material]["sizes"]]
        own = own or [row for row in table if row["sizes"] == "other"]
        if own:
            values = sorted((row["pn_bar"], row["sdr"] or np.nan, row["usual"]) for row in own)
            pn_bar, sdr, is_usual = np.array(values, float).T
            yield (pipes.material == material) & ~pipes.is_device, pn_bar, sdr, is_usual.argmax()


def class_for(pipes: Pipes, head_m: Floats) -> Floats:
    """The lightest class that bears this head, from the usual one up; or else the heaviest."""
    found = np.full(len(pipes), np.nan)
    for rows, pn_bar, _, usual in _classes(pipes):
        place = np.searchsorted(pn_bar[:-1] * METRES_PER_BAR, np.nan_to_num(head_m[rows]))
        found[rows] = pn_bar[np.maximum(place, usual)]
    return found


def _wall_shares(pipes: Pipes) -> tuple[Floats, Floats]:
    """Each pipe's wall against its size, and that of the usual class. NaN where it is not known."""
    own, usual_share = np.full((2, len(pipes)), np.nan)
    for rows, pn_bar, sdr, usual in _classes(pipes) if (pipes.pn_bar > 0).any() else ():
        rows = rows & (pipes.pn_bar > 0)
        own[rows] = 1 / sdr[np.searchsorted(pn_bar[:-1], pipes.pn_bar[rows])]
        usual_share[rows] = 1 / sdr[usual]
    return own, usual_share


def wall_factor(pipes: Pipes) -> Floats:
    own, usual = _wall_shares(pipes)
    return np.nan_to_num(own / usual, nan=1)


def bore_factor(pipes: Pipes, catalogue: Catalogue | None) -> Floats:
    """Against the listed bore: (1 − 2/SDR) / (1 − 2/usual SDR). A catalogue stays as it is."""
    own, usual = _wall_shares(pipes)
    factor = np.nan_to_num((1 - 2 * own) / (1 - 2 * usual), nan=1)
    for material in set(pipes.material[factor != 1]):
        if catalogue and catalogue.sizes(material):
            factor[pipes.material == material] = 1
    return factor


def with_class_bores(pipes: Pipes) -> Pipes:
    """A bore that came from the built-in list follows the pipe's class."""
    is_derived = ~pipes.is_own("inner_mm") & (pipes.pn_bar > 0)
    if not is_derived.any():
        return pipes
    factor = bore_factor(pipes, None)
    for rows, _, sdr, usual in _classes(pipes):
        if not (rows := rows & is_derived).any():
            continue
        sizes = norm_sizes(pipes.material[rows][0])
        listed_mm = sizes.inner_mm[sizes.nearest_size(pipes.dn_mm)]
        in_classes_mm = listed_mm[:, None] * (1 - 2 / sdr) / (1 - 2 / sdr[usual])
        rows &= (np.abs(in_classes_mm - pipes.inner_mm[:, None]) < 0.06).any(axis=1)
        pipes = pipes.overwritten("inner_mm", rows, (listed_mm * factor).round(1))
    return pipes


def without_chosen_classes(pipes: Pipes) -> Pipes:
    """Forgets the classes that a run chose for new pipes, and the bores that went with them."""
    chosen = (pipes.pn_bar > 0) & ~pipes.is_own("pn_bar") & ~pipes.is_existing
    if not chosen.any():
        return pipes
    usual = pipes.overwritten("pn_bar", chosen, class_for(pipes, np.zeros(len(pipes))))
    return with_class_bores(usual).overwritten("pn_bar", chosen, np.nan)
