"""The user's price list, from rows of cells."""

import math
import re

from ..base.cells import as_text
from ..base.journal import Journal, fatal, warning
from ..base.language import tr
from ..norms.materials import (
    BOUGHT_SPELLINGS,
    MATERIAL_SPELLINGS,
    SEWER_SPELLINGS,
    Spellings,
    material_named,
)
from ..norms.price_list import BY_SIZE, FIGURE_OF, Price, unit_ratios
from .designations import designation_in
from .sheets import Sheet, Wanted, bad_row
from .user_tables import cells_by_row

PRICES = Wanted(
    "prices",
    {"item": None, "material": None, "dn_mm": "mm", "price": None, "unit": None},
    [("item", "price")],
)
ITEMS: Spellings = dict.fromkeys((*BY_SIZE, *FIGURE_OF), ()) | {
    "water_pipe": ("water main", "водопровідна труба", "труба водопровідна", "водопроводная труба"),
    "sewer_pipe": ("sewer", "каналізаційна труба", "труба каналізаційна", "канализационная труба"),
    "valve": ("засувка", "задвижка"),
    "reducing_valve": ("prv", "регулятор тиску", "регулятор давления"),
    "hydrant": ("гідрант", "пожежний гідрант", "гидрант"),
    "air_valve": ("air valve", "вантуз"),
    "fitting": ("фасонна частина", "фасонные части", "фасонні частини"),
    "energy": ("kwh", "electricity", "електроенергія", "электроэнергия"),
    "digging": ("excavation", "земляні роботи", "земляные работы"),
    "manhole": ("колодязь", "колодец"),
    "drop": ("перепад",),
    "lift_station": ("кнс",),
    "booster": ("підвищувальна насосна станція", "пнс"),
    "fire_pumps": ("fire pump", "пожежні насоси", "пожарные насосы"),
    "tank": ("резервуар",),
    "tower": ("башта", "водонапірна башта", "башня"),
}
# A pipe by the kilometre or the tonne, energy by the MWh, money by the thousand.
OTHER_UNIT = re.compile(
    r"\b(km|км|ft|kg|кг|t|т|mwh|мвт\w*|thousand|тис|тыс|млн)\b|\b10+\s?[mмш]", re.I
)
MOST_DISPROPORTION = 15.0

OUT_OF_PROPORTION = warning(
    "prices_out_of_proportion",
    "In {feature}, {dear} is {times:.0f} times as dear against {cheap} as in the built-in list. "
    "Check that all the rows are in one currency and in that list's units.",
)
NO_PRICES = fatal("no_prices", "{feature} has no row with a price. Fill its column price.")


def _material(word: str, item: str) -> str | None:
    """None if the word is not understood."""
    if not word:
        return ""
    for spellings in (
        (SEWER_SPELLINGS,) if item == "sewer_pipe" else (BOUGHT_SPELLINGS, MATERIAL_SPELLINGS)
    ):
        named = designation_in(word, spellings, False)
        if found := material_named(word, spellings) or (named and named.material):
            return found
    return None


def read_prices(sheet: Sheet, journal: Journal) -> list[Price]:
    """A row with a blank price is one that is not priced."""
    found: dict[tuple[str, str, float], float] = {}
    for number, record in cells_by_row(sheet, PRICES, journal).items():
        item, price = material_named(as_text(record["item"]), ITEMS) or "", record["price"]
        if not (isinstance(price, float) or as_text(price)):
            continue
        dn_mm = record.get("dn_mm", math.nan) if item in BY_SIZE else 0.0
        material = _material(as_text(record.get("material")), item) if "pipe" in item else ""
        if not item:
            cause = tr("the item is none of {known}", known=", ".join(ITEMS))
        elif material is None:
            known = SEWER_SPELLINGS if item == "sewer_pipe" else MATERIAL_SPELLINGS
            cause = tr("the material is none of {known}", known=", ".join(known))
        elif item in BY_SIZE and not 10 <= dn_mm <= 10_000:
            cause = tr("this item needs its size in dn_mm, in millimetres")
        elif OTHER_UNIT.search(as_text(record.get("unit"))):
            cause = tr("the unit must be that of the built-in list, such as one metre or one kWh")
        elif not 0 <= price <= 1e9:
            cause = tr("the price must be one plain number, 0 or more")
        elif found.setdefault((item, material, dn_mm), price) != price:
            cause = tr("a row above gives another price for the same thing")
        else:
            continue
        bad_row(sheet, number, cause, journal)
    journal.check()
    if not found:
        raise journal.failure(NO_PRICES, sheet.name)
    prices = [Price(*key, price) for key, price in found.items()]
    if ratios := unit_ratios(prices):
        cheap, dear = (pick(ratios, key=ratios.__getitem__) for pick in (min, max))
        if (times := ratios[dear] / ratios[cheap]) > MOST_DISPROPORTION:
            journal.add(OUT_OF_PROPORTION, sheet.name, dear=dear, cheap=cheap, times=times)
    return prices
