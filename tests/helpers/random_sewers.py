"""Seeded trees of sewers on made-up ground."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from support import lines, points, raster

CELL_M, HALF_M = 10.0, 2500.0
# The ground's rise away from the outfall, and the height of its bumps.
TERRAINS = {"flat": (0, 0.1), "steep": (0.17, 6), "rising": (-0.02, 0.5), "rolling": (0.004, 4)}


class RandomSewer:
    def __init__(self, seed, terrain, folder, reaches=25):
        random = np.random.default_rng(seed)
        rise, bump_m = TERRAINS[terrain]
        axis = np.arange(-HALF_M, HALF_M, CELL_M) + CELL_M / 2
        x, y = np.meshgrid(axis, axis, indexing="ij")
        heights = 200 + rise * np.hypot(x, y)
        for a, b, shift in random.normal(0, (0.015, 0.015, 3), (4, 3)):
            heights += bump_m / 2 * np.sin(a * x + b * y + shift)
        self._surface = RegularGridInterpolator((axis, axis), heights)
        transform = (-HALF_M, CELL_M, 0, HALF_M, 0, -CELL_M)
        self.dem = raster(folder / f"{terrain}{seed}.tif", heights.T[::-1], transform)

        # A tree on a shaken lattice, so that no two lines cross.
        def place(cell):
            return tuple(170 * np.array(cell) + shake.setdefault(cell, random.uniform(-35, 35, 2)))

        shake, cells, self.lines = {(0, 0): np.zeros(2)}, [(0, 0)], []
        while len(self.lines) < reaches:
            below = cells[-1] if random.random() < 0.6 else cells[random.integers(len(cells))]
            step = [(0, 1), (1, 0), (0, -1), (1, 0)][random.integers(4)]
            cell = (below[0] + step[0], below[1] + step[1])
            if cell not in cells and max(map(abs, cell)) < 14:
                cells.append(cell)
                bend = np.mean([place(cell), place(below)], axis=0) + random.uniform(-15, 15, 2)
                self.lines.append([place(cell), *[tuple(bend)] * random.integers(2), place(below)])
        scale_ls = 10 ** random.uniform(-1, 1.6)
        self.own_ls = scale_ls * random.uniform(0, 2, reaches) * (random.random(reaches) < 0.7)
        self.factory = (place(cells[len(cells) // 2]), {"conc_ls": scale_ls, "peak_ls": scale_ls})
        self.material = random.choice(["plastic", "ceramic", "concrete", "steel"])

    def ground(self, x, y):
        return self._surface((x, y))

    def inputs(self, shuffle=None):
        features = [
            (line, {"own_ls": own_ls, "material": str(self.material)})
            for line, own_ls in zip(self.lines, self.own_ls, strict=True)
        ]
        if shuffle is not None:
            random = np.random.default_rng(shuffle)
            features = [(line[:: random.choice([1, -1])], values) for line, values in features]
            features = [features[row] for row in random.permutation(len(features))]
        return {
            "PIPES": lines(*features),
            "NODES": points(self.factory),
            "OUTFALLS": points((0, 0)),
            "DEM": self.dem,
        }


def line_of(heights, length_m=50, head=None, pipe=None, **more):
    """Straight along x, with the outfall last."""
    last = len(heights) - 1
    values = [{"id": f"N{n}", "elev_set": height} for n, height in enumerate(heights)]
    values[0] |= head or {}
    values[last] |= {"kind": "outfall"} | more.pop("outfall", {})
    pipes = [pipe or {}] * last if not isinstance(pipe, list) else pipe
    return {
        "PIPES": lines(
            *(([(n * length_m, 0), ((n + 1) * length_m, 0)], pipes[n]) for n in range(last))
        ),
        "NODES": points(*(((n * length_m, 0), one) for n, one in enumerate(values))),
    } | more
