"""A step's arguments and results in Python's terms, for `help()` and for the editors' stub."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from textwrap import fill

from ..engine.base.language import with_unit
from ..engine.base.settings import Setting
from ..engine.steps import interface as io
from ..engine.steps.step import Step

WIDTH = 96
NETWORK = ("pipes", "nodes")
# The names of types are those of api/functions.pyi.
INPUT_TYPES = {"raster": "Raster", "rasters": "Rasters", "position": "Position", "crs": "Crs"}
INPUT_TYPES |= dict.fromkeys(("points", "lines", "polygons"), "Layers")
INPUT_TYPES |= dict.fromkeys(("text", "field", "expression"), "str") | {"file": "File"}
RULE = "A setting that is left out is as stored with the network, else its default."


@dataclass(frozen=True)
class Entry:
    """An argument, or an attribute of a result."""

    name: str
    type: str
    meaning: str
    is_required: bool = False

    @property
    def annotation(self) -> str:
        return self.type if self.is_required else f"{self.type} | None"


def short_name(output: str) -> str:
    return output.lower().removeprefix("output_")


def attribute_names(step: type[Step]) -> dict[str, str]:
    """By output. A layer keeps its `output_` where a value has the short name."""
    full = {one.name.lower() for one in step.outputs()}
    return {
        one.name: one.name.lower() if short_name(one.name) in full else short_name(one.name)
        for one in step.outputs()
    }


def is_made_unasked(sink: io.Sink) -> bool:
    """The network always is, so that any result can go on to the next step."""
    return sink.by_default or short_name(sink.name) in NETWORK


def passed_on(step: type[Step]) -> list[str]:
    """The layers of the network that the step needs and does not write."""
    written = {short_name(one.name) for one in step.sinks}
    return [
        name for one in step.inputs if (name := one.name.lower()) in NETWORK and name not in written
    ]


def has_network(step: type[Step]) -> bool:
    return {*NETWORK} <= {*passed_on(step), *(short_name(one.name) for one in step.sinks)}


def arguments_of(step: type[Step]) -> Iterator[Entry]:
    for item in (*step.inputs, *step.other_inputs()):
        kind = INPUT_TYPES.get(item.kind, "Layer")
        yield Entry(item.name.lower(), kind, f"{item.label}. {item.help}", not item.optional)
    for name, spec in step.offered_settings().items():
        yield _setting(name.lower(), spec)
    for sink in step.sinks:
        switch = "False leaves it out" if is_made_unasked(sink) else "True makes it without a file"
        yield Entry(sink.name.lower(), "File | bool", f"{sink.label}. A path writes it; {switch}.")
    for one in step.documents:
        meaning = f"{one.label}. Written only if given a path: {', '.join(one.file_types)}."
        yield Entry(one.name.lower(), "File", meaning)
    yield Entry("progress", "Progress", "Is called with the share done and the stage's title.")


def _setting(name: str, spec: Setting) -> Entry:
    kind, allowed = "bool", ""
    if spec.options:
        keys = ", ".join(f'"{one.key}"' for one in spec.options)
        kind = f"Literal[{keys}] | int"
    elif not spec.is_switch:
        kind = "int" if spec.whole else "float"
        upper = f" to {spec.high:g}" if spec.high < Setting.high else ""
        allowed = f" From {spec.low:g}{upper}."
    default = getattr(spec.default, "key", spec.default)
    shown = spec.unset_label if default is None else f"{default!r}".removesuffix(".0")
    shown = "English" if name == "language" else shown
    title = with_unit(spec.label, spec.unit)
    return Entry(name, kind, " ".join(f"{title}. {spec.help}{allowed} Default: {shown}.".split()))


def results_of(step: type[Step]) -> Iterator[Entry]:
    names = attribute_names(step)
    for sink in step.sinks:
        kind = "DataFrame" if sink.geometry == "none" else "GeoDataFrame"
        asked = "" if is_made_unasked(sink) else f" Only if {sink.name.lower()} is given."
        yield Entry(names[sink.name], kind, f"{sink.label}.{asked}", True)
    for one in step.documents:
        yield Entry(names[one.name], "Path", f"{one.label}. Only if its path is given.", True)
    for value in step.offered_values():
        kind = value.kind.__name__
        yield Entry(names[value.name], kind, f"{value.label}.", not value.may_be_empty)


def docstring_of(step: type[Step]) -> str:
    """In Google's style, which editors show beside each argument."""

    def section(title: str, entries: Iterator[Entry]) -> str:
        indents = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
        lines = (_wrapped(f"{one.name}: {one.meaning}", **indents) for one in entries)
        return "\n".join([f"{title}:", *lines])

    return "\n\n".join(
        [
            *map(_wrapped, (f"{step.title}.", *step.help_paragraphs(), RULE)),
            section("Args", arguments_of(step)),
            section("Returns", results_of(step)),
            "Raises:\n    DesignError: The input is refused, and nothing is written.",
        ]
    )


def _wrapped(text: str, initial_indent: str = "", subsequent_indent: str = "") -> str:
    return fill(text, WIDTH, initial_indent=initial_indent, subsequent_indent=subsequent_indent)


def check_names(function: str, known: list[str], given: Iterable[str]) -> None:
    for name in (one for one in given if one not in known):
        hint = "".join(
            f" Did you mean '{one}'?" for one in get_close_matches(name.lower(), known, 1)
        )
        raise TypeError(f"{function}() has no argument '{name}'.{hint}")
