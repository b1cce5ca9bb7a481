"""The sizes open to each pipe, as rungs that it may be moved up and down."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..columns import Pipes
from ..norms.catalogue import Catalogue
from .pipe_properties import sizes_for


@dataclass(frozen=True)
class Ladders:
    """Pipes by rungs. Past a pipe's top rung its largest size is repeated."""

    dn_mm: Floats
    inner_mm: Floats
    cost_per_m: Floats
    top: Ints
    is_free: Bools

    @classmethod
    def of(cls, pipes: Pipes, catalogue: Catalogue | None, least_dn_mm: float = 0) -> "Ladders":
        """Locked pipes, pumps and valves have one rung: the size that they have."""
        is_free = (pipes.locked != 1) & ~pipes.is_device
        lists = {name: sizes_for(name, catalogue) for name in set(pipes.material[is_free])}
        rungs = max((len(sizes.dn_mm) for sizes in lists.values()), default=1)
        values = np.repeat(
            np.array([pipes.dn_mm, pipes.inner_mm, 0 * pipes.length_m])[..., None], rungs, 2
        )
        top = np.zeros(len(pipes), int)
        for name, sizes in lists.items():
            rows, last = is_free & (pipes.material == name), len(sizes.dn_mm) - 1
            first = min(int((sizes.dn_mm < least_dn_mm).sum()), last)
            listed = np.minimum(first + np.arange(rungs), last)
            values[:, rows] = np.array([sizes.dn_mm, sizes.inner_mm, sizes.cost_per_m])[
                :, None, listed
            ]
            top[rows] = last - first
        return cls(values[0], values[1], values[2], top, is_free)

    def reaching(self, inner_mm: Floats) -> Ints:
        """The lowest rung with at least this bore, or else the top one."""
        return np.minimum((self.inner_mm < inner_mm[:, None] - 1e-6).sum(axis=1), self.top)

    def at(self, values: Floats, rung: Ints) -> Floats:
        """`rung` has one for each pipe, or a column of them for each case."""
        return np.take_along_axis(values, rung.reshape(len(rung), -1), axis=1).reshape(rung.shape)

    def applied(self, pipes: Pipes, rung: Ints, rows: Bools) -> Pipes:
        pipes = pipes.overwritten("dn_mm", rows, self.at(self.dn_mm, rung))
        return pipes.overwritten("inner_mm", rows, self.at(self.inner_mm, rung))
