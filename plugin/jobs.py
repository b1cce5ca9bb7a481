"""The two jobs that the dock offers, as the algorithms and the layers that each needs."""

from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsApplication

TOWN = ("STREETS", "QUARTERS", "BUILDINGS", "CONSUMERS", "DEM", "CONTOURS")


@dataclass(frozen=True)
class Job:
    key: str
    title: str
    design: str
    trace: str
    profile: str
    root: str  # the parameter that marks where the network starts or ends
    shown: tuple[str, ...]  # the outputs, from the top of the legend
    usual_settings: tuple[str, ...]
    label_key: str
    presets: dict[str, Any] = field(default_factory=dict)  # unless the user sets them otherwise

    @property
    def layers(self) -> tuple[str, ...]:
        return ("PIPES", "NODES", self.root, *TOWN)


NETWORK = ("OUTPUT_FINDINGS", "OUTPUT_NODES", "OUTPUT_PIPES")
WATER = Job(
    "water",
    "Water supply",
    "designwater",
    "tracemains",
    "profile",
    "SOURCES",
    (*NETWORK, "OUTPUT_QUARTERS"),
    ("DENSITY", "NORM", "STOREYS", "MATERIAL"),
    "Pipe labels\n  size – length, m – flow, l/s\n  loss, m – velocity, m/s\n\n"
    "Node labels\n  head, m\n  ground, m\n  free head, m",
    {"KEEP_SIZES": True},
)
SEWERS = Job(
    "sewers",
    "Sewerage",
    "designsewer",
    "tracesewers",
    "sewerprofile",
    "OUTFALLS",
    (*NETWORK, "OUTPUT_PARTS", "OUTPUT_QUARTERS"),
    ("DENSITY", "NORM", "SOIL", "SEWER_MATERIAL"),
    "Pipe labels\n  size – length, m – flow, l/s\n  slope\n\nManhole labels\n  ground, m\n  "
    "invert, m",
)
JOBS = (WATER, SEWERS)


def algorithm(key: str) -> Any:
    return QgsApplication.processingRegistry().createAlgorithmById(f"vodohin:{key}")
