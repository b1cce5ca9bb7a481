"""What the user asks of the bench: a step, a cure, or something to do with a variant."""

from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import FOLLOW
from ..processing_provider.workbench.commands import Done, Order, perform
from ..processing_provider.workbench.lane import Job as Errand
from ..processing_provider.workbench.offers import offers_for
from ..processing_provider.workbench.remarks import Change, Remedy
from ..processing_provider.workbench.rows import Rows
from ..processing_provider.workbench.snapshots import snapshot_of
from ..processing_provider.workbench.variants import Compared, compare, drawn_rows, write_variant
from .bench import Asked, Bench
from .editing import apply_changes, nodes_left_behind, replace_rows
from .files import free_file, town_folder
from .jobs import JOBS, SEWERS, WATER, Task
from .legend import show_only
from .stored import Variant
from .town import is_empty
from .work import Report, Work

MOST_SAID = 6  # of a task's own warnings


def start(bench: Bench, crs: Any = None) -> None:
    """Gives the network in hand its layers, if it has none. Raises OSError."""
    job = bench.work.job
    if not bench.town.is_started(job):
        bench.town.start(job, crs)
        show_only(bench.project, bench.stored)
        bench.choices_changed()


def run(
    bench: Bench,
    task: Task,
    values: Mapping[str, Any] | None = None,
    file: Path | None = None,
    then: Callable[[], None] = lambda: None,
) -> None:
    """`values` are those of its own parameters, and `file` is where its document goes."""
    start(bench, (values or {}).get("CRS"))
    work, town, title = bench.work, bench.town, tr(task.title)
    is_a_rerun = work.is_as_designed

    def errand() -> Errand:
        job, answer = work.job, work.whole_answer
        files = {task.writes or task.opens: file} if file else {}
        targets, sewers = town.targets(job) if task.changes else {}, None
        if job is WATER and not is_empty(town.design(SEWERS, "PIPES")):
            sewers = town.given(SEWERS), bench.works[SEWERS].whole_answer
        order = Order(job.key, task.step, targets, task.shows, files, sewers)
        beside = town.snapshots({"WATER_PIPES": town.design(WATER, "PIPES")})
        beside["TITLE"] = bench.project.title()
        given = town.given(job).with_values({**beside, **(values or {})})
        return lambda journal, _: perform(order, given, answer, journal)

    def ended(done: Done) -> None:
        if task.changes:
            _write(bench, work, title, done.design)
            earlier = [*work.kept_remarks("design"), *work.unsorted.get("design", ())] * is_a_rerun
            work.unsorted["design"], work.is_as_designed = [*done.remarks, *earlier], True
            if done.layout_remarks is not None or task.reads:
                work.unsorted["layout"] = done.layout_remarks or []
        titles = {name: tr(label) for name, (label, _) in done.layers.items()}
        work.results.show({name: rows for name, (_, rows) in done.layers.items()}, titles)
        known = {one.message for one in work.remarks}
        warnings = [
            one.message
            for one in done.remarks
            if one.severity != "info" and one.message not in known
        ]
        said = [] if task.changes else warnings[:MOST_SAID]
        work.report = Report(
            title,
            [*done.lines, *said, *[str(file)] * bool(task.writes)],
            is_of_the_design=task.changes,
            fails=done.fails,
            is_a_paper=bool(file and not task.reads),
        )
        then()

    bench.ask(Asked(work, title, errand, ended))


def _write(
    bench: Bench,
    work: Work,
    title: str,
    rows: Mapping[str, Rows],
    settings: dict[str, Any] | None = None,
) -> None:
    """The whole design, as one step. Undoing it brings back its findings and settings too."""
    layers, stored = bench.design_layers(work.job), bench.stored
    other, before = [deepcopy(work.kept.remarks)], dict(stored.settings)
    changed = [] if settings is None else differing(before, settings)
    crs_before = [one.crs() for one in layers.values()]
    crs_after: list[Any] = []  # an import may leave them with none

    def switched(is_done: bool) -> None:
        work.unsorted, (work.kept.remarks, other[0]) = {}, (other[0], work.kept.remarks)
        for layer, old, new in zip(layers.values(), crs_before, crs_after, strict=True):
            if old != new:
                layer.setCrs(new if is_done else old)
        if changed:  # and no others, which the user may have set since
            wanted = (settings or {}) if is_done else before
            kept = {name: one for name, one in stored.settings.items() if name not in changed}
            stored.settings = kept | {name: wanted[name] for name in changed if name in wanted}
            bench.choices_changed()

    with bench.history.step(title, [*layers.values()], switched):
        for role, layer in layers.items():
            replace_rows(layer, rows.get(role))
    crs_after += [one.crs() for one in layers.values()]
    if settings is not None:
        stored.settings, work.kept.remarks = dict(settings), {}
        bench.choices_changed()
    if changed:
        text = tr("Both networks now have its settings: {names}.", names=setting_titles(changed))
        bench.said.emit(text)


def differing(settings: Mapping[str, Any], others: Mapping[str, Any]) -> list[str]:
    return sorted(one for one in {*settings, *others} if settings.get(one) != others.get(one))


def setting_titles(names: Collection[str]) -> str:
    offers = offers_for([one.step for job in JOBS for one in job.every_task])
    titles = {one.name: one.title for one in offers}
    return "; ".join(titles.get(one, one) for one in names)


def cure(bench: Bench, remedies: Collection[Remedy]) -> None:
    """Of one kind, from the answer in hand."""
    first = next(iter(remedies))
    if first.task:
        run(bench, bench.work.job.task(first.task))
        return
    changes = {
        (
            one.role,
            one.feature_id,
            one.geometry and one.feature_id is None and one.geometry.asWkt(),
        ): one
        for remedy in remedies
        for one in remedy.changes
    }
    change(bench, first.title, changes.values())


def change(bench: Bench, title: str, changes: Collection[Change]) -> None:
    layers = bench.design_layers(bench.work.job)
    is_moved = any(one.feature_id is not None and one.geometry is not None for one in changes)
    roles = {one.role for one in changes} | ({"NODES"} if is_moved else set())
    with bench.history.step(title, [layers[role] for role in sorted(roles)]):
        apply_changes(layers, changes)
        moved = [
            one.feature_id
            for one in changes
            if one.feature_id is not None and one.geometry is not None
        ]
        apply_changes(layers, nodes_left_behind(layers["PIPES"], layers["NODES"], moved))


def _files_of(bench: Bench, stem: str) -> dict[str, Path]:
    folder = town_folder(bench.project)
    return {"PIPES": folder / f"{stem}.gpkg", "NODES": folder / f"{stem}-nodes.gpkg"}


def _given_of(bench: Bench, work: Work, variant: Variant) -> Any:
    options, network = QgsVectorLayer.LayerOptions(False), {}
    options.skipCrsValidation = True
    for role, path in _files_of(bench, variant.stem).items():
        layer = QgsVectorLayer(str(path), variant.name, "ogr", options)
        if layer.isValid() and layer.featureCount():
            network[role] = snapshot_of(layer)
    return bench.town.given(work.job, network, variant.settings)


def keep_variant(bench: Bench, name: str) -> None:
    work, town = bench.work, bench.town
    stem = free_file(town_folder(bench.project), f"variant-{work.job.key}").stem

    def errand() -> Errand:
        given, targets, paths = town.given(work.job), town.targets(work.job), _files_of(bench, stem)
        return lambda journal, _: write_variant(
            drawn_rows(work.job.key, given, targets, journal), paths, journal
        )

    def ended(_: None) -> None:
        others = [one for one in work.kept.variants if one.name != name]
        work.kept.variants = [*others, Variant(name, stem, dict(bench.stored.settings))]
        compare_variants(bench)

    bench.ask(Asked(work, tr("Keep as a variant"), errand, ended))


def open_variant(bench: Bench, variant: Variant) -> None:
    work, title = bench.work, tr("Open “{name}”", name=variant.name)

    def errand() -> Errand:
        given, targets = _given_of(bench, work, variant), bench.town.targets(work.job)
        return lambda journal, _: drawn_rows(work.job.key, given, targets, journal)

    bench.ask(
        Asked(work, title, errand, lambda rows: _write(bench, work, title, rows, variant.settings))
    )


def drop_variant(bench: Bench, variant: Variant) -> None:
    """Its files stay, since the project as last saved still lists it."""
    work, place = bench.work, bench.work.kept.variants.index(variant)
    del work.kept.variants[place]
    if work.compared:
        del work.compared[place]
    work.results.clear(with_lasting=False)
    bench.chosen.emit()
    bench.changed.emit()


def compare_variants(bench: Bench) -> None:
    work = bench.work

    def errand() -> Errand:
        key, answer, own = work.job.key, work.whole_answer, bench.town.given(work.job)
        variants = [_given_of(bench, work, one) for one in work.kept.variants]
        return lambda journal, _: compare(
            key, answer or FOLLOW[key](own, journal.aside()), variants, journal
        )

    def ended(compared: list[Compared]) -> None:
        work.compared = compared

    bench.ask(Asked(work, tr("Compare"), errand, ended))
