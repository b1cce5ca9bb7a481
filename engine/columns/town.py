"""The layers that describe a town and its ground."""

from dataclasses import dataclass
from typing import Any

import shapely

from ..base.arrays import Floats, Texts
from ..base.table import Table, number, text
from .common import CARRIED, EITHER, GIVEN, RESULT, draw, height, own_store, storey_count


def _workers(label: str, help: str = "") -> Any:
    return number(label, "people", GIVEN, low=0, decimals=0, help=help)


@dataclass(frozen=True, kw_only=True, eq=False)
class Contours(Table):
    layer_name, noun = "contours", "Contour line"

    height_m: Floats = height("Height", GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class SpotHeights(Contours):
    layer_name, noun = "spot_heights", "Spot height"


@dataclass(frozen=True, kw_only=True, eq=False)
class Streets(Table):
    layer_name, noun = "streets", "Street"

    width_m: Floats = number("Width", "m", GIVEN, low=0, high=500)
    highway: Texts = text("Class", GIVEN, help="OpenStreetMap's. Paths and highways are shunned.")
    bridge: Texts = text("Bridge", GIVEN, help="If set, it joins other streets only at its ends.")
    tunnel: Texts = text("Tunnel", GIVEN, help="If set, it joins other streets only at its ends.")
    layer: Texts = text("Level", GIVEN, help="OpenStreetMap's; read only where there is a class.")
    name: Texts = text("Street's name", GIVEN, help="Shown on the profiles.")
    surface: Texts = text("Surface", GIVEN, help="Shown on the profiles.")


@dataclass(frozen=True, kw_only=True, eq=False)
class AvoidedAreas(Table):
    layer_name, noun = "avoid", "Row"


@dataclass(frozen=True, kw_only=True, eq=False)
class Quarters(Table):
    layer_name, noun = "quarters", "Quarter"

    id: Texts = text("Quarter", EITHER, help="Numbered like lines of text when blank.")
    district: Texts = text(
        "District", GIVEN, help="Quarters that share a unit draw; by density and norm when blank."
    )
    area_ha: Floats = number(
        "Area", "ha", CARRIED, low=1e-9, help="Measured, unless the quarters are a table."
    )
    density: Floats = number("Density", "people/ha", EITHER, low=0, decimals=0)
    people: Floats = number("People", "", EITHER, low=0, decimals=0, basis=("density",))
    norm_l: Floats = number("Norm", "l/day", EITHER, low=0, high=5000, decimals=0)
    storeys: Floats = storey_count(EITHER)
    day_m3: Floats = number("Mean day's demand", "m³", RESULT, decimals=1)

    @property
    def are_drawn(self) -> bool:
        """Otherwise they are only a table, as in a course assignment."""
        return not (len(self) and shapely.is_missing(self.geometry).all())


@dataclass(frozen=True, kw_only=True, eq=False)
class Buildings(Table):
    layer_name, noun = "buildings", "Building"

    id: Texts = text("Building", GIVEN)
    people: Floats = number("People", "", GIVEN, low=0, decimals=0)
    storeys: Floats = storey_count(GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class WateredAreas(Table):
    layer_name, noun = "watered", "Watered area"

    kind: Texts = text(
        "Kind",
        GIVEN,
        choices={
            "street": ("вулиця",),
            "washing": ("миття",),
            "hose": ("шланг",),
            "green": ("зелень",),
            "lawn": ("газон",),
        },
        help="green when blank.",
    )
    l_m2: Floats = number("Water per watering", "l/m²", GIVEN, low=0, high=100)
    times: Floats = number("Waterings a day", "", GIVEN, low=0, high=24)
    share: Floats = number("Share watered", "", GIVEN, low=0, high=1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Consumers(Table):
    layer_name, noun = "consumers", "Consumer"

    id: Texts = text("Consumer", GIVEN)
    node: Texts = text("Node", GIVEN, help="The id of the one it joins, if it has no point.")
    conc_ls: Floats = draw("Stated peak draw", GIVEN, help="Added to the factory's parts, if any.")
    day_m3: Floats = number("Stated day's demand", "m³", GIVEN, low=0)
    pattern: Texts = text(
        "Hourly pattern",
        GIVEN,
        choices={"even": (), "hospital_hotel": (), "bath_laundry": ()},
        help="Of the stated demand; even when blank.",
    )
    hot_1: Floats = _workers("Hot shops, shift 1")
    hot_2: Floats = _workers("Hot shops, shift 2")
    hot_3: Floats = _workers("Hot shops, shift 3")
    cold_1: Floats = _workers("Cold shops, shift 1")
    cold_2: Floats = _workers("Cold shops, shift 2")
    cold_3: Floats = _workers("Cold shops, shift 3")
    workers: Floats = _workers(
        "Workers in all shifts", "What the stated shifts leave is shared evenly among the others."
    )
    shift_1: Floats = _workers(
        "Workers in shift 1", "With hot_share, in place of hot_1 and cold_1."
    )
    shift_2: Floats = _workers("Workers in shift 2")
    shift_3: Floats = _workers("Workers in shift 3")
    hot_share: Floats = number(
        "Share of the workers in hot shops", "", GIVEN, low=0, high=1, help="Of every shift."
    )
    shift_h: Floats = number("Shift", "h", GIVEN, low=3, high=24, help="8 when blank.")
    shower_hot: Floats = number(
        "Shower users from hot shops", "", GIVEN, low=0, high=1, help="Share of the whole shift."
    )
    shower_cld: Floats = number(
        "Shower users from cold shops", "", GIVEN, low=0, high=1, help="Share of the whole shift."
    )
    per_head: Floats = number(
        "Users per shower head", "", GIVEN, low=1, help="15, 7, 5 or 3; counts showers by heads."
    )
    output: Floats = number("Output", "units/day", GIVEN, low=0)
    m3_unit: Floats = number("Process water", "m³/unit", GIVEN, low=0)
    work_h: Floats = number(
        "Working hours", "h", GIVEN, low=1, high=24, help="The manned shifts, or 24, when blank."
    )
    area_ha: Floats = number("Site area", "ha", GIVEN, low=0, help="Over 150 ha has two fires.")
    fire_ls: Floats = number("Outdoor fire flow", "l/s", GIVEN, low=0)
    jets_ls: Floats = number("Indoor jets", "l/s", GIVEN, low=0)
    store_m3: Floats = own_store(GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class Places(Table):
    layer_name, noun = "places", "Point"

    id: Texts = text("Name", GIVEN)
