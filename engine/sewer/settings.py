"""The settings of a sewer design."""

from dataclasses import dataclass

from ..base.arrays import Floats
from ..base.settings import Choice, Settings, setting
from ..norms.materials import SewerMaterial
from ..plan.topology import JoinSettings
from ..town.buildings import HomeRules
from ..town.consumers import FactorySettings

TRENCH_ROOM_M, TRENCH_BATTER = 0.6, 0.25  # beside the pipe; and run over rise of each wall


class Drainage(Choice):
    ALL_SIDES = "To all sides"
    LOW_SIDE = "To the low side"


class SewerLaw(Choice):
    FEDOROV = "Fedorov"
    MANNING = "Manning"
    TABLE = "Full pipe, times the table's ratios"


class Soil(Choice):
    DRY = "Dry: down to 7 m"
    WET = "Wet: down to 5 m"
    ROCK = "Rock: down to 4 m"


class Laying(Choice):
    LEAST_COST = "Least cost over the whole tree"
    TEXTBOOK = "Reach by reach, as in the textbook"


@dataclass(frozen=True)
class FlowSettings(Settings):
    drainage: Drainage = setting(
        Drainage.ALL_SIDES,
        "Quarters drain",
        "Each part to its nearest reach, or the whole quarter to the lowest reach beside it.",
        advanced=False,
    )
    unaccounted_share: float = setting(
        0.05,
        "Unaccounted sewage",
        "As a share of the quarters' flow.",
        high=1,
        name="SEWER_UNACCOUNTED",
    )


@dataclass(frozen=True)
class PipeSettings(Settings):
    material: SewerMaterial | None = setting(
        None,
        "Material",
        "For sewers that have no material of their own.",
        options=SewerMaterial,
        name="SEWER_MATERIAL",
        advanced=False,
        unset_label="plastic",
        blank_option="as stored, else plastic",
        fills="material",
    )
    law: SewerLaw = setting(
        SewerLaw.FEDOROV, "Law of part-full flow", "For every sewer.", name="SEWER_LAW"
    )
    manning_n: float = setting(0.014, "Manning's n", "For that law.", low=0.005, high=0.05)
    justified_slopes: bool = setting(
        False, "Flatter small pipes", "Allows 0.007 at 150 mm and 0.005 at 200 mm."
    )
    max_slope: float = setting(
        0.15, "Greatest slope", "Steeper ground gets drop manholes.", low=0.02, high=1
    )
    kept_v_ms: float = setting(
        1.0,
        "Velocity that is kept",
        "A pipe is no slower than the one before it, up to this velocity. 0 lifts the rule.",
        unit="m/s",
        high=4,
    )
    turn_xi: float = setting(
        0.3,
        "Loss coefficient of a turn",
        "At a right angle or a junction, in pipes over 500 mm.",
        high=5,
    )
    main_v_ms: float = setting(
        1.5, "Velocity in pressure mains", "The most allowed.", unit="m/s", low=0.7, high=4
    )


@dataclass(frozen=True)
class DepthSettings(Settings):
    frost_m: float = setting(
        1.2, "Frost depth", "Sets the least depth.", unit="m", high=4, advanced=False
    )
    min_cover_m: float = setting(0.7, "Least cover", "Over the crown.", unit="m", high=3)
    soil: Soil = setting(
        Soil.DRY, "Soil", "Sets the greatest depth, past which sewage is lifted.", advanced=False
    )
    max_depth_m: float | None = setting(
        None,
        "Greatest depth",
        "To the invert.",
        unit="m",
        low=2,
        high=50,
        unset_label="by the soil",
    )
    yard_depth_m: float = setting(
        0.9, "Yard sewer's start depth", "Sets the depth of head manholes.", unit="m", high=5
    )
    yard_length_m: float = setting(
        50.0, "Yard sewer's length", "For head manholes with no yard_m.", unit="m", high=500
    )

    @property
    def deepest_m(self) -> float:
        return self.max_depth_m or {Soil.DRY: 7.0, Soil.WET: 5.0, Soil.ROCK: 4.0}[self.soil]


@dataclass(frozen=True)
class LayoutSettings(Settings):
    laying: Laying = setting(
        Laying.LEAST_COST, "Sizes and slopes", "How they are chosen.", advanced=False
    )
    manhole_spacing_m: float = setting(
        50.0, "Manhole spacing", "The most allowed.", unit="m", low=5, high=1000
    )
    straight_within_m: float = setting(
        0.1,
        "Straight within",
        "A line that strays less than this is laid straight. Any other bend gets a manhole.",
        unit="m",
        low=0.001,
        high=20,
    )


@dataclass(frozen=True)
class SewerPrices(Settings):
    pipe: float = setting(
        260.0,
        "Price of a metre of 1 m sewer",
        "A size that no catalogue prices costs this times its bore in metres to the power 1.6.",
        name="SEWER_PRICE",
    )
    digging: float = setting(25.0, "Price of digging a m³", "With backfill.", name="DIG_PRICE")
    manhole: float = setting(
        150.0, "Price of a manhole", "For each metre of its depth.", name="MANHOLE_PRICE"
    )
    drop: float = setting(
        300.0,
        "Price of a drop",
        "Added to its manhole's. A step under 0.5 m costs its share of this.",
        name="DROP_PRICE",
    )
    station: float = setting(
        60_000.0, "Price of a lift station", "However small it is.", name="STATION_PRICE"
    )
    station_ls: float = setting(
        1000.0, "Price of a station's l/s", "Added for its design flow.", name="STATION_LS_PRICE"
    )
    lifting: float = setting(
        280.0,
        "Price of lifting",
        "Of a mean l/s by one metre, over the sewer's life.",
        name="LIFT_PRICE",
    )

    def per_metre(self, inner_mm: Floats) -> Floats:
        return self.pipe * (inner_mm / 1000) ** 1.6


def trench_m2(inner_m: Floats | float, depth_m: Floats | float) -> Floats | float:
    """The section of a trench of this depth."""
    return depth_m * (inner_m + TRENCH_ROOM_M + TRENCH_BATTER * depth_m)


@dataclass(frozen=True)
class FlowRules:
    joining: JoinSettings = JoinSettings()
    homes: HomeRules = HomeRules()
    flows: FlowSettings = FlowSettings()
    factories: FactorySettings = FactorySettings()


@dataclass(frozen=True)
class LayingRules:
    layout: LayoutSettings = LayoutSettings()
    pipes: PipeSettings = PipeSettings()
    depths: DepthSettings = DepthSettings()
    prices: SewerPrices = SewerPrices()


@dataclass(frozen=True)
class SewerRules:
    flows: FlowRules = FlowRules()
    laying: LayingRules = LayingRules()
