"""The catalogue sizes that each pipe may take, numbered from the smallest."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...columns import Pipes
from ...norms.catalogue import Catalogue
from ..network.pipe_properties import sizes_for
from ..network.pressure_classes import bore_factor


@dataclass(frozen=True)
class SizeOptions:
    """Arrays of pipes by size index. Past a pipe's `largest`, that size is repeated."""

    dn_mm: Floats
    inner_mm: Floats
    cost_per_m: Floats
    largest: Ints
    is_free: Bools
    bought_mm: (
        Floats  # the bore of what has to be bought, which for an existing pipe is a second one
    )

    @classmethod
    def of(cls, pipes: Pipes, catalogue: Catalogue | None, least_dn_mm: float = 0) -> "SizeOptions":
        """A locked pipe, a pump or a valve has one option, which is the size that it has."""
        is_free = (pipes.locked != 1) & ~pipes.is_device
        lists = {name: sizes_for(name, catalogue) for name in set(pipes.material[is_free])}
        size_indices = max((len(sizes.dn_mm) for sizes in lists.values()), default=1)
        values = np.repeat(
            np.array([pipes.dn_mm, pipes.inner_mm, 0 * pipes.length_m])[..., None], size_indices, 2
        )
        largest = np.zeros(len(pipes), int)
        for name, sizes in lists.items():
            rows, last = is_free & (pipes.material == name), len(sizes.dn_mm) - 1
            first = min(int((sizes.dn_mm < least_dn_mm).sum()), last)
            listed = np.minimum(first + np.arange(size_indices), last)
            values[:, rows] = np.array([sizes.dn_mm, sizes.inner_mm, sizes.cost_per_m])[
                :, None, listed
            ]
            largest[rows] = last - first
        factor = np.where(is_free, bore_factor(pipes, catalogue), 1)[:, None]
        values[1] = np.where(factor == 1, values[1], (values[1] * factor).round(1))
        return cls(values[0], values[1], values[2], largest, is_free, values[1])

    def reaching(self, inner_mm: Floats) -> Ints:
        """The index of the least size with at least this bore, or else of the largest."""
        return np.minimum((self.inner_mm < inner_mm[:, None] - 1e-6).sum(axis=1), self.largest)

    def at(self, values: Floats, size_index: Ints) -> Floats:
        """The values at these indices: one for each pipe, or a column of them for each case."""
        return np.take_along_axis(values, size_index.reshape(len(size_index), -1), axis=1).reshape(
            size_index.shape
        )

    def applied(self, pipes: Pipes, size_index: Ints, rows: Bools) -> Pipes:
        """The pipes, with the chosen rows set to these sizes."""
        pipes = pipes.overwritten("dn_mm", rows, self.at(self.dn_mm, size_index))
        return pipes.overwritten("inner_mm", rows, self.at(self.inner_mm, size_index))
