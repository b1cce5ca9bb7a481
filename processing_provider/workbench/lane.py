"""Work in the background, one piece at a time. Asking for more cancels what was asked before."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...engine.base.journal import CancelledError, DesignError, Journal, digest
from ...engine.base.language import speaking, tr
from ...engine.base.process import rare_collections
from ..qgis_language import qgis_language

Tell = Callable[[Any], None]
Job = Callable[[Journal, Tell], Any]  # it may tell of a part of its result before it has it all


class Lane(QObject):
    """All the callbacks come in the main thread, and none comes after a cancel."""

    progressed, staged = pyqtSignal(float), pyqtSignal(str)
    _posted = pyqtSignal(object, object)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._thread, self._cancelled = ThreadPoolExecutor(1, "vodohin"), Event()
        self._cancelled.set()
        self._posted.connect(self._deliver)

    @property
    def is_busy(self) -> bool:
        return not self._cancelled.is_set()

    def start(
        self,
        job: Job,
        then: Tell,
        refused: Callable[[list[str]], None],
        meanwhile: Tell = lambda part: None,
    ) -> None:
        self.cancel()
        self._cancelled = cancelled = Event()
        self._thread.submit(self._work, job, then, refused, meanwhile, cancelled, qgis_language())

    def cancel(self) -> None:
        self._cancelled.set()

    def close(self) -> None:
        """Waits, since the work must not outlive QGIS."""
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _work(
        self, job: Job, then: Tell, refused: Tell, meanwhile: Tell, cancelled: Event, language: str
    ) -> None:
        def post(act: Tell, value: Any) -> None:
            self._posted.emit(cancelled, partial(act, value))

        def ending(act: Tell, value: Any) -> None:
            def end(last: Any) -> None:
                cancelled.set()
                act(last)

            post(end, value)

        journal = Journal(
            partial(post, self.progressed.emit), partial(post, self.staged.emit), cancelled.is_set
        )
        with rare_collections, speaking(language):
            try:
                journal.advance()
                ending(then, job(journal, partial(post, meanwhile)))
            except CancelledError:
                return
            except DesignError as cause:
                ending(refused, digest(cause.findings))
            except OSError as cause:
                ending(refused, [str(cause)])
            except Exception as cause:  # shown in the dock, and raised again for QGIS to report
                lines = [
                    tr("Vodohin itself has failed. Please report this: {cause}", cause=repr(cause))
                ]
                ending(partial(_fail, refused, cause), lines)

    def _deliver(self, cancelled: Event, act: Callable[[], None]) -> None:
        if not cancelled.is_set():
            act()


def _fail(refused: Tell, cause: Exception, lines: list[str]) -> None:
    refused(lines)
    raise cause
