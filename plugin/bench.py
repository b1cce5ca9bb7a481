"""Keeps each network's results in step with the town's layers. It has no widgets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.core import QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import FOLLOW, QUICK_CELLS, Answer, Place, View
from ..processing_provider.workbench.commands import Taken, take
from ..processing_provider.workbench.lane import Job as Errand
from ..processing_provider.workbench.lane import Lane
from ..processing_provider.workbench.remarks import remark_rows
from .editing import apply_changes, carry_over, ends_left_behind, nodes_left_behind, replace_rows
from .history import History
from .jobs import JOBS, Job
from .legend import set_visible, show_only
from .needs import needs_of
from .results import ResultLayers
from .stored import NETWORK_ROLES, Stored
from .town import Town, is_empty
from .watching import MOST_NOTED, Edited, Watcher
from .work import Report, Work

PAUSE_MS = 120  # so that the edits of one action are answered together
AFTER_A_QUICK_ANSWER_MS = FADE_AFTER_MS = 400


@dataclass(frozen=True)
class Asked:
    """A task of the user's. After an edit it begins again, so that the edit is not lost."""

    work: Work
    title: str
    errand: Callable[[], Errand]
    then: Callable[[Any], None]


class Bench(QObject):
    changed, viewed, chosen = pyqtSignal(), pyqtSignal(), pyqtSignal()  # the last: what is stored
    said = pyqtSignal(str)

    def __init__(
        self, project: Any, stored: Stored, view_centre: Callable[[], Any] = QgsPointXY
    ) -> None:
        super().__init__()
        self.project, self.stored, self.town = project, stored, Town(project, stored, view_centre)
        self.slow, self.history = Lane(self), History()
        self._quick = {job: Lane(self) for job in JOBS}  # for the map
        self.works = {
            job: Work(job, stored.of(job.key), ResultLayers(project, job, stored.of(job.key)))
            for job in JOBS
        }
        self.asked: Asked | None = None
        self._at_work: Work | None = None
        self._watcher, self._is_open = Watcher(self._edited), True
        self._soon = QTimer(self, singleShot=True, timeout=self._advance)
        self._fading = QTimer(self, singleShot=True, interval=FADE_AFTER_MS, timeout=self._fade)

    def close(self) -> None:
        self._is_open = False
        self._watcher.watch(())
        for timer in (self._soon, self._fading):
            timer.stop()
        for lane in (self.slow, *self._quick.values()):
            lane.close()
        for work in self.works.values():
            work.results.release()
            work.answer = work.view = work.compared = None
        # The snapshots hold the DEM open, and GDAL must not be shut down before it is closed.
        self.town.forget_all()
        self.asked = None

    @property
    def work(self) -> Work:
        return next(
            (one for job, one in self.works.items() if job.key == self.stored.job),
            self.works[JOBS[0]],
        )

    @property
    def is_idle(self) -> bool:
        is_busy = any(one.is_busy for one in (self.slow, *self._quick.values()))
        return not (self.asked or is_busy or self._soon.isActive())

    def design_layers(self, job: Job) -> dict[str, Any]:
        return {role: self.town.design(job, role) for role in NETWORK_ROLES}

    @property
    def edited_layers(self) -> list[Any]:
        """Those of the network in hand and of the town."""
        job, town = self.work.job, self.town
        layers = [*self.design_layers(job).values(), *map(town.layer, job.layers)]
        return [one for one in layers if isinstance(one, QgsVectorLayer)]

    def guarded(self, act: Callable[[], None]) -> None:
        try:
            act()
        except OSError as cause:
            self.said.emit(tr("This cannot be written: {cause}", cause=str(cause)))

    def layer_going(self, layer_id: str) -> None:
        if layer_id in self.town.in_use():
            self.town.note_going(layer_id)

    def turn_to(self, job: Job) -> None:
        self.stored.job = job.key
        show_only(self.project, self.stored)
        if self.asked is None:
            self.slow.cancel()
        self._proceed()

    def choices_changed(self) -> None:
        """Of layers or settings, which both networks share."""
        town = self.town
        layers = [town.layer(role) for job in JOBS for role in job.layers]
        layers += [
            find(job, role)
            for job in JOBS
            for role in NETWORK_ROLES
            for find in (town.design, town.linked)
        ]
        self._watcher.watch(layers)
        for work in self.works.values():
            work.is_taken = False
            self._outdate(work)
        self._proceed()

    def _proceed(self, pause_ms: int = 0) -> None:
        self._soon.start(pause_ms)
        self.chosen.emit()
        self.changed.emit()

    def _outdate(self, work: Work) -> None:
        work.outdate()
        work.cell_edits = None
        work.results.clear(with_lasting=False)
        if work is self._at_work:
            self.slow.cancel()
        self._quick[work.job].cancel()
        self._fading.start()

    def _fade(self) -> None:
        for work in self.works.values():
            work.results.fade(not work.is_shown)

    def _edited(self, layer: Any, edit: Edited) -> None:
        self.town.forget(layer.id())
        is_ours, pause_ms = self.history.follow(layer), PAUSE_MS
        for job, work in self.works.items():
            role = next((one for one, own in work.kept.design.items() if own == layer.id()), None)
            is_linked = layer.id() in work.kept.linked.values()
            if not (role or is_linked or layer.id() in map(self.stored.layers.get, job.layers)):
                continue
            earlier, cells = work.cell_edits, [(role or "", *one) for one in edit.cells]
            self._outdate(work)
            work.is_taken &= not (is_linked or (role == "PIPES" and is_empty(layer)))
            if role and not is_ours:
                QTimer.singleShot(0, partial(self._keep_together, job, role, edit))
            is_quick = edit.is_only_cells and all((role, one[2]) in QUICK_CELLS for one in cells)
            if role and is_quick and earlier is not None:
                work.cell_edits, pause_ms = earlier + cells, AFTER_A_QUICK_ANSWER_MS
                self._show(work)
        self._soon.start(pause_ms)
        self.changed.emit()

    def _keep_together(self, job: Job, role: str, edit: Edited) -> None:
        """A node and its pipes' ends move together, and the two layers are saved together."""
        layers = self.design_layers(job)
        if None in layers.values() or not self._is_open:
            return
        own, other = layers[role], layers["NODES" if role == "PIPES" else "PIPES"]
        if edit.is_saved and other.isModified():
            other.commitChanges(False)
        elif (
            0 < len(edit.moved) <= MOST_NOTED and own.isEditable() and not own.undoStack().canRedo()
        ):
            find = nodes_left_behind if role == "PIPES" else ends_left_behind
            if changes := find(layers["PIPES"], layers["NODES"], edit.moved):
                with self.history.step(tr("Move a node"), [other], after=own):
                    apply_changes(layers, changes)

    def ask(self, asked: Asked) -> None:
        self.asked, asked.work.report = asked, None
        self.slow.cancel()
        self._proceed()

    def cancel(self) -> None:
        if self.asked is not None:
            self.asked = None
            self.slow.cancel()
            self._proceed()

    def _advance(self) -> None:
        """Starts whatever is next: the user's own layers first, then their task, then results."""
        works = [self.asked.work] if self.asked else [self.work, *self.works.values()]
        works = [
            one
            for one in works
            if self.asked or (self.town.is_started(one.job) and not one.is_settled)
        ]
        if self.slow.is_busy or not works:
            return
        self._at_work = work = works[0]
        if stops := [one.text for one in needs_of(self.town, work.job) if one.stops]:
            self._refused(work, stops if self.asked else [])
        elif not work.is_taken:
            self._take(work)
        elif asked := self.asked:
            self.slow.start(
                asked.errand(), partial(self._ended, asked), partial(self._refused, work)
            )
        elif is_empty(self.town.design(work.job, "PIPES")):
            self._refused(work, [])
        else:
            errand = partial(FOLLOW[work.job.key], self.town.given(work.job))
            answered = partial(self._answered, work)
            self.slow.start(errand, answered, partial(self._refused, work), answered)
        self.changed.emit()

    def _take(self, work: Work) -> None:
        job, town = work.job, self.town
        linked = {role: town.linked(job, role) for role in NETWORK_ROLES}
        known = (
            {}
            if is_empty(town.design(job, "PIPES")) and linked["PIPES"] is not None
            else dict(work.kept.taken)
        )
        known = {role: known.get(role, []) for role, one in linked.items() if one is not None}
        given, targets = town.given(job, town.snapshots(linked)), town.targets(job)

        def taken(found: Taken) -> None:
            gone = {role: set(own) - set(found.sums.get(role, ())) for role, own in known.items()}
            if any(gone.values()) or any(one.features for one in found.rows.values()):
                layers, title = self.design_layers(job), tr("Take in your own layers")
                before = dict(work.kept.taken)

                def switched(is_done: bool) -> None:
                    """The user's layer still counts, so whatever differs is taken again."""
                    work.kept.taken, work.is_taken = found.sums if is_done else before, False

                with self.history.step(title, [*layers.values()], switched):
                    if pipes := found.rows.get("PIPES"):
                        lost = gone.get("PIPES", ())
                        carry_over(layers["PIPES"], pipes, lost, found.unstated, work.departed)
                    for role, layer in layers.items():
                        replace_rows(layer, found.rows.get(role), gone.get(role, ()))
                self.history.mark_as_a_copy([one for one in linked.values() if one is not None])
            if not any(known.values()) and any(found.sums.values()):
                self._hide_taken(work)
            work.kept.taken, work.is_taken = found.sums, True
            work.kept.remarks["taken"] = [one.as_stored() for one in found.remarks]
            self._proceed()

        def refused(lines: list[str]) -> None:
            work.results.clear(with_lasting=True)
            work.answer = None
            self._refused(work, lines)

        self.slow.start(
            lambda journal, _: take(job.key, given, known, targets, journal), taken, refused
        )

    def _hide_taken(self, work: Work) -> None:
        kept = work.kept
        for layer_id in (*kept.linked.values(), *kept.earlier):
            set_visible(self.project, layer_id, False)
        kept.earlier = []
        if (own := self.town.linked(work.job, "PIPES")) is not None:
            names = {"own": own.name(), "design": self.town.design(work.job, "PIPES").name()}
            self.said.emit(
                tr(
                    "“{own}” is copied into “{design}”, which is the layer to edit. Your layer "
                    "stays as it is, and any edit of it still counts.",
                    **names,
                )
            )

    def _ended(self, asked: Asked, result: Any) -> None:
        self.asked = None
        try:
            asked.then(result)
        except OSError as cause:
            text = tr("This cannot be written: {cause}", cause=str(cause))
            asked.work.report = Report(asked.title, [text], is_refusal=True)
        self._proceed()

    def _refused(self, work: Work, lines: list[str]) -> None:
        unread = (one for one in work.kept_remarks("taken") if one.code == "unread_column")
        lines = [one.message for one in unread] * bool(lines) + lines
        if (asked := self.asked) is not None and asked.work is work:
            self.asked, work.report = None, Report(asked.title, lines, is_refusal=True)
        else:
            work.answer, work.view, work.refusal = None, None, lines
            work.is_fresh = work.is_settled = True
            work.results.clear(with_lasting=True)
            self.viewed.emit()
        self._proceed()

    def _answered(self, work: Work, answer: Answer) -> None:
        work.answer, work.refusal, work.is_fresh = answer, [], True
        if answer.is_whole:
            work.is_settled, work.cell_edits = True, []
            work.keep_remarks(answer)
            crs = self.town.design(work.job, "PIPES").crs()
            work.results.show({"FINDINGS": remark_rows(work.remarks, crs)})
        if answer.is_whole or not work.is_shown:
            self._show(work)
        self._proceed()

    def show_case(self, case: str, place: Place | None = None) -> None:
        """With no place, the worst fire or burst."""
        work = self.work
        work.case, work.place, work.is_shown = case, place, False
        self._fading.start()
        self._show(work)
        self.changed.emit()

    def _show(self, work: Work) -> None:
        """Puts the chosen case on the map, as far as it can be told by now."""
        answer, case, place = work.answer, work.case, work.place
        edits = None if work.is_fresh else work.cell_edits
        if answer is None or not (work.is_fresh or edits):
            return

        def errand(journal: Any, _: Any) -> View | None:
            now = answer.edited(edits) if edits else answer
            return None if now is None else now.view(case, place, journal)

        def shown(view: View | None) -> None:
            if view is not None:
                work.view, work.is_shown = view, True
                work.results.show(view.rows)
                work.results.fade(False)
                self.viewed.emit()
            self.chosen.emit()
            self.changed.emit()

        def refused(lines: list[str]) -> None:
            if case != "peak":
                work.report = Report(tr("The case"), lines, is_refusal=True)
                self.show_case("peak")

        self._quick[work.job].start(errand, shown, refused)
