"""The nearest pipe, beside GEOS's answer."""

import numpy as np
import pytest
import shapely

from vodohin.engine.base.journal import Journal
from vodohin.engine.plan.nearest import nearest_pipes


@pytest.mark.parametrize("seed", range(12))
def test_it_finds_what_geos_finds(seed):
    random = np.random.default_rng(seed)
    span_m = random.choice([5, 300, 8000])
    joints = random.uniform(0, span_m, (12, 2)) + 5e6
    paths = (random.choice(12, random.integers(2, 4), replace=False) for _ in range(1 + seed))
    pipes = np.array([shapely.LineString(joints[path]) for path in paths])
    xy = random.uniform(-span_m, 2 * span_m, (2000, 2)) + 5e6
    to_each_m = shapely.distance(shapely.points(xy)[:, None], pipes)
    point, pipe, distance_m = nearest_pipes(xy, pipes, Journal())
    nearest = np.argwhere(to_each_m <= to_each_m.min(axis=1)[:, None] + 1e-9)
    assert np.column_stack([point, pipe]).tolist() == nearest.tolist()
    assert distance_m == pytest.approx(to_each_m[point, pipe])
