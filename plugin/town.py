"""The town in the open project: which layer is which, and all that a step is given."""

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsFields,
    QgsVectorLayer,
)

from ..processing_provider.blank_layers import blank_layer
from ..processing_provider.compat import set_form_suppressed
from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.offers import described
from ..processing_provider.workbench.rows import Target
from ..processing_provider.workbench.runs import Given
from ..processing_provider.workbench.snapshots import snapshot_of
from .files import OWN, free_file, town_folder
from .guessing import guess
from .jobs import ATLAS, HOMES, JOBS, Job, presets, setting_key
from .legend import add_to_plan
from .stored import NETWORK_ROLES, Stored

WITH_FORMS = ("SPOT_HEIGHTS", "CONTOURS", "CONSUMERS")  # a place alone says nothing
UKRAINE_CRS, WEB_CRS = "EPSG:32636", "EPSG:3857"


def is_empty(layer: Any) -> bool:
    """featureCount() may not know."""
    if not isinstance(layer, QgsVectorLayer):
        return layer is None
    return next(layer.getFeatures(QgsFeatureRequest().setLimit(1)), None) is None


def role_words(job: Job, role: str) -> tuple[str, str]:
    """Its title and its help."""
    return described(ATLAS.step if role == "UTILITIES" else job.design.step, role)


def role_title(job: Job, role: str) -> str:
    return role_words(job, role)[0]


class Town:
    """`view_centre` gives the middle of the map, in the project's CRS."""

    def __init__(self, project: Any, stored: Stored, view_centre: Callable[[], Any]) -> None:
        self.project, self.stored, self._view_centre = project, stored, view_centre
        self._snapshots: dict[str, Any] = {}
        self._removed: dict[str, Any] = {}

    def _layer(self, layer_id: str | None) -> Any:
        layer = self.project.mapLayer(layer_id or "")
        return layer if layer is not None and layer.isValid() else None

    def layer(self, role: str) -> Any:
        return self._layer(self.stored.layers.get(role))

    def linked(self, job: Job, role: str) -> Any:
        return self._layer(self.stored.of(job.key).linked.get(role))

    def design(self, job: Job, role: str) -> Any:
        return self._layer(self.stored.of(job.key).design.get(role))

    def is_started(self, job: Job) -> bool:
        return bool(self.stored.of(job.key).design)

    def gone(self, job: Job) -> list[str]:
        """The roles whose layers were removed from the project, or have lost their files."""
        ids = {role: self.stored.layers.get(role) for role in job.layers}
        ids |= self.stored.of(job.key).design
        return [role for role, one in ids.items() if one and self._layer(one) is None]

    def note_going(self, layer_id: str) -> None:
        """Of a layer that is leaving the project, so that it can be brought back."""
        self.forget(layer_id)
        if (layer := self._layer(layer_id)) is not None and layer.providerType() != "memory":
            self._removed[layer_id] = layer.clone()

    def _chosen(self, job: Job, role: str) -> dict[str, str]:
        return self.stored.of(job.key).design if role in NETWORK_ROLES else self.stored.layers

    def can_bring_back(self, job: Job, role: str) -> bool:
        return self._chosen(job, role).get(role) in self._removed

    def bring_back(self, job: Job, role: str) -> None:
        """As it was last saved."""
        chosen = self._chosen(job, role)
        add_to_plan(self.project, layer := self._removed.pop(chosen[role]))
        chosen[role] = layer.id()

    def in_use(self) -> set[str]:
        """The ids of the layers that the networks are worked out from, and that are there."""
        ids = set(self.stored.layers.values())
        for kept in self.stored.networks.values():
            ids |= {*kept.design.values(), *kept.linked.values()}
        return {one for one in ids if self._layer(one) is not None}

    def guess(self) -> list[tuple[str, Any]]:
        """Fills the roles that have no layer, and gives the new choices with their titles."""
        stored, found = self.stored, []
        is_started = any(map(self.is_started, JOBS))
        for job in JOBS:
            kept = stored.of(job.key)
            roles = [(stored.layers, role) for role in job.layers]
            roles += [(kept.linked, role) for role in NETWORK_ROLES if not kept.design]
            for chosen, role in roles:
                is_lost = chosen.get(role) and self.project.mapLayer(chosen[role]) is None
                if is_lost and not is_started:
                    del chosen[role]
                if role not in chosen and (
                    layer := guess(self.project, job, role, self.in_use(), is_started)
                ):
                    chosen[role] = layer.id()
                    found.append((role_title(job, role), layer))
        return found

    def start(self, job: Job, crs: Any = None) -> None:
        """Makes any of the design's two layers that is not there. Raises OSError."""
        kept, like = self.stored.of(job.key), self.design(job, "PIPES") or self.linked(job, "PIPES")
        crs = crs if crs is not None else self.crs() if like is None else like.crs()
        for role, table, title in zip(NETWORK_ROLES, job.tables, job.design_titles, strict=True):
            if self.design(job, role) is None:
                kept.design[role] = self._made(table, tr(title), crs).id()
                kept.taken.pop(role, None)

    def to_draw_in(self, job: Job, role: str) -> Any:
        """It is made if there is none. Raises OSError."""
        self.start(job)
        if role in NETWORK_ROLES:
            return self.design(job, role)
        if self.layer(role) is None:
            layer = self._made(role.lower(), role_title(job, role), self.crs())
            set_form_suppressed(layer, role not in WITH_FORMS)
            self.stored.layers[role] = layer.id()
        return self.layer(role)

    def _made(self, table: str, title: str, crs: Any) -> Any:
        layer = blank_layer(free_file(town_folder(self.project), table), table, crs, title)
        layer.setCustomProperty(OWN, True)
        set_form_suppressed(layer, True)
        add_to_plan(self.project, layer)
        return layer

    def crs(self) -> Any:
        """For new layers: one in metres that the town already has, or else the UTM zone in view."""
        layers = [*(self.design(job, "PIPES") for job in JOBS), *map(self.layer, HOMES)]
        drawn = [one.crs() for one in layers if one is not None and one.isSpatial()]
        if drawn and not drawn[0].isValid():
            return drawn[0]  # a local grid
        own = self.project.crs()
        for crs in (*drawn, own):
            if crs.isValid() and not crs.isGeographic() and crs.authid() != WEB_CRS:
                return crs
        if not (own.isValid() and self.project.mapLayers()):
            return QgsCoordinateReferenceSystem(UKRAINE_CRS)
        degrees = QgsCoordinateTransform(
            own, QgsCoordinateReferenceSystem("EPSG:4326"), self.project
        )
        place = degrees.transform(self._view_centre())
        zone = int((place.x() + 180) // 6) % 60 + 1
        return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if place.y() >= 0 else 32700) + zone}")

    def targets(self, job: Job) -> dict[str, Target]:
        layers, transforms = (
            {role: self.design(job, role) for role in NETWORK_ROLES},
            self.project.transformContext(),
        )
        return {
            role: Target(QgsFields(one.fields()), one.crs(), transforms)
            for role, one in layers.items()
        }

    def forget(self, layer_id: str) -> None:
        """Of a layer that has changed."""
        self._snapshots.pop(layer_id, None)

    def forget_all(self) -> None:
        self._snapshots.clear()

    def snapshots(self, layers: dict[str, Any]) -> dict[str, Any]:
        """An empty layer counts as none."""
        filled = {role: one for role, one in layers.items() if not is_empty(one)}
        for layer in filled.values():
            if layer.id() not in self._snapshots:
                self._snapshots[layer.id()] = snapshot_of(layer)
        return {role: self._snapshots[one.id()] for role, one in filled.items()}

    def given(
        self,
        job: Job,
        network: dict[str, Any] | None = None,
        settings: dict[str, Any] | None = None,
    ) -> Given:
        """With the design's own pipes, nodes and settings, unless others are given."""
        stored = self.stored
        values = self.snapshots({role: self.layer(role) for role in job.layers})
        values["LAYOUT_STREETS"] = values.get("STREETS")
        if "QUARTERS" in values or "BUILDINGS" in values:
            values.pop("STREETS", None)  # or the people would be those of the blocks between them
        own = stored.settings if settings is None else settings
        values |= presets(own) | own | {"CATALOGUE": own.get(setting_key(job, "CATALOGUE"))}
        present = {name for name, one in values.items() if one is not None}
        present |= {"QUARTERS"} if present & {*HOMES} else set()
        stored.used = sorted({*stored.used, *present})
        if network is None:
            network = self.snapshots({role: self.design(job, role) for role in NETWORK_ROLES})
        return Given(
            values | network, frozenset(stored.used) - present, self.project.transformContext()
        )
