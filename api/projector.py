"""Projecting, by pyproj."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from ..engine.base.arrays import Floats
from ..engine.base.language import tr
from ..engine.plan.frame import Projector, is_undefined


def stated_crs(crs: Any) -> Any:
    found = CRS.from_user_input(crs) if crs else None
    return None if found is None or is_undefined(found.to_wkt()) else found


@lru_cache(maxsize=32)
def _transformer(source: Any, target: Any) -> Any:
    return Transformer.from_crs(source.to_2d(), target.to_2d(), always_xy=True)


class ProjProjector(Projector):
    def made(self, proj: str) -> Any:
        return CRS.from_user_input(proj)

    def name(self, crs: Any) -> str:
        return ":".join(crs.to_authority() or ()) or tr("custom CRS")

    def ellipsoid(self, crs: Any) -> tuple[float, float] | None:
        found = crs.ellipsoid
        return None if found is None else (found.semi_major_metre, found.semi_minor_metre)

    def area(self, crs: Any) -> tuple[float, float, float, float] | None:
        code = None if crs.area_of_use else crs.to_authority()
        found = (CRS.from_authority(*code) if code else crs).area_of_use
        return found and found.bounds

    def unit_m(self, crs: Any) -> float:
        return math.nan if crs.is_geographic else crs.axis_info[0].unit_conversion_factor

    def moved(self, xy: Floats, source: Any, target: Any) -> Floats:
        return np.column_stack(_transformer(source, target).transform(*xy.T.tolist()))
