"""The town's settings by heading, each showing the value that is in force."""

from collections.abc import Collection
from functools import partial
from html import escape
from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsFileWidget, QgsFilterLineEdit
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.offers import Offer, described, offers_for
from .bench import Bench
from .jobs import Task, presets, setting_key
from .widgets import RED, column_in, drop_down, row, scrolled, text_label

FIELD_WIDTH = 150


class Field(QWidget):
    """Left empty, it shows in grey what holds instead. One that the user has set is in bold."""

    def __init__(self, bench: Bench, offer: Offer) -> None:
        super().__init__()
        self._bench, self.offer, self._key = bench, offer, setting_key(bench.work.job, offer.name)
        self._label, self.fault = text_label(offer.title), text_label(colour=RED)
        self.is_fault_seen = True
        self.input: Any
        if offer.kind == "choice":
            self.input = drop_down(QComboBox())
            for title, value in (("", None), *offer.options):
                self.input.addItem(title, value)
            self.input.view().setMinimumWidth(2 * FIELD_WIDTH)
            self.input.activated.connect(lambda _: self._set(self.input.currentData()))
        elif offer.kind == "file":
            self.input = QgsFileWidget()
            self.input.setFilter(offer.file_filter)
            self.input.fileChanged.connect(lambda path: self._set(path or None))
        else:
            self.input = QLineEdit()
            self.input.editingFinished.connect(self._typed)
            self.input.textEdited.connect(lambda _: self.fault.hide())
        self.input.setFixedWidth(FIELD_WIDTH)
        column = column_in(self, 0)
        column.addWidget(row(self._label, self.input))
        column.addWidget(self.fault)
        self.fault.hide()
        self.show_value()

    def _typed(self) -> None:
        text = self.input.text().strip()
        try:
            value = (
                self.offer.parsed(text) if text and self.offer.kind == "number" else text or None
            )
        except ValueError as cause:
            self.fault.setText(tr("{cause} “{text}” is not used.", cause=str(cause), text=text))
            self.fault.show()
            self.is_fault_seen = False
            self._bench.said.emit(self.fault.text())
            self.show_value(is_forced=True)
        else:
            self._set(value)

    def _set(self, value: Any) -> None:
        settings = self._bench.stored.settings
        if value != settings.get(self._key):
            self.fault.hide()
            settings[self._key] = value
            if value is None:
                del settings[self._key]
            self._bench.choices_changed()

    def show_value(self, is_forced: bool = False) -> None:
        stored, offer = self._bench.stored, self.offer
        value, unset = (
            stored.settings.get(self._key),
            offer.unset(self._bench.work.answer, stored.used),
        )
        if offer.name in (own := presets(stored.settings)):
            unset = tr("yes") if own[offer.name] else tr("no")
        self._label.setStyleSheet("font-weight: bold" * (value is not None))
        self.setToolTip(f"<p>{escape(offer.help)}</p><p>{offer.name}: {escape(unset)}</p>")
        if offer.kind == "choice":
            self.input.setItemText(0, f"({unset})")
            self.input.setCurrentIndex(0 if value is None else self.input.findData(int(value)))
        elif offer.kind == "file":
            self.input.blockSignals(True)
            self.input.setFilePath(value or "")
            self.input.blockSignals(False)
        else:
            self.input.setPlaceholderText(unset)
            if is_forced or not self.input.hasFocus():
                is_number = offer.kind == "number" and value is not None
                self.input.setText(offer.shown(value) if is_number else value or "")

    def matches(self, words: Collection[str]) -> bool:
        offer = self.offer
        text = " ".join([offer.title, offer.help, offer.name, offer.heading]).casefold()
        return all(word in text for word in words)


class SettingsPage(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.search, page = QgsFilterLineEdit(), QWidget()
        self.search.setPlaceholderText(tr("Search the settings"))
        self.search.setShowSearchIcon(True)
        self.search.textChanged.connect(self._filter)
        self.fields: dict[str, Field] = {}
        self._boxes: dict[str, Any] = {}
        listed, column = column_in(page, 0), column_in(self)
        for offer in offers_for([one.step for one in bench.work.job.every_task]):
            if offer.heading not in self._boxes:
                self._boxes[offer.heading] = box = QgsCollapsibleGroupBoxBasic(offer.heading)
                box.setScrollOnExpand(False)
                column_in(box).addWidget(body := QWidget())
                column_in(body, 0)
                listed.addWidget(box)
            self.fields[offer.name] = Field(bench, offer)
            body.layout().addWidget(self.fields[offer.name])
        listed.addStretch()
        column.addWidget(self.search)
        column.addWidget(scrolled(page))
        self._bench = bench
        self._filter("")

    def show_state(self) -> None:
        own = self._bench.stored.settings
        for field in self.fields.values():
            field.show_value()
        for heading, box in self._boxes.items():
            count = sum(
                name in own for name, one in self.fields.items() if one.offer.heading == heading
            )
            box.setTitle(
                tr("{heading} ({count} set)", heading=heading, count=count) if count else heading
            )

    def _filter(self, text: str) -> None:
        words = text.casefold().split()
        found = {one.offer.heading for one in self.fields.values() if one.matches(words)}
        for field in self.fields.values():
            field.setVisible(field.matches(words))
        for place, (heading, box) in enumerate(self._boxes.items()):
            box.setVisible(heading in found)
            box.setCollapsed(bool(place) and not words)


def ask_settings(bench: Bench, task: Task, parent: Any) -> bool:
    """Says what the task does, and offers the settings that it turns on. Tells whether to go on."""
    dialog, kinds = QDialog(parent), QDialogButtonBox.StandardButton
    dialog.setWindowTitle(tr(task.title))
    dialog.setMinimumWidth(440)
    column, buttons = column_in(dialog, 10), QDialogButtonBox(kinds.Ok | kinds.Cancel)
    column.addWidget(text_label(described(task.step)[1]))
    for offer in (one for one in offers_for([task.step]) if one.name in task.asks):
        column.addWidget(Field(bench, offer))
    column.addWidget(buttons)
    buttons.accepted.connect(partial(_accept, dialog))
    buttons.rejected.connect(dialog.reject)
    is_accepted = bool(dialog.exec())
    dialog.deleteLater()
    return is_accepted


def _accept(dialog: Any) -> None:
    """Not while a figure has just been refused."""
    fields = dialog.findChildren(Field)
    for field in (one for one in fields if one.offer.kind == "number"):
        field.input.editingFinished.emit()
    faults = [one.fault for one in fields if one.fault.isVisible() and not one.is_fault_seen]
    for field in fields:
        field.is_fault_seen = True
    if not faults:
        dialog.accept()
