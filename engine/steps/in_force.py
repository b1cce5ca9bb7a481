"""The one rule for every setting: as given in this call, else as stored, else its default.

The default is the chosen textbook's value, else the norm's figure, where they have one.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from ..base.cells import as_names, as_number
from ..base.journal import Journal, Problem, fatal, warning
from ..base.language import tr
from ..base.settings import Setting, built, values_in
from ..norms.figures import Topic
from ..norms.in_force import BUILT_IN
from ..norms.norm import Norm, topic_of
from ..norms.price_list import ESTIMATED
from ..reading.settings_record import as_entry, from_entry
from . import interface as io
from .host import Host
from .textbooks import ASSUMED, TEXTBOOK, TextbookSettings

S = TypeVar("S")

EVERY_SETTING = "ALL"

NOT_FORGETTABLE = fatal(
    "bad_setting",
    "FORGET names '{feature}', which this step does not store. Name its settings, ALL for all of "
    "them, or one of these inputs: {inputs}.",
)
NOT_A_NUMBER = fatal(
    "bad_setting", "{feature} is '{value}', but needs a plain number, such as 1.8. Correct it."
)
FIGURE_OVERRULED = warning(
    "setting_unused",
    "NORMS gives {figure:g} for {feature}, but the setting of {value:g} comes first. Leave that "
    "out, or name it in FORGET if it is stored.",
)
PRICE_OVERRULED = warning(
    "setting_unused",
    "PRICES gives {figure:g} for {feature}, but the setting of {value:g} comes first. Leave that "
    "out, or name it in FORGET if it is stored.",
)
RIVAL_SETTINGS = warning(
    "records_differ",
    "The merged designs differ in {feature}: {used} is now used for the whole network, in place of "
    "{others}. Give {feature} to choose, or run each design by itself.",
)


def number_in(name: str, text: str, spec: Setting, journal: Journal) -> float | None:
    """A setting that was given as text, perhaps with a decimal comma."""
    try:
        value = as_number(text)
    except ValueError as cause:
        raise journal.failure(NOT_A_NUMBER, name, value=text) from cause
    if math.isnan(value):
        return None
    return round(value) if spec.whole else value


class InForce:
    """`offered` are the step's settings, and `inputs` the names of the inputs that it stores."""

    def __init__(
        self, host: Host, offered: Mapping[str, Setting], inputs: Iterable[str], journal: Journal
    ) -> None:
        self._host, self._offered, self._journal = host, offered, journal
        self._inputs = [*inputs, io.NORMS.name, io.PRICES.name]
        self.stored: dict[str, str] = {}  # with the network; it is read before any setting
        self.norm = self.earlier_norm = BUILT_IN
        self._held: set[str] = set()
        self.passing: set[str] = set()  # settings of this call alone, which are not stored

    @cached_property
    def given(self) -> dict[str, Any]:
        values = {name: self._host.setting(name, spec) for name, spec in self._offered.items()}
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def forgotten(self) -> set[str]:
        text = self._host.text(io.FORGET) if self._host.is_given(io.FORGET.name) else ""
        names = set(as_names(text.upper().replace("-", "_").replace(" ", ",")))
        for name in sorted(names - {EVERY_SETTING, *self._offered, *self._inputs}):
            self._journal.add(NOT_FORGETTABLE, name, inputs=", ".join(self._inputs))
        self._journal.check()
        return names | set(self._offered) if EVERY_SETTING in names else names

    def value(self, name: str, spec: Setting) -> Any:
        if name not in self._held:
            if name in self.given:
                return self.given[name]
            if name in self.forgotten or name not in self.stored:
                return self.default(name, spec)
        return self._earlier(name, spec)

    def settings(self, kind: type[S]) -> S:
        return built(kind, self.value)

    def earlier(self, kind: type[S]) -> S:
        """The settings as they were before this call."""
        return built(kind, self._earlier)

    def offers(self, name: str) -> bool:
        return name in self._offered

    def is_set(self, name: str) -> bool:
        """Whether this call gives it or forgets it."""
        return name in self.given or name in self.forgotten

    def changes(self, name: str) -> bool:
        spec = self._offered.get(name)
        return spec is not None and self.value(name, spec) != self._earlier(name, spec)

    def hold(self, names: Iterable[str], problem: Problem, **values: Any) -> None:
        """Keeps these settings at their stored values, and warns of each that was to change."""
        for name in sorted(filter(self.changes, names)):
            spec = self._offered[name]
            self._journal.add(problem, name, value=spec.shown(self._earlier(name, spec)), **values)
            self._held.add(name)

    def warn(self, names: Iterable[str], problem: Problem, **values: Any) -> None:
        """Warns of those that this call changes. A saved model's defaults change nothing."""
        for name in (one for one in names if one in self.given and self.changes(one)):
            self._journal.add(problem, name, **values)

    def report_rivals(self, rivals: Mapping[str, list[str]]) -> None:
        """Of a network merged from several designs: the settings that they stored differently."""
        for name in (one for one in rivals if not self.is_set(one)):
            first, *others = (one or tr("the default") for one in rivals[name])
            self._journal.add(RIVAL_SETTINGS, name, used=first, others=", ".join(others))

    def store(self, settings: Any) -> None:
        """Stores settings that came with the input, as an EPANET model's do."""
        for name, (spec, value) in values_in(settings).items():
            if value != spec.default:
                self.stored[name] = as_entry(value)

    def report_overruled(self) -> None:
        """Warns of each figure of the user's norm that a setting keeps from counting."""
        for name, part in self.norm.replaced.items():
            key, is_new = name.upper(), part != self.earlier_norm.parts[name]
            text = None if key in self.forgotten else self.stored.get(key)
            value = self.given.get(key, None if text is None else float(text))
            is_new |= key in self.given and self.changes(key)
            if is_new and value not in (None, part.value) and key not in self._held:
                problem = PRICE_OVERRULED if topic_of(name) is Topic.PRICES else FIGURE_OVERRULED
                if part.source != ESTIMATED:
                    self._journal.add(problem, key, figure=part.value, value=value)

    @property
    def entries(self) -> dict[str, str]:
        """What is to be stored: this step's settings, and every other step's as they came.

        One that was given the norm's own value is stored too, as another norm may come later.
        """
        entries, assumed = dict(self.stored), ASSUMED[self.settings(TextbookSettings).textbook]
        for name, spec in self._offered.items():
            entries.pop(name, None)
            value = self.value(name, spec)
            is_chosen = name in self.given or (name in self.stored and name not in self.forgotten)
            if value is not None and (
                value != self.default(name, spec)
                or (is_chosen and (spec.figure or name in assumed))
            ):
                entries[name] = as_entry(value)
        return {name: entry for name, entry in entries.items() if name not in self.passing}

    @property
    def kept(self) -> list[str]:
        """Those of this step's settings that are in force because they were stored."""
        return [
            f"{name}={entry}"
            for name, entry in sorted(self.stored.items())
            if name in self._offered and (name in self._held or not self.is_set(name))
        ]

    def _earlier(self, name: str, spec: Setting) -> Any:
        text = self.stored.get(name)
        if text is None:
            return self._default(name, spec, self.earlier_norm, self.earlier)
        return from_entry(text, spec, self._journal)

    def default(self, name: str, spec: Setting) -> Any:
        return self._default(name, spec, self.norm, self.settings)

    def _default(self, name: str, spec: Setting, norm: Norm, settings: Callable[..., Any]) -> Any:
        if name != TEXTBOOK and spec.figure not in norm.replaced:
            assumed = ASSUMED[settings(TextbookSettings).textbook]
            if name in assumed:
                return assumed[name]
        if spec.figure in self.norm.replaced or spec.figure in self.earlier_norm.replaced:
            return norm.parts[spec.figure].value
        return spec.default
