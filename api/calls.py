"""Each algorithm as a function. Its arguments are the parameters' names in lower case."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any

from ..engine.base.journal import Journal, Severity
from ..engine.base.language import speaking
from ..engine.base.staging import Staging, check_file_type, check_files
from ..engine.reading.shapefile_text import check_fits_shapefile
from ..engine.steps import interface as io
from ..engine.steps.algorithms import ALGORITHMS
from ..engine.steps.step import Made, Step, log_of

STEPS = {step.key: step for step in ALGORITHMS}
Progress = Callable[[float, str], None]


def result_name(output: str) -> str:
    return output.lower().removeprefix("output_")


class Result:
    """Each output is an attribute: OUTPUT_PIPES is `pipes`, and PEAK_LS is `peak_ls`.

    A layer also goes by its full name, which is its only one where a count has the short name:
    `lifts` counts the lift stations, and `output_lifts` is their layer.
    """

    def __init__(self, outputs: Mapping[str, Any], log: list[tuple[Severity, str]]) -> None:
        self._by_full_name = {name.lower(): value for name, value in outputs.items()}
        self.outputs: dict[str, Any] = {}
        for name, value in self._by_full_name.items():
            is_taken = result_name(name) in self._by_full_name
            self.outputs[name if is_taken else result_name(name)] = value
        self.log = [(severity.value, line) for severity, line in log]

    def __getattr__(self, name: str) -> Any:
        try:
            return (vars(self)["_by_full_name"] | vars(self)["outputs"])[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return [*self.outputs, "log", "network", "outputs"]

    def __repr__(self) -> str:
        return str(self.summary)

    @property
    def network(self) -> dict[str, Any]:
        """The arguments that give this result to the next step."""
        return {name: self.outputs[name] for name in ("pipes", "nodes")}


def function_of(step: type[Step]) -> Callable[..., Result]:
    def call(*, progress: Progress | None = None, **arguments: Any) -> Result:
        signature.bind(**arguments)
        return run(step(), {name.upper(): value for name, value in arguments.items()}, progress)

    inputs = (*step.inputs, *step.other_inputs())
    defaults = {item.name: None if item.optional else Parameter.empty for item in inputs}
    defaults |= dict.fromkeys((*step.offered_settings(), *_output_names(step), "progress"))
    signature = Signature(
        [
            Parameter(name.lower(), Parameter.KEYWORD_ONLY, default=value)
            for name, value in defaults.items()
        ]
    )
    vars(call)["__signature__"] = signature
    call.__name__ = call.__qualname__ = step.key
    call.__doc__ = "\n\n".join([f"{step.title}.", *step.help_paragraphs()])
    return call


def run(step: Step, arguments: Mapping[str, Any], progress: Progress | None) -> Result:
    from .frames import frame_of  # late, so that help does not wait for pandas
    from .host import PandasHost

    journal = _journal(progress)
    with ExitStack() as opened:
        host = PandasHost(arguments, opened, journal)
        read = step.reader(host, journal)
        with speaking(read.language()):
            given = {name: arguments.get(name) for name in _output_names(step)}
            paths = {
                name: Path(one).resolve()
                for name, one in given.items()
                if isinstance(one, str | Path)
            }
            wanted = {name: path.suffix[1:].lower() for name, path in paths.items()}
            for one in (one for one in step.documents if one.name in paths):
                check_file_type(
                    one.name, str(given[one.name]), wanted[one.name], one.file_types, journal
                )
            check_files(
                {name: (path, "") for name, path in paths.items()},
                host.input_files(step.inputs),
                journal,
            )
            asked = (
                one
                for one in step.sinks
                if given[one.name] or (one.by_default and given[one.name] is None)
            )
            sinks: list[io.Sink] = [*asked]
            made = step.run(read, {one.name: "" for one in sinks} | wanted, journal)
            frames = {one.name: frame_of(made.tables[one.name], one, read.layers) for one in sinks}
            _write(paths, made, frames, journal)
            return Result(paths | frames | made.values, log_of(read, journal))


def _output_names(step: Step | type[Step]) -> list[str]:
    return [one.name for one in step.sinks] + [one.name for one in step.documents]


def _journal(progress: Progress | None) -> Journal:
    titles = [""]
    if progress is None:
        return Journal()
    return Journal(lambda share: progress(share, titles[-1]), titles.append)


def _write(
    paths: Mapping[str, Path], made: Made, frames: Mapping[str, Any], journal: Journal
) -> None:
    from .frames import write_frame

    with Staging(journal) as staging:
        for name, path in paths.items():
            if path.suffix.lower() == ".shp":
                check_fits_shapefile(name, made.tables[name], journal)
            with staging.writing(name, path) as file:
                if name in frames:
                    write_frame(frames[name], file)
                else:
                    file.write_bytes(made.documents[name])
        staging.move_in()
