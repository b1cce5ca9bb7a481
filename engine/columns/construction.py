"""What is needed to build a network: its fittings, and the sheets that show it."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.table import Table, flag, number, text
from .common import CARRIED, GIVEN, RESULT

FITTING_SPELLINGS = {
    "valve": ("засувка", "задвижка"),
    "hydrant": ("гідрант", "гидрант", "пг"),
    "air_valve": ("air valve", "вантуз"),
    "washout": ("випуск", "выпуск"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class MainFittings(Table):
    layer_name, noun = "fittings", "Fitting"

    id: Texts = text("Name", GIVEN)
    kind: Texts = text("Kind", GIVEN, choices=FITTING_SPELLINGS)
    pipe: Texts = text("Pipe", CARRIED)
    chamber: Texts = text("Chamber", RESULT, help="Fittings that stand together share one.")
    dn_mm: Floats = number("Size", "mm", RESULT, decimals=0, help="Nominal.")
    count: Floats = number("Number", "", RESULT, decimals=0, help="One for each line of its pipe.")
    elev_m: Floats = number("Ground", "m", RESULT)
    depth_m: Floats = number("Depth", "m", RESULT, help="To the underside of the main.")
    by_user: Floats = flag("Your own", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class MainCrossings(Table):
    layer_name, noun = "crossings", "Crossing"

    pipe: Texts = text("Pipe", RESULT)
    other: Texts = text("Utility", RESULT)
    kind: Texts = text("Kind", RESULT)
    under_m: Floats = number("Underside of the main", "m", RESULT)
    other_m: Floats = number("Underside of the utility", "m", RESULT)
    clear_m: Floats = number("Clear distance", "m", RESULT, help="Blank if its depth is not known.")
    casing_m: Floats = number("Casing needed", "m", RESULT, decimals=1, help="Its whole length.")


@dataclass(frozen=True, kw_only=True, eq=False)
class SheetFrames(Table):
    layer_name, noun = "sheets", "Sheet"

    sheet: Floats = number("Sheet", "", RESULT, decimals=0, help="Its number in the PDF.")
    scale: Floats = number("Scale", "", RESULT, decimals=0, help="2000 means 1:2000.")
    buildable: Floats = flag("For construction", RESULT, help="0 if the design fails a check.")
