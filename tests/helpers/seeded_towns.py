"""Whole seeded towns, from a hamlet to a small city: streets, quarters, ground and a source."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from support import lines, points, polygons, raster

LANDS = ("flat", "valley", "ridge")
PEOPLE = np.geomspace(300, 50_000, 10)
COUNT = len(LANDS) * len(PEOPLE)
CELL_M, MARGIN_M = 10, 300


class SeededTown:
    def __init__(self, seed, folder):
        random = np.random.default_rng(seed)
        self.land, self.people = LANDS[seed % len(LANDS)], PEOPLE[seed // len(LANDS) % len(PEOPLE)]
        block_m, density = random.uniform(170, 260), np.interp(self.people, (300, 5e4), (25, 170))
        blocks = max(self.people / density * 1e4 / block_m**2, 2)
        wide = max(round(np.sqrt(blocks) * random.uniform(1, 1.4)), 2)
        deep = max(round(blocks / wide), 1)
        xy = np.stack(np.mgrid[: wide + 1, : deep + 1], axis=-1) * block_m
        xy += random.uniform(-0.12, 0.12, xy.shape) * block_m
        self.streets = [list(row) for row in (*xy, *xy.transpose(1, 0, 2))]
        shares = random.uniform(0.4, 1.6, (wide, deep))
        self.quarters = []
        for (east, north), share in np.ndenumerate(shares / shares.sum()):
            corners = xy[[east, east + 1, east + 1, east], [north, north, north + 1, north + 1]]
            ring = corners.mean(axis=0) + 0.88 * (corners - corners.mean(axis=0))
            people = share * self.people
            storeys = int(np.clip(round(people / block_m**2 * 1e4 / 40), 1, 5))
            self.quarters.append((list(ring), {"people": people, "storeys": storeys}))
        self.source = tuple(xy[random.choice([0, wide]), random.integers(deep + 1)])
        self._size_m = np.array([wide, deep]) * block_m
        self._across, self._along = random.uniform(0.02, 0.06), random.uniform(0.003, 0.01)
        self._phase = random.uniform(0, 6, 2)
        x, y = (np.arange(-MARGIN_M, one + MARGIN_M, CELL_M) for one in self._size_m)
        heights = self._shape(*np.meshgrid(x + CELL_M / 2, y[::-1] + CELL_M / 2))
        transform = (x[0], CELL_M, 0, y[-1] + CELL_M, 0, -CELL_M)
        self.dem = raster(folder / f"town_{seed}.tif", heights, transform)
        self._surface = RegularGridInterpolator((x + CELL_M / 2, y + CELL_M / 2), heights[::-1].T)

    def ground(self, x, y):
        return self._surface((x, y))

    def _shape(self, x, y):
        waves = np.sin(x / 170 + self._phase[0]) * np.sin(y / 210 + self._phase[1])
        if self.land == "flat":
            return 100 + 0.001 * x + 0.5 * waves
        side_m = self._across * np.hypot(y - 0.45 * self._size_m[1], 60)
        return 150 + self._along * x + 1.5 * waves + (side_m if self.land == "valley" else -side_m)

    @property
    def site(self):
        return {"QUARTERS": polygons(*self.quarters), "DEM": self.dem}

    @property
    def plan(self):
        return {"STREETS": lines(*self.streets), **self.site}

    @property
    def sources(self):
        return points(self.source)
