"""The `vodohin` command: each algorithm under its own name."""

import argparse
import codecs
import json
import sys
import traceback
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from enum import IntEnum
from importlib.metadata import version
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from ..engine.base.journal import DesignError
from ..engine.base.language import with_unit
from ..engine.base.settings import Setting
from ..engine.steps import interface as io
from ..engine.steps.step import Step
from .calls import STEPS, Progress, run
from .result import Result
from .whole_town import DEFAULTS, FINAL, KEY, TAKES, TEXT, TITLE, whole_town

BAR_WIDTH = 30
PLAIN_SIGNS = {"×": "x", "−": "-", "φ": "phi", "β": "beta", "λ": "lambda", "Ø": "D", "Δ": "d"}
EXIT_CODES = (
    "Exit codes: 0 done; 1 done, but the design fails a check; 2 the command is wrong; 3 the input "
    "is refused, and nothing is written; 4 a fault in Vodohin; 130 interrupted."
)
RULE = "One that is left out is as stored with the network, else the default in brackets."


class Exit(IntEnum):
    DONE, FAILS, REFUSED, BROKE, INTERRUPTED = 0, 1, 3, 4, 130


def _flag(name: str) -> str:
    return "--" + name.lower().replace("_", "-")


def _setting_details(spec: Setting, default: Any) -> dict[str, Any]:
    default = spec.unset_label if default is None else getattr(default, "key", default)
    details: dict[str, Any] = {
        "help": f"{with_unit(spec.label, spec.unit)}. {spec.help} [{default}]"
    }
    if spec.options:
        return details | {"choices": [one.key for one in spec.options]}
    if spec.is_switch:
        return details | {"action": argparse.BooleanOptionalAction}
    return details | {"type": int if spec.whole else float, "metavar": "N"}


def _add(group: Any, name: str, help: str, **details: Any) -> None:
    group.add_argument(_flag(name), dest=name, help=help.replace("%", "%%"), **details)


def _add_parameters(
    inputs: Any, settings: Any, step: type[Step], only: set[str] | None, defaults: Mapping[str, Any]
) -> None:
    def is_wanted(name: str) -> bool:
        return only is None or name in only

    for item in (one for one in (*step.inputs, *step.other_inputs()) if is_wanted(one.name)):
        many = {"nargs": "+"} if item.kind in io.LISTS else {}
        _add(inputs, item.name, f"{item.label}. {item.help}", required=not item.optional, **many)
    for name, spec in step.offered_settings().items():
        if is_wanted(name):
            _add(settings, name, **_setting_details(spec, defaults.get(name, spec.default)))


def _add_step(commands: Any, step: type[Step]) -> None:
    text = "\n\n".join(step.help_paragraphs()).replace("%", "%%")
    parser = commands.add_parser(
        step.key, help=step.title, description=text, epilog=EXIT_CODES, allow_abbrev=False
    )
    inputs, settings = (
        parser.add_argument_group("inputs"),
        parser.add_argument_group("settings", RULE),
    )
    outputs = parser.add_argument_group("outputs")

    _add_parameters(inputs, settings, step, None, {})
    for sink in step.sinks:
        _add(outputs, sink.name, sink.label, metavar="FILE")
    for document in step.documents:
        _add(
            outputs,
            document.name,
            f"{document.label}: {', '.join(document.file_types)}",
            metavar="FILE",
        )
    _add_switches(parser)


def _add_whole_town(commands: Any) -> None:
    parser = commands.add_parser(
        KEY, help=TITLE, description=TEXT, epilog=EXIT_CODES, allow_abbrev=False
    )
    groups, added = [*map(parser.add_argument_group, ("inputs", "settings"))], set[str]()
    for key, names in TAKES.items():
        _add_parameters(groups[0], groups[1], STEPS[key], set(names) - added, DEFAULTS)
        added.update(names)
    parser.set_defaults(**DEFAULTS)
    parser.add_argument("--folder", type=Path, required=True, help="where everything is written")
    _add_switches(parser)


def _add_switches(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print the values as JSON")
    parser.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="[if on a terminal]"
    )


def _show_progress(share: float, title: str) -> None:
    done = "#" * round(BAR_WIDTH * share)
    print(
        f"\r[{done:<{BAR_WIDTH}}] {share:4.0%} {title[:36]:<36}",
        end="",
        file=sys.stderr,
        flush=True,
    )


def _report(results: dict[str, Result], as_json: bool) -> Exit:
    """Of one step, or of a whole town's, each under its own name."""
    is_one, values, fails = len(results) == 1, {}, False
    for key, result in results.items():
        for severity, line in result.log:
            print(
                f"{severity}: {line}" if is_one else f"{key}: {severity}: {line}", file=sys.stderr
            )
        offered = STEPS[key].offered_values()
        values[key] = {one.name: result.outputs[one.name.lower()] for one in offered}
        if is_one or key in FINAL:
            fails |= values[key].get(io.PASSES.name) == 0
            fails |= any(severity == "error" for severity, _ in result.log)
        if not as_json:
            print(result.summary if is_one else f"{STEPS[key].title}\n{result.summary}\n")
    if as_json:
        print(
            json.dumps(values[key] if is_one else values, ensure_ascii=not _is_unicode(sys.stdout))
        )
    return Exit.FAILS if fails else Exit.DONE


def _is_unicode(stream: Any) -> bool:
    return str(getattr(stream, "encoding", None) or "utf").lower().startswith("utf")


def _in_plain_signs(fault: UnicodeError) -> tuple[str, int]:
    """For a console or a pipe in a code page that lacks such signs as ³."""
    if not isinstance(fault, UnicodeEncodeError):
        raise fault
    signs = (PLAIN_SIGNS.get(one, one) for one in fault.object[fault.start : fault.end])
    plain = unicodedata.normalize("NFKD", "".join(signs))
    return plain.encode("ascii", "replace").decode(), fault.end


def main(words: Sequence[str] | None = None) -> int:
    codecs.register_error("plain_signs", _in_plain_signs)
    for stream in (one for one in (sys.stdout, sys.stderr) if isinstance(one, TextIOWrapper)):
        stream.reconfigure(errors="plain_signs")
    try:
        return _run(words)
    except Exception:  # Python's own code for this is 1, which here means that the work is done
        traceback.print_exc()
        return Exit.BROKE


def _results(arguments: dict[str, Any], progress: Progress | None) -> dict[str, Result]:
    if (key := arguments["step"]) == KEY:
        return whole_town(arguments, arguments["folder"], progress)
    return {key: run(STEPS[key](), arguments, progress)}


def _run(words: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="vodohin",
        description="Designs a town's water supply and sewers. A layer is a file, or "
        "'town.gpkg|layername=pipes'.",
        epilog=EXIT_CODES,
    )
    parser.add_argument("--version", action="version", version=version("vodohin"))
    commands = parser.add_subparsers(dest="step", metavar="step", required=True)
    for kind in STEPS.values():
        _add_step(commands, kind)
    _add_whole_town(commands)
    arguments = vars(parser.parse_args(words))
    with_bar = arguments["progress"]
    with_bar = sys.stderr.isatty() if with_bar is None else with_bar
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the libraries' own, which the findings cover
            try:
                results = _results(arguments, _show_progress if with_bar else None)
            finally:
                print("\n" * with_bar, end="", file=sys.stderr)
    except DesignError as cause:
        print(cause, file=sys.stderr)
        return Exit.REFUSED
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    return _report(results, arguments["json"])


if __name__ == "__main__":
    sys.exit(main())
