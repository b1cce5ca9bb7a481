"""Named variants beside the design: their costs and verdicts, and their differences on the map."""

from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Answer
from . import tasks
from .bench import Bench
from .stored import Variant
from .summary import verdict_word
from .widgets import GREY, SIGNS, button, column_in, row, text_label


class VariantsPage(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench, self.name, self.table = bench, QLineEdit(), QTableWidget()
        self._shown: Any = None
        self.name.setPlaceholderText(tr("A name for the design as it is now"))
        self.name.returnPressed.connect(self._keep)
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectColumns)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.itemSelectionChanged.connect(self._chosen)
        self.buttons = {
            "keep": button(tr("Keep"), self._keep),
            "compare": button(tr("Compare"), lambda: tasks.compare_variants(bench)),
            "open": button(
                tr("Make it the design"), lambda: tasks.open_variant(bench, self._variant[0])
            ),
            "drop": button(tr("Delete"), lambda: tasks.drop_variant(bench, self._variant[0])),
        }
        self._hint, column = text_label(colour=GREY), column_in(self)
        column.addWidget(row(self.name, self.buttons["keep"]))
        column.addWidget(self.table)
        column.addWidget(self._hint)
        column.addWidget(row(*list(self.buttons.values())[1:], is_even=True))

    @property
    def _variant(self) -> list[Variant]:
        """The chosen one, if any."""
        columns = {one.column() for one in self.table.selectedIndexes()}
        return [
            one for place, one in enumerate(self._bench.work.kept.variants, 1) if place in columns
        ]

    def _keep(self) -> None:
        names = {one.name for one in self._bench.work.kept.variants}
        wanted = self.name.text().strip() or tr("Variant {number}", number=len(names) + 1)
        free = (wanted + f" ({count})" * (count > 1) for count in range(1, len(names) + 2))
        if self.buttons["keep"].isEnabled():
            tasks.keep_variant(self._bench, next(one for one in free if one not in names))
            self.name.clear()

    def _chosen(self) -> None:
        work = self._bench.work
        work.results.clear(with_lasting=False)
        lines = [
            tr(
                "Each is worked out for the town as it is now. Choose one to see on the map how "
                "the design differs."
            )
        ]
        for variant in self._variant if work.compared else ():
            compared = work.compared[work.kept.variants.index(variant)]  # type: ignore[index]
            lines = compared.refusal or lines
            if compared.differences is not None:
                work.results.show(
                    {"DIFFERENCES": compared.differences}, {"DIFFERENCES": tr("Differences")}
                )
                count = len(compared.differences.features)
                lines = [tr("The design differs from it in {count:# pipe|# pipes}.", count=count)]
        for variant in self._variant or work.kept.variants:
            if names := tasks.differing(variant.settings, self._bench.stored.settings):
                text = tr("“{name}” has other settings: {names}.")
                lines = [*lines, text.format(name=variant.name, names=tasks.setting_titles(names))]
        self._hint.setText("\n".join(lines[:3]))
        self._enable()

    def _enable(self) -> None:
        work, is_free = self._bench.work, self._bench.asked is None
        self.buttons["keep"].setEnabled(is_free and work.answer is not None)
        self.buttons["compare"].setEnabled(is_free and bool(work.kept.variants))
        for key in ("open", "drop"):
            self.buttons[key].setEnabled(is_free and bool(self._variant))

    def show_state(self) -> None:
        work = self._bench.work
        variants = work.kept.variants
        answers = [work.whole_answer, *(one.answer for one in work.compared or ())]
        if (state := ([one.name for one in variants], answers)) != self._shown:
            self._shown = state
            self.table.clear()
            self.table.setColumnCount(len(variants) + 1)
            self.table.setHorizontalHeaderLabels([tr("The design"), *state[0]])
            self._fill([_cells(one) for one in answers])
            self._hint.setText(
                tr("Press Compare to work them out.")
                if variants and not work.compared
                else tr("Keep the design under a name, change it, and compare the two.")
            )
            if work.compared:
                self._chosen()
        self._enable()

    def _fill(self, columns: list[dict[str, Any]]) -> None:
        headings = list(dict.fromkeys(heading for cells in columns for heading in cells))
        self.table.setRowCount(max(len(headings), 1))
        self.table.setVerticalHeaderLabels(headings or [""])
        for place, cells in enumerate(columns):
            for heading, item in cells.items():
                self.table.setItem(headings.index(heading), place, item)
        self.table.resizeColumnsToContents()
        self.table.resizeRowsToContents()


def _cells(answer: Answer | None) -> dict[str, Any]:
    cells = {}
    for heading, value in answer.figures.items() if answer else ():
        cells[heading] = QTableWidgetItem(f"{value:,.0f}".replace(",", "\N{NO-BREAK SPACE}"))
        cells[heading].setTextAlignment(
            int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        )
    for verdict in answer.verdicts if answer else ():
        sign, colour = SIGNS[verdict.state]
        cells[verdict.case] = item = QTableWidgetItem(sign)
        item.setForeground(QColor(colour))
        item.setTextAlignment(int(Qt.AlignmentFlag.AlignCenter))
        item.setToolTip(f"<p>{escape(verdict_word(verdict.state))}; {escape(verdict.detail)}</p>")
    return cells
