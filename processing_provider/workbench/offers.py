"""The settings and files that the dock lists, in words, with the values that are in force."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...engine.base.cells import as_number
from ...engine.base.journal import DesignError, Journal
from ...engine.base.language import figure, speaking, tr, with_unit
from ...engine.base.settings import Setting
from ...engine.reading.settings_record import from_entry
from ...engine.steps import interface as io
from ...engine.steps.marking import MY_NODES, MY_PIPES
from ...engine.steps.topics import Heading, headed_settings
from ..parameters import file_filter
from ..qgis_language import qgis_language
from .answers import Answer
from .runs import STEPS

TABLE_TYPES = ("csv", "xlsx", "ods", "txt")
OTHERS = (
    (Heading.TOWN, io.NORMS),
    (Heading.DEMAND, io.PATTERN),
    (Heading.PRICES, io.PRICES),
    (Heading.PRICES, io.CATALOGUE),
    (Heading.PUMPING, io.PUMP_CURVE),
    (Heading.OUTPUT, MY_PIPES),
    (Heading.OUTPUT, MY_NODES),
    *((Heading.DRAWING, one) for one in (io.COLUMNS, io.CONTOUR_FIELD, io.SPOT_FIELD)),
)


@dataclass(frozen=True)
class Offer:
    """A choice has `options`, each with the value that is stored for it."""

    name: str
    heading: str
    title: str
    help: str
    kind: str  # number, choice, file or text
    options: tuple[tuple[str, int], ...] = ()
    file_filter: str = ""
    spec: Setting | None = None

    def parsed(self, text: str) -> float:
        """Raises ValueError with what is wrong."""
        spec = self.spec or Setting("", "", 0)
        try:
            value = as_number(text)
        except ValueError:
            value = float("nan")
        if spec.low <= value <= spec.high and (value % 1 == 0 or not spec.whole):
            return value
        with speaking(qgis_language()):
            limits = {"title": self.title, "low": spec.low, "high": spec.high}
            if spec.whole:
                raise ValueError(
                    tr("{title} must be a whole number from {low:g} to {high:g}.", **limits)
                )
            raise ValueError(tr("{title} must be a number from {low:g} to {high:g}.", **limits))

    def shown(self, value: Any) -> str:
        with speaking(qgis_language()):
            return figure(value, ".12g")

    def unset(self, answer: Answer | None, forgotten: Collection[str]) -> str:
        """What holds while the user sets nothing: as the network stores, else as the norm gives."""
        if (spec := self.spec) is None:
            return ""
        in_force = None if answer is None else answer.plan.read.in_force
        value = in_force.default(self.name, spec) if in_force else spec.default
        with speaking(qgis_language()):
            if in_force and self.name in in_force.stored and self.name not in forgotten:
                try:
                    value = from_entry(in_force.stored[self.name], spec, Journal())
                except DesignError:
                    value = spec.default
            return spec.shown(value)


def offers_for(keys: Collection[str]) -> list[Offer]:
    """Those of these algorithms, heading by heading."""
    steps = [STEPS[key] for key in keys if key in STEPS]
    names = {name for step in steps for name in step.offered_settings()}
    names |= {one.name for step in steps for one in (*step.inputs, *step.other_inputs())}
    with speaking(qgis_language()):
        found = [
            (heading, _of_setting(name, heading, spec))
            for name, (heading, spec) in headed_settings().items()
        ]
        found += [(heading, _of_input(heading, item)) for heading, item in OTHERS]
    found.sort(key=lambda pair: list(Heading).index(pair[0]))
    return [offer for _, offer in found if offer.name in names]


def _of_setting(name: str, heading: Heading, spec: Setting) -> Offer:
    options: list[tuple[str, int]] = [(tr("Yes"), 1), (tr("No"), 0)] * spec.is_switch
    if spec.options:
        options = [(one.label, place) for place, one in enumerate(spec.choices) if one]
    kind, title = "choice" if options else "number", with_unit(spec.label, spec.unit)
    return Offer(name, heading.label, title, tr(spec.help), kind, tuple(options), spec=spec)


def _of_input(heading: Heading, item: io.Input) -> Offer:
    kind, files = (
        "text" if item.kind in ("text", "field") else "file",
        file_filter(item.file_types or TABLE_TYPES),
    )
    return Offer(item.name, heading.label, tr(item.label), tr(item.help), kind, file_filter=files)


def described(step: str, name: str = "") -> tuple[str, str]:
    """The title and the help of an algorithm, or of one of its inputs."""
    own: Any = STEPS[step]
    with speaking(qgis_language()):
        if not name:
            return tr(own.title), tr(own.help_paragraphs()[0])
        item = next(one for one in own.inputs if one.name == name)
        return tr(item.label), tr(item.help)


def document_types(step: str, name: str) -> tuple[str, ...]:
    own: Any = STEPS.get(step, STEPS["designsewer"])
    return next(tuple(one.file_types) for one in (*own.documents, *own.inputs) if one.name == name)
