"""Which of our languages QGIS is speaking."""

from qgis.core import QgsApplication

from ..engine.language import ENGLISH, UKRAINIAN, speaking, tr


def qgis_language() -> str:
    # Desktop knows the translation that it loaded; qgis_process only has the locale.
    loaded = getattr(QgsApplication.instance(), "translation", str)()
    return UKRAINIAN if (loaded or QgsApplication.locale()).startswith(UKRAINIAN) else ENGLISH


def in_qgis_language(text: str) -> str:
    with speaking(qgis_language()):
        return tr(text)
