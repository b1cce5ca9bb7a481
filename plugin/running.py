"""Algorithms run in the background, one after another."""

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .jobs import algorithm

Then = Callable[[dict[str, Any]], None]
Failed = Callable[[str], None]  # the message is empty if the user cancelled


class _Feedback(QgsProcessingFeedback):
    def __init__(self, show_stage: Callable[[str], None]) -> None:
        super().__init__(False)
        self._show_stage, self.last_error = show_stage, ""

    def setProgressText(self, text: str) -> None:
        self._show_stage(text)

    def reportError(self, error: str, fatalError: bool = False) -> None:  # noqa: N803
        self.last_error = error


class Runner(QObject):
    progressed, staged = pyqtSignal(float), pyqtSignal(str)
    busy = pyqtSignal(bool)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._running: tuple[Any, ...] = ()  # the task does not own what it works with

    @property
    def is_busy(self) -> bool:
        return bool(self._running)

    def start(self, key: str, parameters: dict[str, Any], then: Then, failed: Failed) -> None:
        """Parameters that the algorithm does not have are passed over."""
        instance, context, feedback = (
            algorithm(key),
            QgsProcessingContext(),
            _Feedback(self.staged.emit),
        )
        context.setProject(QgsProject.instance())
        own = {
            name: value for name, value in parameters.items() if instance.parameterDefinition(name)
        }
        is_sound, message = instance.checkParameterValues(own, context)
        if not is_sound:
            failed(message)
            return
        task = QgsProcessingAlgRunnerTask(instance, own, context, feedback)
        task.progressChanged.connect(self.progressed)
        task.executed.connect(
            lambda is_done, results: self._ended(task, results if is_done else None, then, failed)
        )
        self._running = (task, feedback, context, instance)
        self.busy.emit(True)
        QgsApplication.taskManager().addTask(task)

    def cancel(self) -> None:
        if self._running:
            self._running[0].cancel()

    def stop(self) -> None:
        """Cancels, waits, and tells nobody: the project or the plugin is going away."""
        running, self._running = self._running, ()
        if running:
            running[0].cancel()
            running[0].waitForFinished()
            self.busy.emit(False)

    def _ended(self, task: Any, results: dict[str, Any] | None, then: Then, failed: Failed) -> None:
        if not self._running or self._running[0] is not task:
            return
        running, self._running = self._running, ()
        self.busy.emit(False)
        if results is not None:
            then(results)
        else:
            failed("" if task.isCanceled() else running[1].last_error)
