"""One job in the open project: its layers, its settings and its runs. It has no widgets."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsVectorLayer

from .guessing import guess
from .jobs import Job, algorithm
from .results import is_result, replace_results
from .running import Failed, Runner, Then
from .starting import new_folder
from .stored import FORGET, Choices

CARRIED = ("PIPES", "NODES", "QUARTERS")  # a run's results are the next one's inputs


class Work:
    def __init__(self, project: Any, job: Job, choices: Choices, runner: Runner) -> None:
        self._project, self.job, self.choices, self._runner = project, job, choices, runner

    def layer(self, name: str) -> Any:
        """The user's choice while it is in the project, and else a guess."""
        chosen = self.choices.layers.get(name)
        found = self._project.mapLayer(chosen or "")
        return guess(self._project, self.job, name) if found is None and chosen != "" else found

    def result(self, name: str) -> Any:
        return self._project.mapLayer(self.choices.results.get(name, ""))

    def _given(self) -> dict[str, Any]:
        """Empty layers count as none. Edits to a result are saved, as it is to be replaced."""
        layers = {name: self.layer(name) for name in self.job.layers}
        for layer in (one for one in layers.values() if one is not None and is_result(one)):
            if layer.isEditable():
                layer.commitChanges()
        filled = {
            name: layer.id()
            for name, layer in layers.items()
            if layer is not None and not _is_empty(layer)
        }
        if "DEM" in filled:
            filled.pop("CONTOURS", None)  # they would only slow the run
        return filled

    def _settings(self, key: str) -> dict[str, Any]:
        settings, step = self.job.presets | self.choices.settings, algorithm(key)
        cleared = set(settings.get(FORGET, "").split()) - {"LANGUAGE"}
        return settings | {FORGET: " ".join(filter(step.parameterDefinition, sorted(cleared)))}

    def design(self, done: Callable[[], None], failed: Failed) -> None:
        job, given, folder = self.job, self._given(), new_folder(self._project, self.job.key)
        outputs = {
            name: str(folder / f"{name.removeprefix('OUTPUT_').lower()}.gpkg") for name in job.shown
        }
        outputs["REPORT"] = str(folder / "note.html")

        def design(given: dict[str, Any], traced: dict[str, Any]) -> None:
            if "QUARTERS" in given or "BUILDINGS" in given:
                given.pop("STREETS", None)
            self._runner.start(
                job.design,
                given | self._settings(job.design) | outputs,
                lambda made: finish(traced, made),
                failed,
            )

        def finish(traced: dict[str, Any], made: dict[str, Any]) -> None:
            for name in CARRIED:
                if (drawn := self.layer(name)) is not None and not is_result(drawn):
                    self._project.layerTreeRoot().findLayer(drawn).setItemVisibilityChecked(False)
            layers = replace_results(self._project, job, made)
            self.choices.settings.pop(FORGET, None)
            self.choices.results = {name: one.id() for name, one in layers.items()}
            self.choices.layers |= {name: layers[f"OUTPUT_{name}"].id() for name in CARRIED}
            self.choices.summary = "\n".join(
                [*traced.get("SUMMARY", "").splitlines()[:-1], made["SUMMARY"]]
            )
            if traced:
                _add_findings(layers["OUTPUT_FINDINGS"], QgsVectorLayer(traced["OUTPUT_FINDINGS"]))
            done()

        if "PIPES" in given or "STREETS" not in given:
            design(given, {})
            return
        layout = {
            f"OUTPUT_{name}": str(folder / f"layout_{name.lower()}.gpkg")
            for name in (*CARRIED, "FINDINGS")
        }
        self._runner.start(
            job.trace,
            given | self._settings(job.trace) | layout,
            lambda traced: design(
                given | {name: traced[f"OUTPUT_{name}"] for name in CARRIED}, traced
            ),
            failed,
        )

    def profile(self, ends: list[str], path: str, then: Then, failed: Failed) -> None:
        network = {name: self.choices.results[f"OUTPUT_{name}"] for name in ("PIPES", "NODES")}
        given = self._given() | self._settings(self.job.profile) | network
        self._runner.start(
            self.job.profile, given | {"ROUTE": ", ".join(ends), "OUTPUT": path}, then, failed
        )


def _is_empty(layer: Any) -> bool:
    """featureCount() may not know."""
    return isinstance(layer, QgsVectorLayer) and next(layer.getFeatures(), None) is None


def _add_findings(findings: Any, more: Any) -> None:
    """The layout's, bar those that the design made again."""
    known = {one["message"] for one in findings.getFeatures()}
    features = [one for one in more.getFeatures() if one["message"] not in known]
    for one in features:
        one["fid"] = None
    findings.dataProvider().addFeatures(features)
    findings.reload()
