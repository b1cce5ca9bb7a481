"""Seeded street grids with loops, dead ends, parallel pipes and mixed quarters."""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree

from support import lines, points, polygons


class RandomTown:
    def __init__(self, seed, side=5, parallel=2):
        self.random = random = np.random.default_rng(seed)
        grid = np.arange(side * side).reshape(side, side)
        self.xy = np.column_stack(np.divmod(grid.ravel(), side)) * 250.0
        self.xy += random.uniform(-45, 45, self.xy.shape)
        streets = np.vstack(
            [
                np.column_stack([grid[:-1].ravel(), grid[1:].ravel()]),
                np.column_stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()]),
            ]
        )
        weights = coo_matrix((random.uniform(1, 2, len(streets)), streets.T), (grid.size,) * 2)
        tree = set(zip(*minimum_spanning_tree(weights).nonzero(), strict=True))
        edges = [edge for edge in map(tuple, streets) if edge in tree or random.random() < 0.6]
        self.pipes = [([self.xy[a], self.xy[b]], {}) for a, b in edges]
        for index in random.choice(len(edges), parallel, replace=False):
            a, b = self.xy[list(edges[index])]
            self.pipes.append(([a, (a + b) / 2 + (b - a)[::-1] * [0.04, -0.04], b], {}))
        self.nodes = [(xy, {"elev_set": random.uniform(100, 112)}) for xy in self.xy]
        self.source = int(random.integers(grid.size))
        self.nodes[self.source][1]["kind"] = "source"
        self.quarters = []
        for row, place in np.ndindex(side - 1, side - 1):
            corners = self.xy[
                grid[[row, row + 1, row + 1, row], [place, place, place + 1, place + 1]]
            ]
            ring = corners.mean(axis=0) + 0.85 * (corners - corners.mean(axis=0))
            values = {"density": random.choice([90, 300]), "storeys": random.choice([2, 5, 9])}
            self.quarters.append((list(ring), values))

    def with_sizes_and_draws(self, **pipe_values):
        for _, values in self.pipes:
            values |= {"dn_mm": self.random.choice([100, 150, 200, 300]), "material": "cast_iron"}
            values |= pipe_values
        for _, values in self.nodes:
            values["demand_ls"] = self.random.choice([0, self.random.uniform(0.5, 6)])
        return self

    def shuffled(self):
        """The same town, its features in another order and its lines drawn either way."""
        for features in (self.pipes, self.nodes, self.quarters):
            self.random.shuffle(features)
        for features in (self.pipes, self.quarters):
            features[:] = [(xy[:: self.random.choice([1, -1])], values) for xy, values in features]
        return self

    @property
    def network(self):
        return {"PIPES": lines(*self.pipes), "NODES": points(*self.nodes)}

    @property
    def plan(self):
        return self.network | {"QUARTERS": polygons(*self.quarters)}
