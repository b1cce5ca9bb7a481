"""Writes docs/reference.md from the declarations: run it through scripts/reference.sh."""

import re
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

from .. import engine, processing_provider
from ..engine.base.journal import Problem
from ..engine.base.settings import Setting
from ..engine.base.table import Role, columns_of
from ..engine.norms.figures import FIGURES
from ..engine.norms.in_force import BUILT_IN
from ..engine.norms.tables import TABLES
from ..engine.reading.values import expected
from ..engine.steps import interface as io
from ..engine.steps.algorithms import ALGORITHMS
from ..processing_provider.models import MODELS

REFERENCE = Path(__file__).parents[1] / "docs" / "reference.md"


def _table(title: str, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield f"\n{title}\n"
    for row in (heading, ["---"] * len(heading), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"


def _by_name(rows: Iterable[list[str]]) -> list[tuple[str, ...]]:
    """A name has a row for each meaning that it has in some algorithm."""
    distinct = list(dict.fromkeys(map(tuple, rows)))
    names = [row[0] for row in distinct]
    return sorted(distinct, key=lambda row: names.index(row[0]))


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _setting_row(name: str, spec: Setting) -> list[str]:
    if spec.options:
        values = spec.choices
        labels = (spec.blank_option if one is None else one.value for one in values)
        default = str(values.index(spec.default))
        allowed = "; ".join(
            f"{place} {label}" + (f" (`{one.key}`)" if one else "")
            for place, (one, label) in enumerate(zip(values, labels, strict=True))
        )
    elif spec.is_switch:
        default, allowed = str(spec.default).lower(), "true, false"
    else:
        default = spec.unset_label if spec.default is None else f"{spec.default:g}"
        upper = f"to {spec.high:g}" if spec.high < Setting.high else "or more"
        allowed = f"{spec.low:g} {upper} {spec.unit}".strip()
    return [f"`{name}`", f"{spec.label}. {spec.help}", default, allowed]


def _problems() -> list[Problem]:
    modules = [
        import_module(module.name)
        for package in (engine, processing_provider)
        for module in walk_packages(package.__path__, f"{package.__name__}.")
    ]
    found = {one for module in modules for one in vars(module).values() if isinstance(one, Problem)}
    return sorted(found, key=lambda problem: (problem.code, problem.text))


def _plain(text: str) -> str:
    """Each word that changes with a count is shown in its plural."""
    return re.sub(
        r"{(\w+):[^{}|]*\|([^{}]*)}", lambda found: found[2].replace("#", f"{{{found[1]}}}"), text
    )


def _norm_lines() -> Iterator[str]:
    yield "\n## Norms\n"
    yield "[Norms](norms.md) explains the standings, and how to replace any of these."

    def origin(name: str) -> list[str]:
        return [BUILT_IN.parts[name].standing.value, BUILT_IN.parts[name].source]

    rows: Iterable[list[str]] = (
        [
            f"`{name}`",
            one.label,
            f"{BUILT_IN.parts[name].value:g} {one.unit}".strip(),
            *origin(name),
        ]
        for name, one in FIGURES.items()
    )
    yield from _table("### Figures", ["Name", "Meaning", "Value", "Standing", "Source"], rows)
    rows = (
        [f"`{name}`", one.label, _names(BUILT_IN.table(name).rows[0]), *origin(name)]
        for name, one in TABLES.items()
    )
    yield from _table("### Tables", ["Name", "Meaning", "Columns", "Standing", "Source"], rows)


def _lines() -> Iterator[str]:
    yield "# Reference\n"
    yield "The names on this page are the public interface. `scripts/reference.sh` writes it."
    yield "[Automation](automation.md) says how they are spelled in Python and in the command."
    yield "A setting that is not given is as stored with the network, else its default."
    yield "\n## Algorithms"
    for one in ALGORITHMS:
        yield f"\n### vodohin:{one.key}\n\n{one.title}.\n"
        given = (*one.inputs, *one.other_inputs())
        marked = (f"`{item.name}`" + ("" if item.optional else " (required)") for item in given)
        yield f"- Inputs: {', '.join(marked)}"
        yield f"- Settings: {_names(one.offered_settings())}"
        yield f"- Outputs: {_names(item.name for item in one.outputs())}"
    for key, (title, _) in MODELS.items():
        yield f"\n### vodohin:{key}\n\n{title}. A [model](layout.md#the-models) of QGIS."
    inputs = [item for one in ALGORITHMS for item in (*one.inputs, *one.other_inputs())]
    rows: Iterable[list[str]] = (
        [f"`{item.name}`", f"{item.label}. {item.help}"] for item in inputs
    )
    yield from _table("## Inputs", ["Name", "Meaning"], _by_name(rows))
    rows = (_setting_row(*pair) for one in ALGORITHMS for pair in one.offered_settings().items())
    yield from _table("## Settings", ["Name", "Meaning", "Default", "Values"], _by_name(rows))
    outputs = {(item.name, item.label) for one in ALGORITHMS for item in one.outputs()}
    rows = ([f"`{name}`", label] for name, label in sorted(outputs))
    yield from _table("## Outputs", ["Name", "Meaning"], rows)

    yield "\n## Columns"
    tables = [sink.table for one in ALGORITHMS for sink in one.sinks]
    tables += [item.table for item in inputs if isinstance(item, io.Layer)]
    for table in dict.fromkeys(tables):
        rows = (
            [
                f"`{name}`",
                f"{column.heading}. {column.help}".strip(),
                column.role.value,
                expected(column) if column.role in (Role.GIVEN, Role.EITHER) else "",
            ]
            for name, column in columns_of(table).items()
        )
        yield from _table(f"### {table.layer_name}", ["Name", "Meaning", "Filled", "Accepts"], rows)
    yield from _norm_lines()
    rows = (
        [
            f"`{one.code}`",
            "stops the run" if one.stops_run else one.severity.value,
            _plain(one.text),
        ]
        for one in _problems()
    )
    yield from _table("## Findings", ["Code", "Severity", "Message"], rows)


def reference() -> str:
    return "\n".join(_lines()) + "\n"


if __name__ == "__main__":
    REFERENCE.write_text(reference(), encoding="utf-8")
