"""What people call each of our columns, as patterns of a header's plain words.

A header that fits `sure` is read. One that merely holds `likely` is named in a warning when the
column is missing, because it could mean something else.
"""

from typing import NamedTuple


class Names(NamedTuple):
    sure: str
    likely: str = ""
    unit: str = ""  # that the header must state
    by_unit: str = ""  # a unit that, after a mere symbol such as N, shows the column
    has_any_unit: bool = False


_NUMBER = r"(?:no|n|номер|number|id|код|назва|название|name|позначення|обозначение)"
_SERIAL = r"no|номер|number|no п п|no з п"
_GROUND = (
    r"(?:(?:поверхн\w+ )?земл[іи]|рельєфу|рельефа|ґрунту|грунт[ау]|геодезичн\w+|геодезическ\w+|"
    r"абсолютн\w+)"
)
_MARK = r"(?:позначк[аи]|відмітк[аи]|отметк[аи]|відм|отм|позн)"
_FLOW = (
    r"(?:витрат[аи]|расходы?|q|flow|demand|draw|відб[іо]ри?|отбор|водорозбір|(?:водо)?споживання|"
    r"(?:водо)?потребление|consumption)"
)
_SIZE = r"(?:діаметр|диаметр|діам|диам|diameter|diametr|diam|dia|ø|ф)"
_COUNT = r"(?:(?:кількість|количество|число|чисельність|численность|к сть|кол во|number|num) )?"
_START, _END = (
    r"(?:поч(?:ат\w+)?|нач(?:ал\w+)?|start|begin|from|від|от|up(?:per|stream)?|верх\w*)",
    r"(?:кін(?:ець|ц\w+)?|кон(?:ец|ц\w|ечн\w+)?|end|to|до|down(?:stream)?|lower|ниж\w+|низ\w*)",
)
_NODE = (
    r"(?:вуз(?:ол|л\w+)|уз(?:ел|л\w+)|точк[аи]|колодяз\w+|колод(?:ец|ц\w+)|node|junction|manhole|"
    r"point)"
)
_INVERT = rf"(?:(?:{_MARK} )?лот(?:ок|ка|ку)|invert(?: level| elev\w*)?|inv)"
_HOT, _COLD = (
    r"(?:гаряч\w+|горяч\w+|hot)(?: цех\w*| shops?)?",
    r"(?:холодн\w+|cold)(?: цех\w*| shops?)?",
)


def _named(thing: str) -> str:
    return rf"{thing}|{_NUMBER} {thing}|{thing} {_NUMBER}"


def _either_order(one: str, other: str) -> str:
    return rf"{one} {other}|{other} {one}"


def _workers(shop: str, shift: int) -> Names:
    which = rf"(?:{shift}|{'[iі]' * shift})"
    return Names(
        _either_order(
            shop, rf"(?:{which}|{which} (?:змін|смен|shift)\w*|(?:змін|смен|shift)\w* {which})"
        )
    )


_STOREYS = Names(
    rf"{_COUNT}(?:поверх(?:и|ів)|поверховість|этаж(?:и|ей|ность)|етажність|storeys|stories|floors|levels)"
    r"(?: забудови| застройки)?|building levels",
    r"поверх(?!н)|[эе]таж|storey|floor|\betazh|\bpoverh",
)
_PEOPLE = Names(
    rf"{_COUNT}(?:населення|населени[ея]|мешканц(?:і|ів|я)|жител(?:і|ів|и|ей)|люди|людей|осіб|"
    r"population|pop|residents|inhabitants|persons|people)",
    r"насел|мешк|жител|люд|\bчол|\bчел|осіб|\bpop|resid|inhab|person|people|\bnasel",
)
_AREA = Names(
    r"(?:прилегл\w+ |прилегающ\w+ )?(?:площа|площадь|area|f|s)(?: кв| стоку| стока| забудови|"
    r" застройки| served| drained)?",
    r"площ|\barea",
)
_HEIGHT = Names(
    rf"{_MARK}(?: {_GROUND})?|{_GROUND} {_MARK}|висота|высота|земля|z|z земл[іи]|elev|elevation|"
    rf"altitude|"
    r"ground(?: level| elev\w*| height)?|surface (?:elev\w*|level)",
    r"познач(?!ен)|відм|отм|висот|высот|elev|ground|height|\balt|\blevel|^[hz]\b|\bcota|rzędn",
)
_NODE_ID = Names(_named(_NODE) + rf"|{_SERIAL}")
_LINKS = {
    "from_node": Names(
        rf"{_START}|{_either_order(_START, rf'(?:{_NUMBER} )?{_NODE}')}|{_NODE} ?1|start node name"
    ),
    "to_node": Names(
        rf"{_END}|{_either_order(_END, rf'(?:{_NUMBER} )?{_NODE}')}|{_NODE} ?2|end node name"
    ),
    "id": Names(
        _named(
            r"(?:розрахунков\w+ |расчетн\w+ )?(?:ділян(?:ка|ки|ок)|участ(?:ок|ка|ки|ков)|pipe|"
            r"section|reach|link)"
        )
    ),
    "length_set": Names(
        r"(?:фактична |фактическая )?(?:довжина|довж|длина|дл|протяжність|протяженность|length|"
        r"len|l)",
        r"довж|длин|протяж|length|\bdlina",
    ),
    "inner_mm": Names(
        _either_order(r"(?:внутр\w*|вн|inner|inside|internal|int)", rf"(?:{_SIZE}|d)")
        + "|bore|dвн|dв",
    ),
    "dn_mm": Names(
        rf"{_SIZE}(?: d| dn)?|d|dn|d ?(?:зовн|нар|н)|d[yу]|д[ун]?|od|size|умовний прохід|"
        rf"условный проход|"
        + _either_order(
            r"(?:умовн\w+|условн\w+|номінальн\w+|номинальн\w+|зовн\w*|наружн\w+|nominal|outer|outside)",
            _SIZE,
        ),
        r"діам|диам|\bdia|ø|\bdn\b|\bду\b|\bsize|калібр|średnic",
    ),
    "existing": Names(r"існуюч(?:а|ий|і)|існ|существующ(?:ая|ий|ие)|сущ", r"існу|существ|\bexist"),
    "material": Names(r"матеріал|материал|material|mat|мат|мат л", r"матер|\bmat(?:er|cat|l|\b)"),
}
_PLACE = {"elev_set": _HEIGHT, "id": _NODE_ID, "kind": Names(r"тип|вид|type|kind")}
_SOURCE = {
    "head_set": Names(
        r"(?:пєзометричн\w+|пьезометрическ\w+) (?:позначка|відмітка|отметка)|(?:рівень|уровень|"
        r"позначка|відмітка|отметка) вод[иы]|water level|total head|piezometric head",
        r"\bhead\b(?! pattern)",
    ),
    "supply_ls": Names(r"подача|supply"),
}
_SHIFTS = {
    f"{name}_{shift}": _workers(shop, shift)
    for name, shop in (("hot", _HOT), ("cold", _COLD))
    for shift in (1, 2, 3)
}
_WORKERS = rf"{_COUNT}(?:працівник\w*|робітник\w*|працююч\w+|рабочи\w+|работающ\w+|workers)"
_SHOWER = r"(?:душ\w*|користуються душем|showers?|shower users)(?: [ув]| in| from)?"
_AS_ASSIGNED = {
    "workers": Names(rf"(?:(?:усього|всього|всего|total) )?{_WORKERS}(?: (?:за|на) добу| a day)?"),
    **{f"shift_{shift}": _workers(rf"{_WORKERS}(?: [ув]| in)?", shift) for shift in (1, 2, 3)},
    "hot_share": Names(rf"(?:частка|доля|share)(?: {_WORKERS})?(?: [ув]| in| of)? {_HOT}|{_HOT}"),
    "shower_hot": Names(_either_order(_SHOWER, _HOT), "душ|shower"),
    "shower_cld": Names(_either_order(_SHOWER, _COLD)),
}
_PATH_DRAW = Names(rf"(?:шляхов\w+|попутн\w+|путев\w+|path) {_FLOW}")
_NEIGHBOURS = {
    "dn_mm": _LINKS["dn_mm"],
    "depth_m": Names(r"(?:глибина|глубина|depth)(?: закладання| заложения)?", "глиб|глуб|depth"),
}
_SURVEY = Names(_HEIGHT.sure + r"|[hн]|height|vysota|visota|otmetka|alt|ele|contour|горизонталь")

_STATUS = Names(r"стан|статус|состояние|state")

# By layer. Each header goes to the first column that it fits.
VOCABULARY: dict[str, dict[str, Names]] = {
    "pipes": _LINKS
    | {
        "sides": Names(
            rf"{_COUNT}(?:сторін|сторони|сторон|стороны)(?: забудови| застройки)?|built up sides"
        ),
        "parallel": Names(rf"{_COUNT}нит(?:ок|ки|ей)|parallel lines"),
        "roughness": Names(r"шорсткість|шероховатость"),
        "status": _STATUS,
        "first_ls": Names(rf"(?:початков\w+|попередн\w+|начальн\w+|first|initial) {_FLOW}"),
        "served_ha": _AREA._replace(likely=""),
        "kind": Names(r"тип|вид|type|kind"),
    },
    "sewer_pipes": _LINKS
    | {
        "area_ha": _AREA,
        "own_ls": Names(rf"(?:попутн\w+|шляхов\w+|путев\w+|own) {_FLOW}|q ?поп\w*"),
        "inv_up_m": Names(_either_order(_INVERT, _START), r"лот[ок]|\binv|^elev ?1$"),
        "inv_dn_m": Names(_either_order(_INVERT, _END), r"лот[ок]|\binv|^elev ?2$"),
        "kind": Names(r"тип|вид|type|kind"),
    },
    "nodes": _PLACE
    | _SOURCE
    | {
        "conc_ls": Names(
            _either_order(r"(?:зосередж\w+|сосредоточ\w+|concentrated)", _FLOW)
            + r"|q ?(?:зос|сос|конц)\w*"
        ),
        "demand_ls": Names(
            rf"(?:вузлов\w+ |узлов\w+ |node |nodal )?{_FLOW}|q ?(?:вуз|уз)\w*",
            r"витрат|расход|demand(?! pattern| categ)|\bq\b|відб[іо]р|отбор|спожив|потребл|consum|"
            r"\bflow",
        ),
        "storeys": _STOREYS,
        "residents": _PEOPLE._replace(likely=""),
        "req_set": Names(
            r"(?:потрібн\w+|необхідн\w+|требуем\w+|необходим\w+|required)(?: вільн\w+| свободн\w+|"
            r" free)? (?:напір|напор|head)",
            "напір|напор",
        ),
    },
    "sewer_nodes": _PLACE
    | {
        "conc_ls": Names(rf"(?:середн\w+|средн\w+|mean|average) {_FLOW}"),
        "peak_ls": Names(
            rf"(?:зосередж\w+|сосредоточ\w+|максимальн\w+|розрахунков\w+|расчетн\w+|peak|"
            rf"concentrated) {_FLOW}",
            r"витрат|расход|\bq\b|flow|demand|приплив|приток|сток",
        ),
    },
    "pipe_ends": {
        "upper_m": Names(_either_order(rf"(?:{_HEIGHT.sure})", rf"(?:на |в |at )?{_START}")),
        "lower_m": Names(_either_order(rf"(?:{_HEIGHT.sure})", rf"(?:на |в |at )?{_END}")),
        "peak_ls": Names(rf"(?:зосередж\w+|сосредоточ\w+|concentrated) {_FLOW}"),
    },
    "my_pipes": {
        **{name: _LINKS[name] for name in ("from_node", "to_node", "id")},
        "path_ls": _PATH_DRAW,
        "flow_ls": Names(rf"(?:розрахунков\w+ |расчетн\w+ )?{_FLOW}"),
        "loss_m": Names(r"(?:втрат[аи]|потер[яи])(?: напору| напора)?|(?:head )?loss|h"),
    },
    "my_nodes": {
        "id": _NODE_ID,
        "demand_ls": Names(rf"(?:вузлов\w+ |узлов\w+ |node |nodal )?{_FLOW}"),
        "free_m": Names(r"(?:вільн\w+|свободн\w+|free) (?:напір|напор|head)"),
        "head_m": Names(_SOURCE["head_set"].sure + "|head"),
    },
    "sources": _SOURCE
    | {"head_set": _SOURCE["head_set"]._replace(likely=r"\bhead\b(?! pattern)|напір|напор")},
    "quarters": {
        "id": Names(_named(r"(?:квартал\w*|кв|quarter|block)") + rf"|{_SERIAL}"),
        "area_ha": _AREA,
        "density": Names(
            r"(?:щільність|густота|плотность)(?: населення| населения)?|(?:population |"
            r"pop )?density",
            r"щільн|густ|плотн|\bdens",
            by_unit="people/ha",
        ),
        "people": _PEOPLE._replace(by_unit="people"),
        "norm_l": Names(
            r"(?:норма|питоме|удельное|norm)(?: водоспоживання| водовідведення| водопотребления|"
            r" водоотведения)?",
            r"норм|питом|удельн|\bnorm|lpcd|capita",
            by_unit="l/day",
        ),
        "storeys": _STOREYS,
        "district": Names(r"район(?: забудови| застройки)?"),
    },
    "buildings": {"people": _PEOPLE, "storeys": _STOREYS},
    "consumers": {
        "node": Names(_named(_NODE) + rf"|{_NODE} (?:підключ|приєдн|подключ|присоед)\w+"),
        "id": Names(
            r"назва|название|найменування|наименование|name|"
            + _named(
                r"(?:споживач\w*|потребител\w+|підприємств\w|предприяти\w|обєкт|объект|consumer)"
            )
        ),
        "fire_ls": Names(
            rf"(?:пожежн\w+|пожарн\w+|fire) {_FLOW}|(?:{_FLOW} )?(?:пожеж\w*|пожар\w*)",
            r"пожеж|пожар|fire",
        ),
        "day_m3": Names(rf"(?:добов\w+ |суточн\w+ |daily )?{_FLOW}(?: ?доб| ?сут)?", unit="m³/day"),
        "conc_ls": Names(
            rf"(?:(?:зосередж\w+|сосредоточ\w+|максимальн\w+|розрахунков\w+|расчетн\w+|"
            rf"peak) )?{_FLOW}|q ?[сc]",
            r"витрат|расход|\bq\b|flow|demand",
        ),
        **_SHIFTS,
        **_AS_ASSIGNED,
        "output": Names(
            r"(?:випуск|выпуск|обсяг|объем|кількість|количество) продукц\w+", has_any_unit=True
        ),
        "m3_unit": Names(
            r"(?:норма|витрата|расход|питома витрата)(?: вод[иы]|"
            r" водоспоживання)?(?: на)? (?:одиницю|единицу|од|ед) продукц\w+"
        ),
        "area_ha": _AREA._replace(likely=""),
    },
    "valves": {
        "id": Names(_named(r"(?:засувк[аи]|задвижк[аи]|valve)") + f"|{_NUMBER}"),
        "status": Names(_STATUS.sure + "|положення|положение|position"),
    },
    "hydrants": {
        "id": Names(_named(r"(?:г[іи]дрант[ау]?|пг|hydrant)") + f"|{_NUMBER}"),
        "elev_set": _HEIGHT,
    },
    "applicants": {
        "id": Names(_NUMBER),
        "people": _PEOPLE,
        "storeys": _STOREYS,
        "elev_set": _HEIGHT,
        "peak_ls": Names(
            rf"(?:(?:максимальн\w+|розрахунков\w+|расчетн\w+|peak) )?{_FLOW}(?: ls)?|conc ls",
            r"витрат|расход|\bq\b|flow|demand",
        ),
    },
    "streets": {
        "width_m": Names(r"ширина(?: вулиці| улицы)?|width"),
        "name": Names(r"(?:назва|название)(?: вулиці| улицы)?|вулиця|улица|street(?: name)?"),
        "surface": Names(r"покриття|покрытие"),
    },
    "water_pipes": _NEIGHBOURS,
    "utilities": _NEIGHBOURS,
    "contours": {"height_m": _SURVEY},
    "spot_heights": {"height_m": _SURVEY},
    "places": {
        "x": Names(r"(?:координата |coord )?[xх](?: coord\w*)?|easting|east|схід|восток|point x"),
        "y": Names(
            r"(?:координата |coord )?[yу](?: coord\w*)?|northing|north|північ|север|point y"
        ),
        "lon": Names(r"lon|long|lng|longitude|довгота|долгота"),
        "lat": Names(r"lat|latitude|широта"),
        "wkt": Names(r"wkt|wkt geom|geometry|geom"),
    },
    "catalogue": {
        "inner_mm": _LINKS["inner_mm"],
        "dn_mm": _LINKS["dn_mm"],
        "material": _LINKS["material"],
        "cost": Names(r"(?:ціна|цена|вартість|стоимость|price|cost)(?: за)?(?: 1)?(?: м| метр)?"),
    },
    "prices": {
        "item": Names(r"item|найменування|наименование|назва|позиція|позиция"),
        "dn_mm": _LINKS["dn_mm"],
        "material": _LINKS["material"],
        "price": Names(r"(?:ціна|цена|вартість|стоимость|(?:unit )?price|cost)(?: .*)?"),
        "unit": Names(r"units?|од(?:иниця)?(?: .*)?|ед(?:иница)?(?: .*)?"),
    },
    "pattern": {
        "hour": Names(r"(?:годин[аи]|часы?|hours?|time)(?: доби| суток| day)?|інтервал|интервал"),
        "percent": Names(
            rf"(?:{_FLOW} )?%.*|відсот\w+|процент\w*|percent\w*|{_FLOW}|частка|доля|share"
        ),
    },
    "pump": {
        "flow_ls": Names(rf"{_FLOW}|подача|продуктивність|производительность"),
        "head_m": Names(r"[hн]|напір|напор|head"),
        "efficiency": Names(r"η|ккд|кпд|к к д|к п д|eff|efficiency|eta"),
    },
}
SHEET_TITLES = {
    "pipes": r"pipe|link|труб|ділян|участ",
    "nodes": r"node|junction|manhole|вуз|уз[ел]|колод",
    "quarters": r"quarter|block|кварт",
    "consumers": r"consumer|factor|спожив|потреб|підпр|предпр|завод",
}
PLACES = tuple(VOCABULARY["places"])
