"""All that the sheets show of one network or of both."""

from dataclasses import dataclass

from ..base.arrays import Geometries
from ..columns import Utilities
from ..sewer.design import SewerDesign
from .details import Detail
from .fitted import Fitted
from .levels import Levels
from .routes import Route
from .specification import Item


@dataclass(frozen=True)
class Mains:
    levels: Levels
    fittings: Fitted
    details: list[Detail]


@dataclass(frozen=True)
class Project:
    title: str
    mains: Mains | None
    sewer: SewerDesign | None
    routes: list[Route]
    items: list[Item]  # of the specification; an item's position is its place, from 1
    backdrop: Geometries  # streets, buildings and quarters
    utilities: Utilities | None
    remarks: list[str]  # what whoever builds it must know
    is_sound: bool  # whether it passes every check
