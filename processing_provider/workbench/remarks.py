"""Findings as the dock lists and keeps them: in words, on the map, and with their cures."""

from dataclasses import dataclass
from typing import Any

import shapely
from qgis.core import QgsGeometry

from ...engine.base.journal import Finding, Journal
from ...engine.columns import Findings
from ...engine.steps.cures import Cure, Cures
from ..features_out import content_in
from .rows import Rows
from .runs import Plan


@dataclass(frozen=True)
class Change:
    """Of one feature of the design's PIPES or NODES; with no id, a new one."""

    role: str
    feature_id: int | None
    geometry: Any
    cells: dict[str, Any]


@dataclass(frozen=True)
class Remedy:
    title: str
    changes: tuple[Change, ...]
    task: str


@dataclass(frozen=True)
class Remark:
    severity: str
    code: str
    feature: str
    message: str
    place: tuple[float, float] | None  # in the design's CRS
    remedy: Remedy | None = None

    def as_stored(self) -> list[Any]:
        return [self.severity, self.code, self.feature, self.message, self.place]


def remarks_of(findings: list[Finding], plan: Plan, cures: Cures | None = None) -> list[Remark]:
    places = plan.places([one.place for one in findings])
    return [
        Remark(
            one.problem.severity.value,
            one.problem.code,
            one.feature,
            one.message,
            place,
            _remedy(cures.of(one), plan) if cures else None,
        )
        for one, place in zip(findings, places, strict=True)
    ]


def _remedy(cure: Cure | None, plan: Plan) -> Remedy | None:
    if cure is None:
        return None
    changes = []
    for edit in cure.edits:
        shape = None if edit.geometry is None else plan.on_the_map([edit.geometry])[0]
        role = "NODES" if isinstance(shape, shapely.Point) else "PIPES"
        changes.append(
            Change(role, edit.origin, shape and QgsGeometry.fromWkt(shape.wkt), edit.cells)
        )
    return Remedy(cure.title, tuple(changes), cure.step)


def remark_rows(remarks: list[Remark], crs: Any) -> Rows:
    table = Findings.from_rows(
        [vars(one) | {"geometry": one.place and shapely.points(one.place)} for one in remarks]
    )
    return Rows.of(table, content_in(table, "point", table.geometry, crs, (), Journal()))
