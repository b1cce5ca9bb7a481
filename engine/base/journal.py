"""What a step tells its caller besides its result: findings, progress, and why it stopped."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any

from .language import tr

LISTED_PER_CODE = 10
MOST_NAMED = 100


class Severity(Enum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True)
class Problem:
    """A kind of finding. Its text names the feature, the cause and the cure."""

    severity: Severity
    code: str
    text: str
    stops_run: bool = False


def fatal(code: str, text: str) -> Problem:
    """Input that no honest result can be made from."""
    return Problem(Severity.ERROR, code, text, stops_run=True)


def error(code: str, text: str) -> Problem:
    """A fault of the design itself; the results that show it are still written."""
    return Problem(Severity.ERROR, code, text)


def warning(code: str, text: str) -> Problem:
    return Problem(Severity.WARNING, code, text)


def info(code: str, text: str) -> Problem:
    return Problem(Severity.INFO, code, text)


@dataclass(frozen=True)
class Finding:
    problem: Problem
    feature: str
    place: Any  # any geometry, or None
    values: dict[str, Any]

    @property
    def message(self) -> str:
        return tr(self.problem.text, feature=self.feature, **self.values)


def digest(findings: list[Finding], per_code: int = LISTED_PER_CODE) -> list[str]:
    """The messages of the first few findings of each kind, and the names of the others."""
    by_code: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_code[finding.problem.code].append(finding)
    lines = []
    for code, alike in by_code.items():
        lines += [finding.message for finding in alike[:per_code]]
        if others := alike[per_code:]:
            line = tr("… and {count} more of the kind '{code}'.", count=len(others), code=code)
            names = dict.fromkeys(one.feature for one in others if one.feature)
            lines.append(f"{line} ({', '.join(names)})" if 0 < len(names) <= MOST_NAMED else line)
    return lines


def findings_line(findings: list[Finding]) -> str:
    count = Counter(finding.problem.severity for finding in findings)
    return tr(
        "Findings: {errors:# error|# errors}, {warnings:# warning|# warnings}, "
        "{remarks:# remark|# remarks}",
        errors=count[Severity.ERROR],
        warnings=count[Severity.WARNING],
        remarks=count[Severity.INFO],
    )


class DesignError(Exception):
    """The run cannot go on; `findings` holds every reason found so far."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__("\n".join(digest(findings)))
        self.findings = findings


class CancelledError(Exception):
    """The user asked to stop."""


class Journal:
    """Collects the findings of one run and carries its progress and cancelling."""

    def __init__(
        self,
        show_progress: Callable[[float], None] = lambda share: None,
        show_stage: Callable[[str], None] = lambda title: None,
        is_cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self._show_progress = show_progress
        self._show_stage = show_stage
        self._is_cancelled = is_cancelled
        self._findings: dict[tuple[str, str], Finding] = {}
        self._span = (0.0, 1.0)
        self._reached = 0.0
        # For the note's list of settings, by parameter name.
        self.unused_settings: set[str] = set()
        self.found_settings: dict[str, Any] = {}  # the value in force, where a rule chose it
        # Slow results with all that they rest on, for a later stage of the run that asks the same.
        self.worked_out: deque[tuple[list[Any], Any]] = deque(maxlen=16)

    @property
    def findings(self) -> list[Finding]:
        """Errors first, then warnings, then remarks."""
        rank = list(Severity)
        return sorted(self._findings.values(), key=lambda one: rank.index(one.problem.severity))

    def add(self, problem: Problem, feature: str = "", place: Any = None, **values: Any) -> None:
        """Record a finding. Steps may repeat each other's checks, so a repeat is dropped."""
        finding = Finding(problem, feature, place, values)
        self._findings.setdefault((problem.code, finding.message), finding)

    def clear(self) -> None:
        """For work that starts again."""
        self._findings, self.unused_settings, self.found_settings = {}, set(), {}

    def withdraw(self, problem: Problem, **values: Any) -> None:
        """Drops the findings of this kind that have these values, for a better one to follow."""
        self._findings = {
            key: one
            for key, one in self._findings.items()
            if one.problem != problem or not values.items() <= one.values.items()
        }

    def aside(self) -> "Journal":
        """For trial work, whose findings are not the run's. It is cancelled with the run."""
        other = Journal(is_cancelled=self._is_cancelled)
        other.worked_out = self.worked_out
        return other

    @contextmanager
    def attempt(self) -> Iterator[list[Finding]]:
        """Work that the run can do without. If it is refused, the list that this gives has why."""
        self.check()
        before, reasons = dict(self._findings), list[Finding]()
        try:
            yield reasons
            self.check()
        except DesignError as refusal:
            self._findings = before
            reasons += refusal.findings

    def check(self) -> None:
        """Stop here if anything fatal has been found, reporting all of it together."""
        reasons = [finding for finding in self.findings if finding.problem.stops_run]
        if reasons:
            raise DesignError(reasons)

    def failure(
        self, problem: Problem, feature: str = "", place: Any = None, **values: Any
    ) -> DesignError:
        """The error to raise when not even the remaining checks can be made."""
        self.add(problem, feature, place, **values)
        return DesignError([finding for finding in self.findings if finding.problem.stops_run])

    def advance(self, share: float = 0.0) -> None:
        """Report the share of the current stage that is done, and honour a cancel."""
        if self._is_cancelled():
            raise CancelledError
        self._reach(share)

    def _reach(self, share: float) -> None:
        start, end = self._span
        reached = start + share * (end - start)
        if reached > self._reached:
            self._reached = reached
            self._show_progress(reached)

    @contextmanager
    def stage(self, title: str, until: float) -> Iterator[None]:
        """A stretch of work that ends at the given share of the enclosing stage.

        It does not begin if the run was cancelled, or if anything fatal has been found.
        """
        self.check()
        self.advance()
        outer = self._span
        self._span = (self._reached, outer[0] + until * (outer[1] - outer[0]))
        if title:
            self._show_stage(tr(title))
        try:
            yield
            self._reach(1.0)
        finally:
            self._span = outer
