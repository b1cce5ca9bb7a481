"""What the last run found: its summary, and its findings to click on."""

from html import escape
from typing import Any

from qgis.core import QgsApplication, QgsCoordinateTransform, QgsFeatureRequest, QgsGeometry
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem, QTabWidget, QTextBrowser

from ..processing_provider.compat import plain
from ..processing_provider.qgis_language import in_either_language
from ..processing_provider.qgis_language import in_qgis_language as tr

GREEN, AMBER, RED, GREY = "#1b7a3d", "#a86500", "#c8191e", "#66707a"
VERDICTS = {
    "pass": ("✔", GREEN),
    "pass where tried, not checked elsewhere": ("◐", AMBER),
    "FAIL": ("✘", RED),
    "not checked": ("○", GREY),
}
ICONS = {"error": "mIconCritical.svg", "warning": "mIconWarning.svg", "info": "mIconInfo.svg"}
MOST_LISTED, CLOSE_SCALE = 500, 2500


def _as_html(summary: str) -> str:
    """The cases' verdicts come first."""
    verdicts, others = [], []
    looks = {word: look for text, look in VERDICTS.items() for word in in_either_language(text)}
    for line in summary.splitlines():
        case, _, rest = line.partition(": ")
        word, _, detail = rest.partition("; ")
        if word in looks:
            sign, colour = looks[word]
            verdict = f'<b style="color:{colour}">{sign} {escape(case)}: {escape(word)}</b>'
            verdicts.append(f"{verdict}<br>{escape(detail)}" if detail else verdict)
        else:
            others.append(escape(line))
    return "".join(f'<p style="margin:3px 0">{line}</p>' for line in (*verdicts, *others))


class OutcomeView(QTabWidget):
    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self._canvas, self._crs = canvas, None
        self.summary, self.findings = QTextBrowser(), QListWidget()
        self.findings.setWordWrap(True)
        self.findings.setAlternatingRowColors(True)
        self.findings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.findings.itemClicked.connect(self._zoom_to)
        self.findings.itemActivated.connect(self._zoom_to)
        self.addTab(self.summary, tr("Summary"))
        self.addTab(self.findings, tr("Findings"))
        self.setMinimumHeight(180)

    def show_outcome(self, summary: str, findings: Any) -> None:
        hint = tr(
            "Pick the layers and press Run the design. With streets but no pipes, the network is "
            "laid out for you."
        )
        self.summary.setHtml(_as_html(summary or hint))
        self.findings.clear()
        count = 0 if findings is None else max(findings.featureCount(), 0)
        self.setTabText(1, tr("Findings") + f" ({count})" * bool(summary))
        for one in findings.getFeatures(QgsFeatureRequest().setLimit(MOST_LISTED)) if count else ():
            icon = QgsApplication.getThemeIcon(ICONS.get(plain(one["severity"]), ""))
            item = QListWidgetItem(icon, plain(one["message"]) or "", self.findings)
            item.setData(Qt.ItemDataRole.UserRole, one.geometry().asWkt())
            self._crs = findings.crs()
        if count > MOST_LISTED:
            self.findings.addItem(
                tr("The layer of findings has {count} more.", count=count - MOST_LISTED)
            )

    def show_failure(self, message: str) -> None:
        lines = "".join(f"<p>{escape(line)}</p>" for line in message.splitlines())
        self.summary.setHtml(
            f'<b style="color:{RED}">{tr("The run stopped. Nothing was changed.")}</b>{lines}'
        )
        self.setCurrentIndex(0)

    def _zoom_to(self, item: Any) -> None:
        place, canvas = QgsGeometry.fromWkt(item.data(Qt.ItemDataRole.UserRole) or ""), self._canvas
        if not place.isEmpty():
            canvas.setCenter(on_canvas(canvas, place, self._crs))
            canvas.zoomScale(min(canvas.scale(), CLOSE_SCALE))
            canvas.flashGeometries([place], self._crs)


def on_canvas(canvas: Any, point: Any, crs: Any) -> Any:
    settings = canvas.mapSettings()
    return QgsCoordinateTransform(
        crs, settings.destinationCrs(), settings.transformContext()
    ).transform(point.asPoint())
