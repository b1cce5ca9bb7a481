"""Where a layer of contours or spot heights keeps its heights: in a column, or in Z."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..base.arrays import Geometries
from ..base.journal import Journal, fatal, info
from ..base.language import tr
from ..columns import Contours
from .attributes import RawLayer, Sources, read_table, source_text
from .cad import level_z
from .matching import Match, header_named, understood
from .renames import Rename

T = TypeVar("T", bound=Contours)

LEVEL_WITHIN_M = 0.01

NO_HEIGHT_COLUMN = fatal(
    "no_height_column",
    "It is not clear where the {feature} layer keeps its heights. Name the height column, one of: "
    "{known}.",
)
HEIGHT_COLUMN = info("height_column", "Heights of the {feature} layer are taken from '{column}'.")


def read_heights(
    table: type[T],
    raw: RawLayer,
    drawn: Geometries,
    sources: Sources,
    unit_m: float | None,
    journal: Journal,
) -> T:
    """From the column named; else from the one column with a usual name; else from Z.

    `drawn` is the geometry as it came, with its Z. `unit_m` is the heights' unit, if it is stated.
    """
    name, key = table.layer_name, f"{table.layer_name}.height_m"
    rename = sources.renames.get(key)
    if rename is None or not rename.header:
        own = header_named("height_m", raw.cells)
        usual = understood(name, raw.cells, {"height_m": "m"}).get("height_m", [])
        usual = [one for one in usual if raw.is_filled(one.header)]
        z_m = level_z(drawn, LEVEL_WITHIN_M)
        if own is not None:
            rename = Rename(own)
        elif len(usual) == 1:
            rename = Rename(usual[0].header)
            journal.add(HEIGHT_COLUMN, name, column=rename.header)
        elif np.nan_to_num(z_m).any():
            rename, raw = Rename("Z"), replace(raw, cells={"Z": z_m.tolist()})
        else:
            if len(drawn):
                journal.add(NO_HEIGHT_COLUMN, name, known=", ".join(raw.cells) or tr("none"))
            rename = Rename("")
    if unit_m is not None:
        rename = replace(rename, factor=(rename.factor or 1) * unit_m)
    heights = read_table(table, raw, Sources({key: rename}), journal)
    if rename.header:
        sources.read[key] = source_text(
            "height_m", Match(rename.header, None, rename.factor or 1), "m"
        )
    return heights
