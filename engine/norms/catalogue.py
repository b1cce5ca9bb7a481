"""The sizes that pipes are made in."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from .in_force import norm

ANY_MATERIAL = ""


@dataclass(frozen=True)
class Sizes:
    """One material's sizes, in ascending order of bore."""

    dn_mm: Floats
    inner_mm: Floats
    cost_per_m: Floats  # NaN where the catalogue has no prices

    @classmethod
    def of(
        cls, bore_by_size: Mapping[float, float], cost_by_size: Mapping[float, float] | None = None
    ) -> "Sizes":
        ordered = sorted(bore_by_size, key=lambda size: (bore_by_size[size], size))
        costs = np.array([(cost_by_size or {}).get(size, np.nan) for size in ordered])
        return cls(
            np.array(ordered, float), np.array([bore_by_size[size] for size in ordered]), costs
        )

    def nearest_size(self, dn_mm: Floats) -> Ints:
        return np.abs(self.dn_mm - dn_mm[:, None]).argmin(axis=1)

    def nearest_bore(self, inner_mm: Floats) -> Ints:
        """Midway between two bores, the larger."""
        return np.searchsorted((self.inner_mm[1:] + self.inner_mm[:-1]) / 2, inner_mm, side="right")


@dataclass(frozen=True)
class Catalogue:
    by_material: Mapping[str, Sizes]

    def sizes(self, material: str) -> Sizes | None:
        """New and used pipes of a metal come in the same sizes."""
        twin = material.removesuffix("_new") if material.endswith("_new") else material + "_new"
        listed = (name for name in (material, twin, ANY_MATERIAL) if name in self.by_material)
        return next((self.by_material[name] for name in listed), None)


def norm_sizes(material: str) -> Sizes:
    """A material with no list of its own takes the economic sizes as its bores."""
    listed = norm().table("materials").by_key[material]["sizes"]
    if not listed:
        return Sizes.of({size: size for size in norm().table("economic_flow").column("dn_mm")})
    own_rows = (row for row in norm().table("pipes").rows if row["material"] == listed)
    return Sizes.of({row["dn_mm"]: row["inner_mm"] for row in own_rows})
