"""Every English text that a user can see."""

import ast

from support import ROOT
from vodohin.engine.base.settings import Choice, Language
from vodohin.engine.base.table import Table, columns_of
from vodohin.engine.columns import Nodes, Pipes, SewerNodes, SewerPipes, Utilities
from vodohin.engine.norms.figures import FIGURES
from vodohin.engine.norms.in_force import BUILT_IN
from vodohin.engine.norms.tables import TABLES
from vodohin.engine.reading.measures import UNITS
from vodohin.engine.steps.algorithms import ALGORITHMS
from vodohin.engine.steps.step import GROUPS
from vodohin.engine.steps.topics import Heading
from vodohin.plugin.jobs import JOBS
from vodohin.processing_provider.models import GROUP, MODELS

# The place of the text among each function's arguments.
TEXT_ARGUMENT = {"tr": 0, "stage": 0, "in_qgis_language": 0}
TEXT_ARGUMENT |= {"fatal": 1, "error": 1, "warning": 1, "info": 1}


def subclasses(base):
    return [one for child in base.__subclasses__() for one in (child, *subclasses(child))]


def tables():
    return [one for one in subclasses(Table) if hasattr(one, "layer_name")]


def in_calls():
    for part in ("engine", "processing_provider", "plugin", "api"):
        for path in sorted((ROOT / part).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                name = isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1]
                if name in TEXT_ARGUMENT and "QMessageBox" not in ast.unparse(node.func):
                    text = node.args[TEXT_ARGUMENT[name]]
                    assert not isinstance(text, ast.JoinedStr), f"{path}: an f-string is translated"
                    options = [text.body, text.orelse] if isinstance(text, ast.IfExp) else [text]
                    yield from (one.value for one in options if isinstance(one, ast.Constant))


def in_declarations():
    yield from (*GROUPS.values(), GROUP, *(text for model in MODELS.values() for text in model))
    for job in JOBS:
        yield from (job.title, job.label_key, *job.design_titles, *job.result_titles)
        yield from (one.title for one in job.every_task)
    for one in ALGORITHMS:
        yield from (one.title, *one.help_paragraphs(), *(item.label for item in one.outputs()))
        for item in (*one.inputs, *one.other_inputs()):
            yield from (item.label, item.help)
        for spec in one.offered_settings().values():
            yield from (spec.label, spec.help, spec.unit, spec.unset_label, spec.blank_option)
    for table in tables():
        yield table.noun
        for column in columns_of(table).values():
            yield from (column.label, column.unit)
    for table in (Pipes, Nodes, SewerPipes, SewerNodes, Utilities):  # their forms have drop-downs
        yield from (key for column in columns_of(table).values() for key in column.choices)
    yield from ("shut", "active")  # run_state and sized_by, as the note prints them
    yield from ("flow", "loop", "peak", "fire", "failure", "step", "range", "cost", "locked")
    yield from (text for one in FIGURES.values() for text in (one.label, one.unit))
    yield from (one.name for one in UNITS)
    yield from (one.label for one in TABLES.values())
    yield from (part.source for part in BUILT_IN.parts.values())
    for choice in (Heading, *subclasses(Choice)):
        yield from (option.value for option in choice if choice is not Language)


def all_texts():
    return [text for text in dict.fromkeys((*in_declarations(), *in_calls())) if text]
