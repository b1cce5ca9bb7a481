"""A table as QGIS features that are ready for a layer, so that the main thread has little to do."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsField, QgsFields

from ...engine.base.language import speaking
from ...engine.base.table import Role, Table, columns_of, is_blank
from ..features_out import WKB_TYPES, Content
from ..qgis_language import qgis_language
from ..styles import STYLES, set_up_form
from ..styles.workbench import with_live_rules

# The columns whose values decide which rules a style has.
STYLED_BY = ("dn_mm", "kind", "status", "existing", "fed", "pressure", "overflow", "sized_by")


@dataclass(frozen=True)
class Rows:
    table: Table
    geometry: str
    crs: Any
    fields: Any
    features: list[Any]

    @classmethod
    def of(cls, table: Table, content: Content) -> "Rows":
        return cls(table, content.geometry, content.crs, content.fields, [*content.features()])

    @property
    def wkb_type(self) -> Any:
        return WKB_TYPES[self.geometry]

    @property
    def look(self) -> str:
        """The same for any two tables that get the same style."""
        table, names = self.table, columns_of(type(self.table))
        blank = [name for name in ("free_m", "elev_m", "depth_m") if name in names]
        kinds = [np.unique(getattr(table, name).astype(str)) for name in STYLED_BY if name in names]
        blanks = [np.unique(is_blank(getattr(table, name))) for name in blank]
        return str([one.tolist() for one in (*kinds, *blanks)])

    def style(self, layer: Any) -> None:
        with speaking(qgis_language()):
            if style := STYLES.get(type(self.table)):
                style(layer, self.table)
            with_live_rules(layer, self.table)

    def set_up_form(self, layer: Any) -> None:
        with speaking(qgis_language()):
            set_up_form(layer, type(self.table))


@dataclass(frozen=True)
class Target:
    """A layer of the design, as far as rows must suit it."""

    fields: Any
    crs: Any
    transforms: Any

    def rows(self, table: Table, content: Content) -> Rows:
        """With its own fields, and then any of the user's that it lacks. Results are left out."""
        results = {name for name, one in columns_of(type(table)).items() if one.role is Role.RESULT}
        cells = dict(zip(content.fields.names(), content.columns, strict=True))
        fields = QgsFields(self.fields)
        for field in content.fields:
            if field.name() not in results and fields.lookupField(field.name()) < 0:
                fields.append(QgsField(field.name(), field.type()))
        blank = [None] * len(table)
        columns = [cells.get(name, blank) for name in fields.names()]
        rows = Rows.of(table, replace(content, fields=fields, columns=columns))
        if content.crs.isValid() and self.crs.isValid() and content.crs != self.crs:
            transform = QgsCoordinateTransform(content.crs, self.crs, self.transforms)
            for feature in rows.features:
                geometry = feature.geometry()
                geometry.transform(transform)
                feature.setGeometry(geometry)
        return rows
