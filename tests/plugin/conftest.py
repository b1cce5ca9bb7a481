import sys

import pytest
from benches import (
    RING,
    Driver,
)
from qgis.core import QgsRasterLayer
from small_dems import surface

from support import box, lines, points, polygons


@pytest.fixture
def dock(tmp_path, monkeypatch):
    faults, driver = [], Driver(tmp_path)
    monkeypatch.setattr(sys, "excepthook", lambda _, cause, __: faults.append(cause))
    yield driver
    driver.close()
    if faults:
        raise faults[0]


@pytest.fixture
def village(dock, tmp_path):
    def made(*pipes, **more):
        layers = {
            "PIPES": lines(*(pipes or [[*RING, RING[0]], [(300, 0), (300, 400)]])),
            "SOURCES": points((0, 0)),
            "QUARTERS": polygons((box(20, 20, 580, 380), {"id": "Q", "people": 3000})),
            "DEM": QgsRasterLayer(str(surface(tmp_path, lambda x, y: 100 + 0 * x))),
        }
        return dock.with_layers(**layers | more)

    return made
