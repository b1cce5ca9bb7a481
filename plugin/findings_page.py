"""The findings by kind, each kind with its count and, where there is one, its cure."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QFrame, QLabel, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.remarks import Remark
from . import tasks
from .bench import Bench
from .widgets import AMBER, GREY, RED, button, column_in, empty, row, scrolled, text_label

MARKS = {"error": ("✘", RED), "warning": ("▲", AMBER), "info": ("●", GREY)}
MOST_LISTED = 40  # of one kind


def count_line(remarks: list[Remark]) -> str:
    count = Counter(one.severity for one in remarks)
    return tr(
        "Findings: {errors:# error|# errors}, {warnings:# warning|# warnings}, "
        "{remarks:# remark|# remarks}",
        errors=count["error"],
        warnings=count["warning"],
        remarks=count["info"],
    )


class Card(QFrame):
    """Findings of one kind. The first is shown, and the others on request."""

    def __init__(self, bench: Bench, alike: list[Remark], go_to: Callable[[Any], None]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._bench, self.alike, self._go_to = bench, alike, go_to
        self._column, first = column_in(self), alike[0]
        sign, self._others = text_label(*MARKS[first.severity]), None
        sign.setFixedWidth(18)
        self._column.addWidget(row(sign, text_label(first.message)))
        self.show_button, self.more, self.cure = self._show_button(first), None, None
        buttons = [self.show_button] * (first.place is not None)
        if len(alike) > 1:
            self.more = button(tr("{count} of this kind", count=len(alike)), self._list_others)
            self.more.setCheckable(True)
            buttons.append(self.more)
        if remedies := [one.remedy for one in alike if one.remedy]:
            count = f" ({len(remedies)})" * (len(remedies) > 1 and not remedies[0].task)
            self.cure = button(
                remedies[0].title + count, partial(tasks.cure, bench, remedies), "mIconSuccess.svg"
            )
            buttons.append(self.cure)
        if buttons:
            self._column.addWidget(row(QLabel(), *buttons))

    def _show_button(self, remark: Remark) -> Any:
        return button(tr("Show"), partial(self._go_to, remark.place))

    def _list_others(self) -> None:
        if self._others is not None:
            self._others.setVisible(not self._others.isVisible())
            return
        self._others = others = QWidget()
        column = column_in(others, 0)
        for one in self.alike[:MOST_LISTED]:
            buttons = [self._show_button(one)] * (one.place is not None)
            if one.remedy and not one.remedy.task:
                act = partial(tasks.cure, self._bench, [one.remedy])
                buttons.append(button("", act, "mIconSuccess.svg", one.remedy.title))
            column.addWidget(row(text_label(one.message), *buttons))
        if (left := len(self.alike) - MOST_LISTED) > 0:
            column.addWidget(
                text_label(tr("The layer of findings has {count} more.", count=left), GREY)
            )
        self._column.addWidget(others)


class FindingsPage(QWidget):
    def __init__(self, bench: Bench, go_to: Callable[[Any], None]) -> None:
        super().__init__()
        self._bench, self._go_to, self._listed = bench, go_to, QWidget()
        self._column = column_in(self._listed, 0)
        self._shown: object = None
        self.cards: list[Card] = []
        self.count = text_label(colour=GREY)
        column = column_in(self)
        column.addWidget(self.count)
        column.addWidget(scrolled(self._listed))

    def show_state(self) -> None:
        """A cure is of the design as it was worked out, so none is offered while that is stale."""
        work = self._bench.work
        answer = work.whole_answer
        self._listed.setEnabled(answer is not None and self._bench.asked is None)
        if answer is None and not work.is_settled and self._bench.town.is_started(work.job):
            self.count.setText(tr("Out of date. Working it out again…"))
        elif answer is not self._shown or answer is None:
            self._shown, kinds = answer, dict[Any, list[Remark]]()
            for one in work.remarks:
                kinds.setdefault(
                    (one.severity, one.code, one.remedy and one.remedy.title), []
                ).append(one)
            empty(self._column)
            ranked = sorted(
                kinds.values(),
                key=lambda alike: (alike[0].severity != "error", alike[0].remedy is None),
            )
            self.cards = [Card(self._bench, alike, self._go_to) for alike in ranked]
            for card in self.cards:
                self._column.addWidget(card)
            self._column.addStretch()
            self.count.setText(
                count_line(work.remarks) if answer else tr("It cannot be worked out yet")
            )
