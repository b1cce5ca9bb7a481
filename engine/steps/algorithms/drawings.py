import textwrap
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Geometries
from ...base.journal import Journal, Severity, digest, info
from ...base.language import tr
from ...base.settings import Settings, setting
from ...columns import Clearances, MainFittings, SheetFrames, Utilities
from ...construction.details import details_of
from ...construction.fitted import NO_AIR_VALVE, fitted, located, report_trapped_air
from ...construction.levels import Levels, LevelSettings
from ...construction.neighbours import (
    CHAMBER_ON_A_LINE,
    THROUGH_A_BUILDING,
    check_buildings,
    check_chambers,
)
from ...construction.placing import NO_WASHOUT, own_fittings, place_fittings, report_missing
from ...construction.project import Mains, Project
from ...construction.routes import sewer_routes, water_routes, with_streets
from ...construction.specification import (
    Item,
    sewer_items,
    specification_of,
    standards_in,
    water_items,
)
from ...norms.in_force import norm
from ...plan.fittings import HYDRANT, VALVE, with_placed
from ...plan.lines import line_parts
from ...plan.topology import JoinSettings
from ...sewer.checks import MAIN_MEETS_SEWER
from ...sewer.clearances import (
    NEEDS_CASING,
    UNDER_TRACKS,
    UNKNOWN_DEPTH,
    ClearanceSettings,
    check_clearances,
    utilities_of,
)
from ...sewer.design import SewerDesign
from ...sewer.summary import rules_line
from ...water.cases.judgement import Judgement
from ...water.design import DesignRules
from ...water.summary.design import verdict_line
from .. import interface as io
from ..building import (
    NO_TERRAIN,
    UTILITIES,
    has_errors,
    homes_in,
    main_levels,
    report_left_out,
    sewer_beside,
    utilities_in,
)
from ..judging import EVERY_CASE, brief_for, judged
from ..layers import NOT_GIVEN
from ..memory import FITTINGS as STORED_FITTINGS
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step
from ..unused import NEEDS_INPUT, Unused

PIPES = replace(io.PIPES, help="Of a designed water network, or of a sewer alone.", optional=True)
FITTINGS = io.Layer(
    "FITTINGS",
    "Fittings",
    "From Place fittings, with any edits of yours. When empty, they are placed now.",
    "point",
    table=MainFittings,
)
STREETS = replace(
    io.STREETS, help="Drawn under the pipes. The profiles give their name and surface."
)
HOMES_HELP = "Drawn under the pipes. The hydrants must reach them."
BUILDINGS = replace(io.BUILDINGS, help=HOMES_HELP, advanced=True)
QUARTERS = replace(io.QUARTERS, help=HOMES_HELP, advanced=True)
TITLE = io.Input("TITLE", "Name of the project", "For the title blocks.", "text")
STANDARDS = io.Input(
    "STANDARDS",
    "Standards",
    "Such as 'plastic=DSTU EN 12201-2; valve=DSTU EN 1074-2', in place of the European ones.",
    "text",
    advanced=True,
)
OUTPUT = io.Document("OUTPUT", "Sheets", ("pdf",))
OUTPUT_DXF = io.Document("OUTPUT_DXF", "Plan for CAD", ("dxf",), by_default=False)
OUTPUT_XLSX = io.Document("OUTPUT_XLSX", "Priced specification", ("xlsx",), by_default=False)
OUTPUT_SHEETS = io.Sink(
    "OUTPUT_SHEETS", "Outlines of the plan's sheets", SheetFrames, "polygon", False
)

IN_METRES = info(
    "dxf_in_metres",
    "The plan is in degrees, so the DXF is written in metres from its middle. To have it in a "
    "survey grid, save the layers in that CRS first.",
)
ON_THE_SHEET = (
    NO_TERRAIN,
    NO_AIR_VALVE,
    NO_WASHOUT,
    CHAMBER_ON_A_LINE,
    THROUGH_A_BUILDING,
    MAIN_MEETS_SEWER,
    UNDER_TRACKS,
    NEEDS_CASING,
    UNKNOWN_DEPTH,
)
MOST_DOUBTS, LONGEST_DOUBT = 12, 400


@dataclass(frozen=True)
class SheetSettings(Settings):
    plan_scale: int | None = setting(
        None,
        "Scale of the plans",
        "2000 means 1:2000.",
        low=100,
        high=25_000,
        whole=True,
        advanced=False,
        unset_label="so that the labels have room",
    )


class MakeDrawings(Step):
    """Draws the sheets of a designed water network, a designed sewer, or both: plans with every
    pipe and node labelled, profiles of all the mains and collectors, the details of the nodes, the
    tables of chambers and manholes, and the specification.

    It writes them as one PDF of A2 sheets, the plan as a DXF in its own coordinates, and the
    specification as a priced workbook. A design that fails a check says so on every sheet.
    """

    key, title, group_key = "drawings", "Drawings and specification", "building"
    inputs = (
        *(PIPES, io.NODES, FITTINGS, *io.SEWERS_BESIDE, *io.TERRAIN),
        *(STREETS, BUILDINGS, QUARTERS, UTILITIES, TITLE, STANDARDS),
    )
    settings = (SheetSettings, LevelSettings, JoinSettings)
    sinks = (OUTPUT_SHEETS, io.OUTPUT_FINDINGS.on_request())
    documents = (OUTPUT, OUTPUT_DXF, OUTPUT_XLSX)
    values = (io.COST, io.PASSES)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        standards = standards_in(read.text(STANDARDS), journal)
        if read.is_given(PIPES) and not read.layers.has_column(PIPES, "inv_up_m"):
            levels, sewer, utilities = main_levels(read, journal)
            report_left_out(read, journal)
            mains, judgement = _mains_of(levels, read, journal)
            check_chambers(mains.fittings.table, sewer, utilities, journal)
        else:
            mains, judgement = None, None
            sewer, utilities = _sewer_alone(read, journal), utilities_in(read, journal)
        routes, items = [], list[Item]()
        if mains is not None:
            routes += water_routes(mains.levels, mains.fittings)
            items += water_items(mains.levels, mains.fittings, mains.details)
            check_buildings(mains.levels.samples.network.pipes, read.table(BUILDINGS), journal)
        if sewer is not None:
            routes += sewer_routes(sewer, mains.levels if mains else None, utilities)
            items += sewer_items(sewer, _crossings_of(sewer, utilities, read, journal))
            check_buildings(sewer.sewer.pipes, read.table(BUILDINGS), journal)
        passes, verdicts = _verdicts(judgement, sewer, journal)
        routes, backdrop = with_streets(routes, read.table(STREETS)), _backdrop(read)
        items = specification_of(items, standards, journal)
        project = Project(
            read.text(TITLE).strip(),
            *(mains, sewer, routes, items, backdrop, utilities),
            _remarks(read, mains, [*(f"{one}." for one in verdicts), *_doubts(journal)]),
            passes != 0,
        )
        cost = sum(one.amount * one.price for one in items)
        line = tr(
            "Specification: {count:# position|# positions}, which cost {cost:.0f}",
            count=len(items),
            cost=cost,
        )
        values = {io.COST.name: cost, io.PASSES.name: passes}
        return _documents(project, read, journal) | Outcome(
            values=values, summary=[line, *verdicts]
        )


def _sewer_alone(read: Reader, journal: Journal) -> SewerDesign:
    if read.is_given(PIPES):
        sewer = read.sewer_in(PIPES, io.NODES, True)
    elif (beside := sewer_beside(read, journal, True)) is not None:
        sewer = beside
    else:
        raise journal.failure(NOT_GIVEN, f"{PIPES.name} / {io.SEWERS_BESIDE[0].name}")
    Unused(read, journal).unless(False, "FROST_M PERMEABLE", NEEDS_INPUT, PIPES.name)
    return sewer


def _crossings_of(
    sewer: SewerDesign, utilities: Utilities | None, read: Reader, journal: Journal
) -> Clearances | None:
    if utilities is None:
        return None
    settings = ClearanceSettings(None, read.settings(LevelSettings).permeable)
    others = utilities_of(sewer, None, [utilities], settings, journal)
    return check_clearances(sewer, others, settings, journal)


def _verdicts(
    water: Judgement | None, sewer: SewerDesign | None, journal: Journal
) -> tuple[int | None, list[str]]:
    """Whether the whole passes, and a line for each check that does not pass in full."""
    lines, passes = list[str](), list[int | None]()
    if water is not None:
        doubtful = (one for one in water.verdicts if one.passes is False or one.is_partial)
        lines += map(verdict_line, doubtful)
        passes.append(water.passes)
    if sewer is not None:
        lines += [rules_line(sewer)] * (sewer.verdict != 1)
        passes.append(sewer.verdict)
    return 0 if has_errors(journal) or 0 in passes else None if None in passes else 1, lines


def _backdrop(read: Reader) -> Geometries:
    tables = read.table(STREETS), read.table(BUILDINGS), read.table(QUARTERS)
    shapes = np.concatenate([np.empty(0, object), *(one.geometry for one in tables if one)])
    is_area = shapely.get_dimensions(shapes) == 2
    return line_parts(np.where(is_area, shapely.boundary(shapes), shapes))[0]


def _mains_of(levels: Levels, read: Reader, journal: Journal) -> tuple[Mains, Judgement]:
    """The network is judged with the very fittings that are drawn."""
    samples, given, homes = levels.samples, read.table(FITTINGS), homes_in(read)
    if given is None:
        network, fittings = place_fittings(
            levels, homes, read.settings(DesignRules).checks, journal
        )
    else:
        fittings = fitted(levels, *located(samples, given, journal), journal)
        report_trapped_air(levels, fittings.table, journal)
        report_missing(levels, fittings, journal)
        table = fittings.table
        rows = ((table.kind == VALVE) | (table.kind == HYDRANT)) & ~np.isin(
            table.id, own_fittings(samples.network).id
        )
        network = with_placed(samples.network, table.take(rows), fittings.pipe[rows])
    read.memory.keep(STORED_FITTINGS, {})
    brief = replace(brief_for(read, network, EVERY_CASE), homes=homes)
    judgement = judged(read, network, brief, journal).judgement
    return Mains(levels, fittings, details_of(samples, fittings)), judgement


def _doubts(journal: Journal) -> list[str]:
    """The first error of each kind, and of each warning that bears on the building."""
    found = [
        one
        for one in journal.findings
        if one.problem.severity is Severity.ERROR or one.problem in ON_THE_SHEET
    ]
    return digest(found, per_code=1)[:MOST_DOUBTS]


def _remarks(read: Reader, mains: Mains | None, doubts: list[str]) -> list[str]:
    frame = read.layers.frame
    remarks = [textwrap.shorten(one, LONGEST_DOUBT, placeholder=" …") for one in doubts]
    remarks.append(tr("Coordinates: {crs}.", crs=frame.crs_name(frame.crs)))
    if mains is not None:
        frost_m = read.settings(LevelSettings).frost_m
        text = tr(
            "The frost depth is {frost_m:g} m. The underside of each main lies at least "
            "{depth_m:g} m deep, at a slope of {slope:g} ‰ or more. On a profile a positive slope "
            "falls to the right.",
            frost_m=frost_m,
            depth_m=frost_m + norm().below_frost_m,
            slope=1000 * norm().main_slope,
        )
        remarks += [
            text,
            tr("Each washout drains to a wet well or a ditch, which is not drawn or counted."),
        ]
    if not read.is_given(UTILITIES):
        remarks.append(tr("No existing utilities were given, so none is drawn or checked."))
    remarks += [
        tr("Confirm the places and depths of existing utilities on site before digging."),
        tr(
            "The bedding and the masses are the usual ones, to be confirmed by the soil survey and "
            "the makers. House services, thrust blocks and bolts are not in the specification."
        ),
    ]
    return remarks


def _documents(project: Project, read: Reader, journal: Journal) -> Outcome:
    """The imports are late because everything else works without matplotlib and jinja2."""
    frame = read.layers.frame

    @cache
    def plans() -> Any:
        from ...report.sheets.album import plans_of

        return plans_of(project, read.settings(SheetSettings).plan_scale, journal)

    def pdf(_: str) -> bytes:
        from ...report.sheets.album import album_of, as_pdf

        return as_pdf(album_of(project, plans(), frame, journal), journal)

    def dxf(_: str) -> bytes:
        from ...report.sheets.cad import as_cad_plan

        if frame.is_in_degrees:
            journal.add(IN_METRES)
        return as_cad_plan(project, plans(), frame)

    def workbook(_: str) -> bytes:
        from ...report.sheets.tables import specification_grid, well_grids
        from ...report.workbook import of_grids

        return of_grids([specification_grid(project, True), *well_grids(project, frame)], journal)

    def outlines() -> SheetFrames:
        tiles = plans().tiles
        shapes = np.array([one.outline for one in tiles], object)
        return SheetFrames(geometry=shapes, sheet=2 + np.arange(len(tiles))).updated(
            scale=tiles[0].scale, buildable=float(project.is_sound)
        )

    documents = {OUTPUT.name: pdf, OUTPUT_DXF.name: dxf, OUTPUT_XLSX.name: workbook}
    return Outcome({OUTPUT_SHEETS.name: outlines}, dict(documents))
