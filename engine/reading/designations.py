"""A pipe as a drawing or a register writes it: Ø110, Ду150, 110x6,6, ПЕ100 SDR17, PVC110-PN16."""

import math
import re
from typing import NamedTuple

from ..norms.materials import Spellings, material_named

_DECIMAL = r"\d+(?:[.,]\d+)?"
_STANDARD = re.compile(r"(?:дсту|гост|ту\b|din|iso|en\b)[\s\w./-]*$")
_RATIO = re.compile(rf"sdr[\s-]*({_DECIMAL})")
_CLASS = re.compile(rf"(?<![^\W\d])(?:pn|sn|ру|рn|вт)[\s-]*{_DECIMAL}|{_DECIMAL}\s*(?:bar|бар|атм)")
_GRADE = re.compile(
    r"(?<![^\W\d])(pe|hdpe|пе|пэ|пнд)[\s-]*(100|80|63)(?:[\s-]*rc)?(?![\d.,]|\s*[xх×*]\s*\d)"
)
_SIZE = re.compile(
    rf"(?:(?:[ø∅⌀ф]|(?<![^\W\d])(?:dn|dy|dу|ду|дн|de|od|d|д))\s*[=.-]?\s*)?(?P<size>{_DECIMAL})"
    rf"(?:\s*[xх×*]\s*(?P<wall>{_DECIMAL}))?\s*(?P<unit>мм|mm|\"|″|in\b)?"
)
_PADDING = re.compile(r"\b(?:труб[аи]?|pipe)\b|[-_,;()]")
THICKEST_WALL = 0.2  # of the outer diameter


class Designation(NamedTuple):
    material: str = ""
    dn_mm: float = math.nan
    inner_mm: float = math.nan


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))


def designation_in(text: str, materials: Spellings, is_a_size: bool) -> Designation | None:
    """None unless every part of the text is understood.

    `is_a_size` settles PE63, whose number may be the polyethylene's grade or the pipe's size.
    """
    rest = _CLASS.sub(" ", _STANDARD.sub(" ", text.casefold()))
    ratio, rest = _RATIO.search(rest), _RATIO.sub(" ", rest)
    graded = _GRADE.sub(r"\1 ", rest)
    if re.search(r"\d", graded) or not (is_a_size and "63" in rest):
        rest = graded
    sizes = [*_SIZE.finditer(rest)]
    words = " ".join(_PADDING.sub(" ", _SIZE.sub(" ", rest)).split())
    material = material_named(words, materials) if words else ""
    if material is None or len(sizes) > 1 or not (material or sizes):
        return None
    if not sizes:
        return Designation(material)
    size = sizes[0]
    if re.match(r"0\d", size["size"]):  # such as CC040, which counts centimetres
        return None
    dn_mm = _decimal(size["size"]) * (25.4 if size["unit"] in ('"', "″", "in") else 1)
    wall_mm = math.nan
    if size["wall"]:
        wall_mm = _decimal(size["wall"])
    elif ratio and _decimal(ratio[1]):
        wall_mm = dn_mm / _decimal(ratio[1])
    if wall_mm > THICKEST_WALL * dn_mm:  # a channel's two sides, or 2x300 for two lines
        return None
    return Designation(material, dn_mm, round(dn_mm - 2 * wall_mm, 2))
