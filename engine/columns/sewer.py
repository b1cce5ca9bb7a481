"""A sewer network's layers, and what lies beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Texts
from ..base.table import Table, flag, number, text
from ..norms.materials import SEWER_SPELLINGS, UTILITY_SPELLINGS
from .common import CARRIED, EITHER, GIVEN, RESULT, draw, height
from .drawn import (
    Joints,
    Links,
    bore,
    from_a_model,
    in_the_ground,
    label_room,
    settings_record,
    size,
    size_lock,
    stated_bore,
    stated_ground,
    stated_length,
    stated_size,
)

UNKNOWN_RELIEF = "?"  # there is a terrain, but the pipe's cell does not have it


def _lowest_invert() -> Any:
    return height("Lowest invert", GIVEN, help="No pipe may arrive below this level.")


@dataclass(frozen=True, kw_only=True, eq=False)
class SewerPipes(Links):
    layer_name, noun = "sewer_pipes", "Pipe"
    distinguishing = ("kind", "material", "dn_mm", "inner_mm", "length_set", "pressure")

    id: Texts = text("Pipe", EITHER, help="Named after its nodes when blank.")
    reach: Texts = text("Reach", CARRIED, help="The drawn reach that manholes cut it from.")
    from_node: Texts = text("From node", CARRIED)
    to_node: Texts = text("To node", CARRIED, help="The one downstream.")
    kind: Texts = text(
        "Kind",
        GIVEN,
        choices={
            "street": ("вулична",),
            "yard": ("дворова",),
            "collector": ("колектор",),
            "regulator": ("weir", "orifice", "водозлив"),
        },
        help=(
            "street when blank. A yard sewer may be 150 mm. No quarter drains to a collector. A "
            "regulator is a weir or an orifice, whose crest is its upper invert."
        ),
    )
    pressure: Floats = flag("Pressure main", EITHER, help="A lift station stands at its head.")
    length_set: Floats = stated_length()
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    area_ha: Floats = number(
        "Area drained",
        "ha",
        CARRIED,
        low=0,
        additive=True,
        help="With no quarters, your own areas give the flows.",
    )
    own_ls: Floats = draw("Own flow", EITHER, help="Mean, from its quarters. Enters at its head.")
    side_ls: Floats = number("Side flow", "l/s", RESULT, help="Mean, from branches at its head.")
    transit_ls: Floats = number("Transit flow", "l/s", RESULT, help="Mean, along the main line.")
    conc_ls: Floats = number("Concentrated flow", "l/s", RESULT, help="Mean, at its head.")
    share: Floats = number(
        "Share at a split",
        "",
        EITHER,
        low=0,
        high=1,
        decimals=3,
        help="Of what leaves its upper manhole by several pipes; by their levels when blank.",
    )
    overflow: Floats = flag("Side way", RESULT, help="It leaves a split beside the main way.")
    mean_ls: Floats = number("Mean flow", "l/s", RESULT)
    k_max: Floats = number("Peaking factor", "", RESULT)
    peak_ls: Floats = number("Peak flows", "l/s", RESULT, help="All those upstream.")
    pumps_ls: Floats = number(
        "Added by pumps", "l/s", RESULT, help="What the stations above send beyond their inflow."
    )
    flow_ls: Floats = number(
        "Design flow", "l/s", RESULT, help="mean_ls × k_max + peak_ls + pumps_ls."
    )
    rain_ls: Floats = number(
        "Inflow in rain", "l/s", RESULT, help="The rain and ground water that leak in above it."
    )
    material: Texts = text("Material", EITHER, choices=SEWER_SPELLINGS)
    dn_mm: Floats = size()
    inner_mm: Floats = bore()
    locked: Floats = size_lock()
    existing: Floats = in_the_ground()
    from_inp: Floats = from_a_model()
    dn_stated: Floats = stated_size()
    in_stated: Floats = stated_bore()
    slope: Floats = number("Slope", "", RESULT, decimals=4, help="Blank in a pressure main.")
    fill: Floats = number("Fill", "", RESULT, help="Depth of water over the bore.")
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    spare_ls: Floats = number(
        "Spare flow", "l/s", RESULT, help="Up to its greatest fill; negative if it is over that."
    )
    onward_ls: Floats = number(
        "Spare flow to the outfall", "l/s", RESULT, help="The least from here down."
    )
    onward_ok: Floats = flag(
        "Whole way down is known",
        RESULT,
        help="If not, pumps or other unchecked links may take less.",
    )
    inv_up_m: Floats = height("Upper invert", EITHER, decimals=3, help="At the upstream end.")
    inv_dn_m: Floats = height("Lower invert", EITHER, decimals=3, help="At the downstream end.")
    wat_up_m: Floats = number("Upper water level", "m", RESULT, decimals=3)
    wat_dn_m: Floats = number("Lower water level", "m", RESULT, decimals=3)
    dep_up_m: Floats = number("Upper depth", "m", RESULT, help="To the invert.")
    dep_dn_m: Floats = number("Lower depth", "m", RESULT, help="To the invert.")
    cover_m: Floats = number("Least cover", "m", RESULT, help="Over the crown, all along the pipe.")
    dig_m3: Floats = number("Digging", "m³", RESULT, decimals=1)
    cost: Floats = number("Cost", "", RESULT, decimals=0, help="Of the pipe and its trench.")
    fed: Floats = flag("Reaches an outfall", RESULT)
    relief: Texts = text(
        "Ground along it",
        CARRIED,
        hidden=True,
        help="As the terrain gave it, for a later run that has no terrain.",
    )

    @property
    def is_device(self) -> Bools:
        return self.own("pressure") == 1

    def within(self, most_bytes: int) -> "SewerPipes":
        too_long = np.array([len(text) > most_bytes for text in self.relief], bool)
        return self.updated(relief=np.where(too_long, UNKNOWN_RELIEF, self.relief))

    @property
    def is_tied(self) -> Bools:
        return (self.reach != "") | self.is_from_model

    @property
    def tied_ends(self) -> Bools:
        """A manhole placed within a reach may chance to stand on a line that merely crosses it."""
        ends = [
            list(zip(self.reach, names, strict=True)) for names in (self.from_node, self.to_node)
        ]
        within = set(ends[0]) & set(ends[1])
        is_within = np.array([[one in within for one in row] for row in ends], bool)
        return is_within & self.is_tied | self.is_from_model

    @property
    def is_regulator(self) -> Bools:
        return self.kind == "regulator"

    @property
    def stays_whole(self) -> Bools:
        """Pipes that no manhole or gap is put into."""
        return self.is_existing | (self.is_own("inv_up_m") & self.is_own("inv_dn_m"))

    @property
    def is_surveyed(self) -> Bools:
        """Pipes whose size and inverts are all the user's, and so are only checked."""
        return self.is_own("dn_mm") & self.is_own("inv_up_m") & self.is_own("inv_dn_m")


@dataclass(frozen=True, kw_only=True, eq=False)
class SewerNodes(Joints):
    layer_name, noun, plain_kind = "sewer_nodes", "Node", "manhole"

    id: Texts = text("Node", EITHER, help="Numbered downstream when blank.")
    kind: Texts = text(
        "Kind",
        EITHER,
        choices={
            "manhole": ("junction", "колодязь", "колодец"),
            "outfall": ("випуск", "выпуск"),
            "lift": ("pump", "кнс"),
            "drop": ("перепад",),
            "joint": (),
        },
        help="A joint is a point on a pressure main, with no manhole.",
    )
    elev_set: Floats = stated_ground()
    elev_m: Floats = height("Ground", CARRIED)
    conc_ls: Floats = draw("Concentrated mean flow", GIVEN, help="Takes the peaking factor.")
    peak_ls: Floats = draw("Concentrated peak flow", GIVEN, help="Added as it is.")
    large_ls: Floats = draw("Large consumers' peak flow", CARRIED)
    yard_m: Floats = number("Yard sewer's length", "m", GIVEN, low=0, high=2000, decimals=0)
    yard_fall: Floats = number("Fall of the ground along it", "m", GIVEN, low=-50, high=50)
    inv_min: Floats = _lowest_invert()
    invert_m: Floats = number("Invert", "m", RESULT, decimals=3, help="The lowest at the node.")
    depth_m: Floats = number("Depth", "m", RESULT)
    drop_m: Floats = number("Drop", "m", RESULT, help="The greatest, from crown to crown.")
    cost: Floats = number("Cost", "", RESULT, decimals=0, help="A station's includes its lifting.")
    fed: Floats = flag("Reaches an outfall", RESULT)
    tee: Floats = flag("Tee", CARRIED, hidden=True, help="A new manhole on an existing pipe.")
    made_with: Texts = settings_record()
    room_m: Floats = label_room()

    @property
    def carried_ls(self) -> Floats:
        return np.nan_to_num(self.large_ls)

    @property
    def stands_out(self) -> Bools:
        return self.kind == "lift"


@dataclass(frozen=True, kw_only=True, eq=False)
class Outfalls(Table):
    layer_name, noun = "outfalls", "Outfall"

    inv_min: Floats = _lowest_invert()


@dataclass(frozen=True, kw_only=True, eq=False)
class QuarterParts(Table):
    layer_name, noun = "parts", "Part of a quarter"

    quarter: Texts = text("Quarter", RESULT)
    reach: Texts = text("Reach", RESULT)
    area_ha: Floats = number("Area", "ha", RESULT)
    people: Floats = number("People", "", RESULT, decimals=0)
    modulus: Floats = number("Runoff modulus", "l/s per ha", RESULT, decimals=3)
    mean_ls: Floats = number("Mean flow", "l/s", RESULT, decimals=3, help="With the unaccounted.")
    tint: Floats = number("Tint", "", RESULT, hidden=True, help="Picks the part's colour.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Basins(Table):
    layer_name, noun = "basins", "Row"

    id: Texts = text("Node", RESULT, help="That the basin drains to.")
    kind: Texts = text("Kind", RESULT, help="outfall or lift.")
    elev_m: Floats = height("Ground", RESULT)
    people: Floats = number("People", "", RESULT, decimals=0)
    length_m: Floats = number("Length", "m", RESULT, decimals=0, help="Of its gravity sewers.")


@dataclass(frozen=True, kw_only=True, eq=False)
class LiftStations(Table):
    layer_name, noun = "lifts", "Lift station"

    id: Texts = text("Node", RESULT)
    to_node: Texts = text("Discharges at", RESULT)
    flow_ls: Floats = number("Pumps' flow", "l/s", RESULT)
    wet_ls: Floats = number(
        "Flow in rain", "l/s", RESULT, help="What the pumps must pass then, with their standby."
    )
    main_mm: Floats = number("Main's size", "mm", RESULT, decimals=0)
    main_m: Floats = number("Main's length", "m", RESULT, decimals=0)
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    lift_m: Floats = number("Lift", "m", RESULT, help="From the wet well to the dictating point.")
    loss_m: Floats = number("Head loss", "m", RESULT, help="In the main, up to that point.")
    head_m: Floats = number("Pumps' head", "m", RESULT, help="With the station's own losses.")
    cost: Floats = number("Cost", "", RESULT, decimals=0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Utilities(Table):
    layer_name, noun = "utilities", "Utility"

    id: Texts = text("Name", GIVEN)
    kind: Texts = text(
        "Kind",
        GIVEN,
        choices=UTILITY_SPELLINGS,
        help="gas_low is up to 5 kPa, gas_medium to 0.3 MPa, gas_high to 0.6 and gas_highest to "
        "1.2. power_high is over 35 kV.",
    )
    dn_mm: Floats = size(GIVEN)
    depth_m: Floats = number(
        "Depth", "m", GIVEN, low=0, high=50, help="To its underside, or to a ditch's bed."
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class PointUtilities(Utilities):
    layer_name, noun = "objects", "Object"


@dataclass(frozen=True, kw_only=True, eq=False)
class WaterMains(Table):
    layer_name, noun = "water_pipes", "Water main"

    id: Texts = text("Pipe", GIVEN)
    dn_mm: Floats = size(GIVEN)
    depth_m: Floats = number("Depth", "m", GIVEN, low=0, high=50, help="To its underside.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Clearances(Table):
    layer_name, noun = "clearances", "Row"

    pipe: Texts = text("Pipe", RESULT)
    other: Texts = text("Utility", RESULT)
    kind: Texts = text("Kind", RESULT)
    crossing: Floats = flag("Crossing", RESULT, help="Otherwise they are too near in plan.")
    clear_m: Floats = number(
        "Clear distance", "m", RESULT, help="At a water main, negative if the sewer is not below."
    )
    need_m: Floats = number("Distance needed", "m", RESULT)
    casing_m: Floats = number("Casing needed", "m", RESULT, decimals=1, help="Its whole length.")
    passes: Floats = flag("Passes", RESULT, help="Blank where the utility's depth is not known.")
