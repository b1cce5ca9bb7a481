"""Which of the project's layers is which."""

from typing import Any

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from .bench import Bench
from .guessing import AREA, LINE, POINT, WANTED
from .results import is_result
from .stored import NETWORK_ROLES
from .town import is_empty, role_title, role_words
from .widgets import GREY, column_in, drop_down, row, scrolled, text_label

BOX_WIDTH = 190


class LayersPage(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench, job, page = bench, bench.work.job, QWidget()
        self.boxes: dict[str, Any] = {}
        self._notes: dict[str, Any] = {}
        column = column_in(page, 0)
        headings = {
            "PIPES": tr(
                "Your own network, if you have one. It is copied into the design, and never "
                "changed."
            ),
            job.root: tr("Both networks share these. Any edit of them counts."),
        }
        for role in (*NETWORK_ROLES, *job.layers):
            if role in headings:
                column.addWidget(text_label(headings[role], GREY))
            self.boxes[role], self._notes[role] = self._box(role), text_label(colour=GREY)
            column.addWidget(line := row(text_label(role_title(job, role)), self.boxes[role]))
            column.addWidget(self._notes[role])
            line.setToolTip(f"<p>{role_words(job, role)[1]}</p>")
        column.addStretch()
        column_in(self).addWidget(scrolled(page))

    def _box(self, role: str) -> Any:
        kinds, box = QgsMapLayerProxyModel.Filter, drop_down(QgsMapLayerComboBox())
        filters = {POINT: kinds.PointLayer, LINE: kinds.LineLayer, AREA: kinds.PolygonLayer}
        wanted = [filters[one] for one in WANTED[role][0] or ()] or [kinds.RasterLayer]
        wanted += [kinds.NoGeometry] * (
            role in (*NETWORK_ROLES, "QUARTERS", "CONSUMERS", "SPOT_HEIGHTS")
        )
        box.setFilters(wanted[0] | wanted[-1])
        box.setAllowEmptyLayer(True)
        box.setFixedWidth(BOX_WIDTH)
        box.activated.connect(lambda _: choose(self._bench, role, box.currentLayer()))
        return box

    def show_state(self) -> None:
        town, job = self._bench.town, self._bench.work.job
        designs = {one for kept in town.stored.networks.values() for one in kept.design.values()}
        ours = [
            one for key, one in town.project.mapLayers().items() if is_result(one) or key in designs
        ]
        has = {role for role in job.layers if not is_empty(town.layer(role))}
        notes = {
            "STREETS": tr("Only for laying out, as the people are known.")
            * bool(has & {"QUARTERS", "BUILDINGS"})
        }
        notes |= dict.fromkeys(
            ("CONTOURS", "SPOT_HEIGHTS"), tr("Only where the DEM has no data.") * ("DEM" in has)
        )
        for role, box in self.boxes.items():
            if box.exceptedLayerList() != ours:
                box.setExceptedLayerList(ours)
            box.setLayer(town.linked(job, role) if role in NETWORK_ROLES else town.layer(role))
            self._notes[role].setText(notes.get(role, ""))
            self._notes[role].setVisible(role in has and bool(notes.get(role)))


def choose(bench: Bench, role: str, layer: Any) -> None:
    """The design keeps what it took from a layer of pipes, unless another takes its place."""
    chosen = bench.work.kept.linked if role in NETWORK_ROLES else bench.stored.layers
    chosen[role] = "" if layer is None else layer.id()
    bench.choices_changed()
