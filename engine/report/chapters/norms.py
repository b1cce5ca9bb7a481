"""The chapter that says where each table and figure of the norm comes from."""

from collections.abc import Collection, Iterator

from ...base.language import tr, with_unit
from ...norms.figures import FIGURES, Topic
from ...norms.in_force import norm
from ...norms.norm import Part, Standing, topic_of
from ...norms.price_list import FIGURE_OF
from ...norms.tables import TABLES
from ..document import Block, Chapter, Field, Grid, Text

WATER_PRICES = {
    FIGURE_OF[item]
    for item in (
        "booster",
        "fire_pumps",
        "pump_kw",
        "house_booster",
        "house_valve",
        "tank",
        "tower",
    )
}


def source_of(part: Part) -> str:
    if part.standing is Standing.OURS:
        return part.standing.label
    if part.standing in (Standing.TEXTS, Standing.CUSTOMARY):  # the source says as much
        return part.shown_source
    return f"{part.shown_source} ({part.standing.label})"


def norms_chapter(topics: Collection[Topic], settings: Collection[str]) -> Chapter:
    """The figures named in `settings` are left to the table of settings."""
    parts = {
        name: part
        for name, part in norm().parts.items()
        if topic_of(name) in topics
        and name not in settings
        and not (Topic.SEWER in topics and name in WATER_PRICES)
    }
    if not parts:
        return Chapter(tr("Norms used"))
    labels = [
        with_unit(FIGURES[name].label, FIGURES[name].unit)
        if name in FIGURES
        else tr(TABLES[name].label)
        for name in parts
    ]
    fields = [
        Field(tr("Table or figure"), labels),
        Field(tr("Value"), [one.value if name in FIGURES else "" for name, one in parts.items()]),
        Field(tr("Comes from"), [*map(source_of, parts.values())]),
    ]
    own = frozenset(row for row, name in enumerate(parts) if name in norm().replaced)
    text = tr(
        "The texts are Dushkin 2025, Martynov 2014, Lysenko 2020 and a practicum on water supply "
        "and sewerage. A quoted value was seen at second hand. The norm's own text was not "
        "consulted. Values from your own norms are bold."
    )
    blocks: list[Block] = [Text(text), Grid(tr("Norms used"), fields, own)]
    return Chapter(tr("Norms used"), [*blocks, *_own_tables(parts)], is_appendix=True)


def _own_tables(names: Collection[str]) -> Iterator[Grid]:
    for name in (one for one in names if one in TABLES and one in norm().replaced):
        rows = norm().table(name).rows
        fields = [Field(column, [row[column] for row in rows]) for column in rows[0]]
        yield Grid(f"{tr(TABLES[name].label)}: {norm().parts[name].source}", fields)


def sources_on(is_sewer: bool) -> list[str]:
    """As DSTU 8302 lists them. The texts' full titles are left for the author."""
    norm_text = tr(
        "DBN V.2.5-74:2013. Water supply. External networks and structures. Basic provisions of "
        "design. Kyiv : Minrehion of Ukraine, 2013."
    )
    if is_sewer:
        norm_text = tr(
            "DBN V.2.5-75:2013. Sewerage. External networks and structures. Basic provisions of "
            "design. Kyiv : Minrehion of Ukraine, 2013."
        )
    form = tr(
        "DSTU 3008:2015. Information and documentation. Scientific and technical reports. "
        "Structure and rules of putting into official form. Kyiv : UkrNDNTs, 2016."
    )
    return [norm_text, form, tr("[Your course's textbook: author, title, city, year and pages.]")]
