"""Units as people write them, in Ukrainian, Russian and English."""

import re
from typing import NamedTuple

from ..base.units import FOOT_M

_PEOPLE = (
    r"(?:осіб|особ[аиу]?|ос|чол|чел(?:овек)?|люд(?:ей)?|мешк(?:анців)?|жит(?:елів|елей)?|people|"
    r"persons?|pers|inh|cap(?:ita)?)"
)
_SECOND, _HOUR = r"(?:с|сек|s|sec)", r"(?:год|ч|час|h|hr|hour)"
_DAY, _LITRE, _CUBE = r"(?:доб[ау]?|сут(?:ки)?|d|day)", r"(?:л|l|дм3)", r"(?:м3|m3|кубм|мкуб)"


class Unit(NamedTuple):
    name: str  # as the columns have it
    pattern: str
    worth: dict[str, float]  # in each of our own units that it can stand for


def _length(name: str, pattern: str, metres: float) -> Unit:
    return Unit(name, pattern, {"m": metres, "mm": 1000 * metres})


def _flow(name: str, pattern: str, flow_ls: float, **others: float) -> Unit:
    return Unit(name, pattern, {"l/s": flow_ls, **others})


UNITS = (
    _length("m", r"м|m|метр(?:и|ы|ів|ах)?|met(?:re|er)s?|пм|погм|мп|мбс|masl", 1),
    _length("km", "км|km", 1000),
    _length("cm", "см|cm", 0.01),
    _length("mm", "мм|mm", 0.001),
    _length("ft", "ft|feet|фут(?:и|ы|ів)?", FOOT_M),
    _length("in", 'inch(?:es)?|in|дюйм(?:и|ы|ів|ах)?|"|″', 0.0254),
    _flow("l/s", f"{_LITRE}/{_SECOND}|lps|ls|лс", 1),
    _flow("l/min", f"{_LITRE}/(?:хв|мин|min)|lpm", 1 / 60),
    _flow("l/h", f"{_LITRE}/{_HOUR}", 1 / 3600),
    _flow("m³/s", f"{_CUBE}/?{_SECOND}", 1000),
    _flow("m³/h", f"{_CUBE}/?{_HOUR}|cmh", 1 / 3.6),
    _flow("m³/day", f"{_CUBE}/?{_DAY}|cmd", 1 / 86.4, **{"m³": 1}),
    _flow("1000 m³/day", f"т[иы]с{_CUBE}/{_DAY}", 1000 / 86.4, **{"m³": 1000}),
    _flow("gpm", "gpm", 0.0630902),
    Unit(
        "l/day",
        f"{_LITRE}/{_DAY}(?:(?:на|/|per)?1?{_PEOPLE})?|{_LITRE}/{_PEOPLE}(?:[/вна]*{_DAY})?|lpcd",
        {"l/day": 1, "l/s": 1 / 86_400},
    ),
    Unit("m³/unit", f"{_CUBE}/(?:т|t|од|ед|шт|unit)", {"m³/unit": 1}),
    Unit("m³", _CUBE, {"m³": 1}),
    Unit("ha", "га|ha", {"ha": 1, "m²": 10_000}),
    Unit("m²", "м2|m2|квм|мкв|sqm", {"ha": 1e-4, "m²": 1}),
    Unit("km²", "км2|km2", {"ha": 100}),
    Unit("people/ha", f"(?:{_PEOPLE}|1)(?:/|на|per)1?(?:га|ha)", {"people/ha": 1}),
    Unit("people/km²", f"{_PEOPLE}/(?:км2|km2)", {"people/ha": 0.01}),
    Unit("people", _PEOPLE, {"people": 1, "": 1}),
    Unit("1000 people", f"(?:т[иы]с|thousands?){_PEOPLE}?", {"people": 1000, "": 1000}),
    Unit("pieces", "шт|pcs", {"": 1}),
    Unit("%", "%", {"%": 1, "share": 0.01}),
    Unit("h", "год(?:ин)?|час(?:ов)?|hours?", {"h": 1}),
    Unit("kW", "квт|kw", {"kW": 1}),
)
_COMPILED = [(re.compile(unit.pattern), unit) for unit in UNITS]


def unit_named(text: str) -> Unit | None:
    plain = text.casefold().replace("³", "3").replace("²", "2").replace("\\", "/")
    plain = re.sub(r"[\s.^_()·*]", "", plain)
    return next((unit for pattern, unit in _COMPILED if pattern.fullmatch(plain)), None)
