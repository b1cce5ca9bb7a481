"""The steps that the user asks for in the dock, each run on the design as it stands."""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import shapely

from ...engine.base.journal import Journal
from ...engine.base.language import tr
from ...engine.base.staging import Staging, check_file_type
from ...engine.reading.features import Features
from ...engine.sewer.summary import rules_case
from ...engine.steps import interface as io
from ...engine.steps.following import FollowSewer, Taking, TakingSewers
from ...engine.water.cases.baseline import Case
from ..algorithm import MISSING_PACKAGE
from ..compat import make_field
from ..requirements import FOR_DOCUMENTS, advice, missing_packages
from ..styles.forms import DRAWN_AS
from .answers import FOLLOW, Answer
from .remarks import Remark, remarks_of
from .rows import Rows, Target
from .runs import NETWORK, STEPS, Given, Plan, Ran, run

GEOMETRY = {"PIPES": "line", "NODES": "point"}
DESIGN = {"water": "designwater", "sewers": "designsewer"}
TAKING = {"water": Taking, "sewers": TakingSewers}
TRACE = {"water": "tracemains", "sewers": "tracesewers"}
# These start from the design's layers, or from nothing. The rest need it worked out first.
FROM_THE_DRAWING = {*DESIGN.values(), *TRACE.values(), "checkwater", "importinp", "importswmm"}


@dataclass(frozen=True)
class Order:
    job: str
    step: str
    targets: Mapping[str, Target] = field(default_factory=dict)  # if it changes the design
    layers: tuple[str, ...] = ()  # its other outputs to show
    files: Mapping[str, Path] = field(default_factory=dict)  # by document
    sewers: tuple[Given, Answer | None] | None = None  # those beside the water, if there are any


@dataclass(frozen=True)
class Done:
    design: dict[str, Rows]
    layers: dict[str, tuple[str, Rows]]  # each with its title
    lines: list[str]
    remarks: list[Remark]
    layout_remarks: list[Remark] | None
    fails: bool  # whether what it checked does


def perform(order: Order, given: Given, answer: Answer | None, journal: Journal) -> Done:
    """`answer` is the design worked out, if that is at hand."""
    key, laid_out, lines = order.step, None, []
    if key == TRACE[order.job] or (key == DESIGN[order.job] and "PIPES" not in given.values):
        with journal.stage("", until=0.5):
            traced = run(STEPS[TRACE[order.job]](), _for_a_layout(given), NETWORK, journal)
        key, given, lines = DESIGN[order.job], given.with_values(traced.network), traced.lines
        laid_out = remarks_of(journal.findings, traced)
        journal.clear()
    step = FollowSewer() if key == "sewernote" else STEPS[key]()
    if key in STEPS and key not in FROM_THE_DRAWING:
        with journal.stage("", until=0.3 * (answer is None)):
            given = _worked_out(order.job, given, answer, journal)
    if io.SEWERS_BESIDE[0] in step.inputs:
        given = _for_building(order, given, journal)
    wanted = dict.fromkeys(order.layers, "") | (NETWORK if order.targets else {})
    wanted |= _file_types(order, step.documents, journal)
    with journal.stage("", until=1):
        ran = run(step, given, wanted, journal)
    first = ran
    if key == "pressurezones":
        ran = _with_todays_draws(ran, given, journal)
    with Staging(journal) as staging:
        for name, path in order.files.items():
            with staging.writing(name, path) as file:
                file.write_bytes(ran.made.documents[name])
        journal.advance(1)
        staging.move_in()
    sinks, tables = {one.name: one for one in step.sinks}, first.made.tables | ran.made.tables
    return Done(
        design_rows(ran, {role: tables[f"OUTPUT_{role}"] for role in order.targets}, order.targets),
        {
            name: (
                sinks[name].label,
                Rows.of(tables[name], first.content(tables[name], sinks[name].geometry)),
            )
            for name in order.layers
            if name in tables
        },
        _without_verdicts(lines + first.lines),
        remarks_of(journal.findings, ran),
        laid_out,
        0 in (first.made.values.get(name) for name in ("PASSES", "CONNECTS", "AGREES")),
    )


def _for_building(order: Order, given: Given, journal: Journal) -> Given:
    """With the streets as a backdrop, and the sewers that the mains must clear."""
    values = {"STREETS": given.values.get("LAYOUT_STREETS")}
    if order.sewers:
        sewers = _worked_out("sewers", *order.sewers, journal).values
        values |= {f"SEWER_{role}": sewers[role] for role in GEOMETRY}
    return given.with_values(values)


def _with_todays_draws(zoned: Ran, given: Given, journal: Journal) -> Ran:
    """Zoning keeps each node's draw, but the dock shares the demand afresh among the new pipes."""
    answer = FOLLOW["water"](given.with_values(zoned.network), journal.aside())
    if not zoned.made.values[io.PASSES.name] or all(one.state != "fail" for one in answer.verdicts):
        return zoned
    given = _worked_out("water", given, answer, journal)
    return run(STEPS["enlargepipes"](), given, NETWORK, journal.aside())


def _without_verdicts(lines: list[str]) -> list[str]:
    """The dock shows the live ones. Those that a step remembers may be many edits old."""
    broken = tr("Passed before this run, and now failing: {cases}", cases="")
    cases = (*(f"{one.label}: " for one in Case), f"{rules_case()}: ", broken)
    return [one for one in lines if not (one.startswith(cases) or one.endswith(":"))]


def design_rows(
    plan: Plan, tables: Mapping[str, Any], targets: Mapping[str, Target]
) -> dict[str, Rows]:
    return {
        role: targets[role].rows(table, plan.content(table, GEOMETRY[role]))
        for role, table in tables.items()
    }


def _for_a_layout(given: Given) -> Given:
    """It starts afresh, unless all the pipes are in the ground; then it extends them."""
    values = {**given.values, "STREETS": given.values.get("LAYOUT_STREETS")}
    if "PIPES" in values and not all(values["PIPES"].features(Journal()).cells["existing"]):
        values |= {"PIPES": None, "NODES": None}
    return replace(given, values=values)


def _worked_out(job: str, given: Given, answer: Answer | None, journal: Journal) -> Given:
    """With the network as a run would write it, which stores today's town and settings."""
    ran = cast(Ran, (answer or FOLLOW[job](given, journal.aside())).plan)
    return given.with_values(ran.network)


def _file_types(
    order: Order, documents: tuple[io.Document, ...], journal: Journal
) -> dict[str, str]:
    found = {}
    for one in (one for one in documents if one.name in order.files):
        path = order.files[one.name]
        found[one.name] = path.suffix[1:].lower()
        check_file_type(one.name, str(path), found[one.name], one.file_types, journal)
        if one.needs_charts and (missing := missing_packages(FOR_DOCUMENTS)):
            journal.add(MISSING_PACKAGE, one.name, advice=advice(missing))
    journal.check()
    return found


@dataclass(frozen=True)
class Taken:
    """The user's own features, each known by a checksum of its shape and of what is read of it."""

    sums: dict[str, list[str]]
    rows: dict[str, Rows]  # of those that were not known
    remarks: list[Remark]
    unstated: tuple[str, ...] = ()  # the pipes' columns that only the design can have filled


def take(
    job: str,
    given: Given,
    known: Mapping[str, list[str]],
    targets: Mapping[str, Target],
    journal: Journal,
) -> Taken:
    """`given` has the user's own layers as its PIPES and NODES."""
    if not given.values.keys() & GEOMETRY:
        return Taken({}, {}, [])
    step = TAKING[job]()
    ran, sums, rows = run(step, given, {}, journal), {}, {}
    for role, table in step.taken.items():
        source = ran.read.layers.features.get(type(table))
        sum_of = (
            {}
            if source is None
            else _checksums(source, ran.read.layers.sources.unread.get(table.layer_name, ()))
        )
        own = [sum_of.get(origin, "made") for origin in table.origin.tolist()]
        seen, sums[role] = set(known.get(role, ())), sorted(set(own))
        is_new = np.array([one not in seen for one in own], bool)
        content = ran.content(table := table.take(is_new), GEOMETRY[role])
        if content.fields.append(make_field(DRAWN_AS, "text")):
            content.columns.append([])
        content.columns[content.fields.indexOf(DRAWN_AS)] = [one for one in own if one not in seen]
        rows[role] = targets[role].rows(table, content)
    pipes = step.taken.get("PIPES")
    names = (one for one in ("existing", "parallel") if hasattr(pipes, one))
    unstated = tuple(one for one in names if np.isnan(getattr(pipes, one)).all())
    return Taken(sums, rows, remarks_of(journal.findings, ran), unstated)


def shape_key(checksum: Any) -> str:
    """The part that only the feature's shape decides."""
    return str(checksum)[:-8]


def _checksums(source: Features, unread: Collection[str]) -> dict[int, str]:
    """Copies of one feature are numbered, so that deleting one of them is a change."""
    found: dict[int, str] = {}
    copies: dict[int, int] = {}
    filled = {
        name: cells
        for name, cells in source.cells.items()
        if name not in unread and any(one is not None and one != "" for one in cells)
    }
    rows = zip(shapely.to_wkb(source.geometry), *filled.values(), strict=True)
    for feature_id, (wkb, *cells) in zip(source.ids.tolist(), rows, strict=True):
        # Saving turns a whole number into a real one, and a date's text holds no address.
        shown = [
            float(one) if isinstance(one, int) else getattr(one, "toString", lambda one=one: one)()
            for one in cells
        ]
        text = repr([pair for pair in zip(filled, shown, strict=True) if pair[1] is not None])
        key = zlib.crc32(wkb or b"") << 32 | zlib.crc32(text.encode())
        copies[key] = copies.get(key, 0) + 1
        found[feature_id] = f"{key + copies[key]:x}"
    return found
