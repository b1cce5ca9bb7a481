"""Sizes that are numbers in range, but seem to be in the wrong unit."""

import numpy as np

from ..base.journal import Journal
from ..columns import SIZE_RANGE_MM, Links
from .attributes import NOT_MILLIMETRES, Sources
from .headers import header_of
from .measures import unit_named
from .renames import Rename

# Some of these are millimetre sizes too, but no network is made of them alone.
INCHES = {10, 12, 14, 15, 16, 18, 20, 21, 24, 27, 30, 33, 36, 42, 48, 54, 60}


def check_sizes(pipes: Links, sources: Sources, journal: Journal) -> None:
    for name in ("dn_mm", "inner_mm"):
        key, values = (
            f"{pipes.layer_name}.{name}",
            np.where(pipes.is_from_model, np.nan, pipes.own(name)),
        )
        rename = sources.renames.get(key, Rename(sources.headers.get(key, name)))
        used = set(values[~np.isnan(values)].tolist())
        is_odd = values < SIZE_RANGE_MM[0]
        if used and {one for one in used if one >= SIZE_RANGE_MM[0]} <= INCHES:
            is_odd = ~np.isnan(values)
        if rename.factor is None and header_of(rename.header).unit in (None, unit_named("mm")):
            pipes.report(
                journal,
                NOT_MILLIMETRES,
                np.flatnonzero(is_odd)[:1],
                key=key,
                column=rename.header,
                value=values,
            )
