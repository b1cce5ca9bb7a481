"""What is still missing, the verdicts, and the buttons that put a case or a pipe on show."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit, QTextBrowser, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import PipeCard, Place
from ..processing_provider.workbench.remarks import Change
from . import tasks
from .bench import Bench
from .jobs import WATER
from .map_tools import MapTools
from .needs import Need, needs_of
from .summary import paragraphs, summary_html
from .town import is_empty
from .widgets import AMBER, GREY, button, column_in, empty, row, text_label

LEAST_MM = 10  # less is a size in metres or in inches


class ResultsPage(QWidget):
    def __init__(
        self,
        bench: Bench,
        tools: MapTools,
        meet: Callable[[Need], list[Any]],
        profile: Callable[[], None],
    ) -> None:
        """`meet` makes the buttons that would meet a need."""
        super().__init__()
        self._bench, self._tools, self._meet = bench, tools, meet
        self._place: Place | None = None
        self._card: PipeCard | None = None
        self.needs: list[Need] = []
        self.missing, self.text, self._html = QWidget(), QTextBrowser(), ""
        cases = {"peak": tr("Peak"), "night": tr("Night"), "fire": tr("Fire"), "burst": tr("Burst")}
        self.buttons = {
            key: button(title, partial(self._show_case, key)) for key, title in cases.items()
        }
        for one in self.buttons.values():
            one.setCheckable(True)
        cases_row = row(*self.buttons.values(), is_even=True)
        self.buttons["pipe"] = button(tr("Why this size?"), self._pick_pipe, "mActionIdentify.svg")
        self.buttons["profile"] = button(tr("Profile"), profile, "profile")
        self._looks = [cases_row, row(self.buttons["pipe"], self.buttons["profile"], is_even=True)]
        self.size, self.is_closed = QLineEdit(), QCheckBox(tr("Closed"))
        self.size.setPlaceholderText(tr("by the design"))
        self.size.editingFinished.connect(self._size_typed)
        self.is_closed.clicked.connect(
            lambda is_on: self._change(status="closed" if is_on else "open")
        )
        shut = button("", self.drop_card, "mActionRemove.svg", tr("Close"))
        self._editor = row(text_label(tr("Size, mm")), self.size, self.is_closed, shut)
        column = column_in(self)
        column_in(self.missing, 0)
        for widget in (self.missing, *self._looks, self._editor, self.text):
            column.addWidget(widget)
        self.is_closed.setVisible(bench.work.job is WATER)

    def _show_case(self, case: str) -> None:
        bench = self._bench
        self._tools.drop()
        bench.show_case(case)
        hints = {
            "fire": tr("Click a hydrant or a node to put the fire there."),
            "burst": tr("Click a pipe to burst it."),
        }
        if case in hints:
            self._tools.pick(partial(bench.show_case, case), hints[case])

    def _pick_pipe(self) -> None:
        def picked(place: Place) -> None:
            self._place = place
            self.size.clearFocus()
            self.show_state()

        self._tools.pick(picked, tr("Click a pipe to see why it has its size, and to change it."))

    def drop_card(self) -> None:
        self._place = None
        self._tools.drop()
        self.show_state()

    def _size_typed(self) -> None:
        if self.size.isModified():
            self.size.setModified(False)
            text = self.size.text().strip().replace(",", ".")
            if text and not (text.replace(".", "", 1).isdecimal() and float(text) >= LEAST_MM):
                self._bench.said.emit(
                    tr("“{text}” is not a size. Type a number of millimetres.", text=text)
                )
            elif text:
                self._change(dn_mm=float(text))
            else:
                self._change(dn_mm=None, inner_mm=None, locked=None)

    def _change(self, **cells: Any) -> None:
        if (card := self._card) is not None:
            title = tr("Change pipe {pipe}", pipe=card.name)
            tasks.change(self._bench, title, [Change("PIPES", card.feature_id, None, cells)])

    def show_state(self) -> None:
        bench, work = self._bench, self._bench.work
        has_answer = work.answer is not None
        self._show_needs([] if has_answer else needs_of(bench.town, work.job))
        self._looks[0].setVisible(has_answer and work.job is WATER)
        self._looks[1].setVisible(has_answer)
        for case in ("peak", "night", "fire", "burst"):
            self.buttons[case].setChecked(case == work.case)
        html = "<hr>".join(filter(None, [self._card_html(), self._main_html()]))
        if html != self._html:
            self._html = html
            self.text.setHtml(html)

    def _main_html(self) -> str:
        town, work = self._bench.town, self._bench.work
        if self.needs and work.report is None:
            return ""
        if work.report or not is_empty(town.design(work.job, "PIPES")) or work.refusal:
            return summary_html(work) if town.is_started(work.job) else ""
        if not is_empty(town.linked(work.job, "PIPES")):
            return paragraphs(
                [
                    tr(
                        "Check the choices under Layers, and press Design. To check your network "
                        "as it is, look under Tasks."
                    )
                ]
            )
        return paragraphs(
            [tr("Press Design to lay the pipes along the streets, or draw them yourself.")]
        )

    def _card_html(self) -> str:
        work = self._bench.work
        if self._place is None or work.answer is None:
            self._card = None
        elif work.is_fresh:
            self._card = work.answer.pipe_at(self._place)
        self._editor.setVisible((card := self._card) is not None)
        self._tools.highlight("pipe", [card.wkb] if card else [])
        if card is None:
            return ""
        self._editor.setEnabled(work.is_fresh or bool(work.cell_edits))
        if not work.is_fresh:
            return ""
        if not self.size.isModified():
            self.size.setText("" if card.dn_mm is None else f"{card.dn_mm:g}")
        self.is_closed.setChecked(card.is_closed)
        return paragraphs(card.lines, tr("Pipe {pipe}", pipe=card.name))

    def _show_needs(self, needs: list[Need]) -> None:
        self.missing.setVisible(bool(needs))
        if needs != self.needs:
            self.needs, column = needs, self.missing.layout()
            empty(column)
            column.addWidget(text_label(tr("Still missing:"), AMBER))
            for need in needs:
                column.addWidget(row(text_label(need.text), *self._meet(need)))
            column.addWidget(
                text_label(
                    tr("Or add your own layers to the project, and choose them under Layers."), GREY
                )
            )
