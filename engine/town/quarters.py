"""The step that finds the quarters, with their areas and people."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Geometries, or_else
from ..base.journal import Journal, fatal, info, warning
from ..base.settings import Settings, setting
from ..base.units import M2_PER_HA
from ..columns import Quarters, Streets
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..plan.lines import line_parts
from ..plan.numbering import distinct_ids, reading_order, with_free_numbers
from ..plan.polygons import valid_polygons

HAIRLINE_M = 0.001  # streets of no width still have to close their blocks
NOTABLE_OVERLAP = 0.01  # of the smaller quarter

NO_QUARTERS = fatal(
    "no_quarters", "There are no quarters. Give a polygon layer with features, or street lines."
)
NO_BLOCKS = fatal(
    "no_blocks",
    "The streets enclose no block. Close the gaps between them, check their width, or draw the "
    "quarters as polygons.",
)
NO_AREA = fatal("no_area", "Quarter {feature} has no area. Redraw it as a polygon, or delete it.")
NOT_LISTED = fatal(
    "no_area", "Quarter {feature} has no outline, no area and no people. Fill area_ha or people."
)
NOT_DRAWN = fatal(
    "quarters_not_drawn",
    "The quarters are a table with no outlines, and this needs to know where they lie. Draw them; "
    "or allocate water by length, and give each sewer the area_ha that drains to it.",
)
REPAIRED = warning(
    "repaired_quarter",
    "The outline of quarter {feature} is invalid and was repaired, giving {area_ha:.2f} ha. Check "
    "its shape.",
)
OVERLAP = warning(
    "quarters_overlap",
    "Quarters {feature} and {other} overlap by {area_ha:.3f} ha, which counts in both. Trim one.",
)
SMALL_BLOCK = info("small_block", "A block of {area_ha:.3f} ha is too small to be a quarter.")
STREETS_UNUSED = info("streets_unused", "Quarters are given, so the streets are not used.")


@dataclass(frozen=True)
class StoreySettings(Settings):
    storeys: int | None = norm_setting(
        Figures.storeys,
        "For quarters and nodes that have no storeys of their own.",
        advanced=False,
        fills="storeys",
    )


@dataclass(frozen=True)
class QuarterSettings(StoreySettings):
    density_per_ha: float | None = norm_setting(
        Figures.density,
        "For quarters that have neither density nor people of their own.",
        name="DENSITY",
        advanced=False,
        fills="density",
    )
    norm_l: float | None = norm_setting(
        Figures.norm,
        "A resident's mean daily demand: 125-160 without baths, 160-230 with local heaters, "
        "230-350 with central hot water, 30-50 at standpipes.",
        name="NORM",
        advanced=False,
        fills="norm_l",
    )


@dataclass(frozen=True)
class BlockSettings(Settings):
    street_width_m: float = setting(
        20.0, "Street width", "For streets that have no width_m of their own.", unit="m", high=500
    )
    min_block_ha: float = setting(
        0.05, "Least block", "Smaller blocks between streets are not quarters.", unit="ha"
    )


def quarters_from_plan(
    quarters: Quarters | None,
    streets: Streets | None,
    settings: QuarterSettings,
    blocks: BlockSettings,
    journal: Journal,
) -> Quarters:
    """Measures and numbers the quarters, or the blocks between the streets (Dushkin 2025).

    people   = area × density
    mean day = people × norm / 1000
    """
    if quarters is None and streets is not None:
        quarters = Quarters(geometry=_blocks(streets, blocks, journal))
    elif streets is not None:
        journal.add(STREETS_UNUSED)
    if quarters is None or not len(quarters):
        raise journal.failure(NO_QUARTERS)
    journal.advance(0.4)
    if quarters.are_drawn:
        quarters = _repaired(quarters, journal)
        quarters = quarters.take(reading_order(quarters.geometry, quarters.id.astype(str)))
    else:
        quarters = _listed(quarters, settings, journal)
    ids = distinct_ids(quarters, quarters.id, journal)
    quarters = quarters.updated(id=ids).overwritten("id", ids == "", with_free_numbers(ids))
    if quarters.are_drawn:
        _report_overlaps(quarters, journal)

    area_ha, counted = quarters.area_ha, quarters.is_own("people")
    quarters = quarters.without_derived("density")
    quarters = quarters.assumed("density", settings.density_per_ha, norm().density)
    from_count = counted & ~quarters.is_own("density")
    quarters = quarters.overwritten("density", from_count, quarters.people / area_ha)
    quarters = quarters.derived("people", area_ha * quarters.density)
    quarters = quarters.assumed("norm_l", settings.norm_l, norm().norm)
    quarters = quarters.assumed("storeys", settings.storeys, norm().storeys)
    return quarters.updated(day_m3=quarters.people * quarters.norm_l / 1000)


def _listed(quarters: Quarters, settings: QuarterSettings, journal: Journal) -> Quarters:
    """Quarters that are only a table. One with people and no area gets it from the density."""
    quarters.report(journal, NOT_LISTED, np.isnan(quarters.area_ha) & ~(quarters.own("people") > 0))
    journal.check()
    density = np.where(
        quarters.density > 0, quarters.density, settings.density_per_ha or norm().density
    )
    return quarters.updated(area_ha=or_else(quarters.area_ha, quarters.people / density))


def require_drawn(quarters: Quarters, journal: Journal) -> None:
    if not quarters.are_drawn:
        raise journal.failure(NOT_DRAWN)


def _blocks(streets: Streets, settings: BlockSettings, journal: Journal) -> Geometries:
    """The blocks that the streets enclose, less the streets' own width."""
    lines, row = line_parts(streets.geometry)
    half_width_m = np.maximum(
        or_else(streets.width_m[row], settings.street_width_m) / 2, HAIRLINE_M
    )
    paved = shapely.union_all(shapely.buffer(shapely.normalize(lines), half_width_m))
    journal.advance(0.2)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_rings(shapely.get_parts(paved))))
    shapely.prepare(paved)
    blocks = faces[~shapely.contains(paved, shapely.point_on_surface(faces))]
    area_ha = shapely.area(blocks) / M2_PER_HA
    small = area_ha < settings.min_block_ha
    for block, size_ha in zip(blocks[small], area_ha[small], strict=True):
        journal.add(SMALL_BLOCK, place=block, area_ha=size_ha)
    if small.all():
        raise journal.failure(NO_BLOCKS)
    return shapely.normalize(blocks[~small])


def _repaired(quarters: Quarters, journal: Journal) -> Quarters:
    geometry = valid_polygons(quarters.geometry)
    quarters.report(journal, NO_AREA, shapely.is_missing(geometry))
    journal.check()
    area_ha = shapely.area(geometry) / M2_PER_HA
    result = quarters.updated(geometry=geometry, area_ha=area_ha)
    result.report(journal, REPAIRED, ~shapely.is_valid(quarters.geometry), area_ha=area_ha)
    return result


def _report_overlaps(quarters: Quarters, journal: Journal) -> None:
    geometry = quarters.geometry
    pairs = shapely.STRtree(geometry).query(geometry, predicate="intersects")
    one, other = pairs[:, pairs[0] < pairs[1]]
    shared = shapely.intersection(geometry[one], geometry[other])
    area_ha = shapely.area(shared) / M2_PER_HA
    smaller_ha = np.minimum(quarters.area_ha[one], quarters.area_ha[other])
    for pair in np.flatnonzero(area_ha > NOTABLE_OVERLAP * smaller_ha):
        details = {"other": quarters.id[other[pair]], "area_ha": area_ha[pair]}
        journal.add(OVERLAP, quarters.id[one[pair]], shared[pair], **details)
