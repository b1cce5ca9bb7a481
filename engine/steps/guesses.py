"""A column that was read on a guess must never be why a run is refused."""

from collections.abc import Callable

from ..base.journal import DesignError, Finding, Journal, warning
from ..reading.attributes import UNREAD
from .outcome import Outcome
from .reader import Reader

HINTS = ("unread_column", "ignored_value", "dem_zeros", "drawing_unit")

GUESS_DROPPED = warning(
    "unread_column",
    "Column '{feature}' is not read as {key}, since that would stop the run: {cause}",
)


def with_safe_guesses(compute: Callable[[], Outcome], read: Reader, journal: Journal) -> Outcome:
    """A refused run is tried again without the guesses, and then without each in turn."""

    def attempt(distrusted: list[str]) -> Outcome | None:
        journal.clear()
        read.start_again(distrusted)
        try:
            return compute()
        except DesignError:
            return None

    try:
        return compute()
    except DesignError as refusal:
        sources, reasons = read.layers.sources, refusal.findings
        hints: list[Finding] = [one for one in journal.findings if one.problem.code in HINTS]
        if not sources.guessed or (outcome := attempt(sources.guessed)) is None:
            raise DesignError([*reasons, *hints]) from None
    dropped = every = [*dict.fromkeys(sources.guessed)]
    if len(every) > 1:
        for dropped in [*([one] for one in every), every]:
            if (outcome := attempt(dropped)) is not None:
                break
    if outcome is None:
        raise DesignError(reasons)
    for key in dropped:
        journal.withdraw(UNREAD, key=key)
        journal.add(GUESS_DROPPED, sources.headers[key], key=key, cause=reasons[0].message)
    return outcome
