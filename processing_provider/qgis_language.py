"""Which of our languages QGIS is speaking."""

from typing import Any

from qgis.core import QgsApplication

from ..engine.base.language import ENGLISH, UKRAINIAN, speaking, tr, translations


def qgis_language() -> str:
    # Desktop knows the translation that it loaded; qgis_process only has the locale.
    loaded = getattr(QgsApplication.instance(), "translation", str)()
    return UKRAINIAN if (loaded or QgsApplication.locale()).startswith(UKRAINIAN) else ENGLISH


def in_qgis_language(text: str, /, **values: Any) -> str:
    with speaking(qgis_language()):
        return tr(text, **values)


def in_either_language(text: str) -> set[str]:
    """For reading what a run wrote, which may have spoken another language than QGIS."""
    return {text, translations(UKRAINIAN).get(text, text)}
