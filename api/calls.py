"""Each algorithm as a function. Its arguments are the parameters' names in lower case."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any

from ..engine.base.journal import Journal
from ..engine.base.language import speaking
from ..engine.base.process import rare_collections
from ..engine.base.staging import Staging, check_file_type, check_files
from ..engine.reading.output_formats import check_fits_format
from ..engine.steps import interface as io
from ..engine.steps.algorithms import ALGORITHMS
from ..engine.steps.step import Made, Step, log_of
from .result import Result, result_class
from .signatures import arguments_of, check_names, docstring_of, is_made_unasked

STEPS = {step.key: step for step in ALGORITHMS}
Progress = Callable[[float, str], object]


def function_of(step: type[Step]) -> Callable[..., Result]:
    entries = [*arguments_of(step)]

    def call(*, progress: Progress | None = None, **arguments: Any) -> Result:
        check_names(step.key, [one.name for one in entries], arguments)
        if lacking := [
            one.name for one in entries if one.is_required and one.name not in arguments
        ]:
            raise TypeError(f"{step.key}() needs {' and '.join(lacking)}.")
        return run(step(), {name.upper(): value for name, value in arguments.items()}, progress)

    parameters = [
        Parameter(
            one.name,
            Parameter.KEYWORD_ONLY,
            default=Parameter.empty if one.is_required else None,
            annotation=one.annotation,
        )
        for one in entries
    ]
    vars(call)["__signature__"] = Signature(parameters, return_annotation=result_class(step))
    call.__name__ = call.__qualname__ = step.key
    call.__module__ = __name__.partition(".")[0]
    call.__doc__ = docstring_of(step)
    return call


def run(step: Step, arguments: Mapping[str, Any], progress: Progress | None) -> Result:
    from .frames import frame_of  # late, so that help does not wait for pandas
    from .host import PandasHost

    journal = _journal(progress)
    with rare_collections, ExitStack() as opened:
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
                if given[one.name] or (is_made_unasked(one) and given[one.name] is None)
            )
            sinks: list[io.Sink] = [*asked]
            made = step.run(read, {one.name: "" for one in sinks} | wanted, journal)
            frames = {one.name: frame_of(made.tables[one.name], one, read.layers) for one in sinks}
            _write(paths, made, frames, journal)
            return result_class(type(step))(
                type(step), arguments, paths | frames | made.values, log_of(read, journal)
            )


def _output_names(step: Step | type[Step]) -> list[str]:
    return [one.name for one in step.sinks] + [one.name for one in step.documents]


def _journal(progress: Progress | None) -> Journal:
    titles = [""]
    if progress is None:
        return Journal()

    def tell(share: float) -> None:
        progress(share, titles[-1])

    return Journal(tell, titles.append)


def _write(
    paths: Mapping[str, Path], made: Made, frames: Mapping[str, Any], journal: Journal
) -> None:
    from .frames import write_frame

    with Staging(journal) as staging:
        for name, path in paths.items():
            if name in frames:
                check_fits_format(name, made.tables[name], path.suffix.lower(), journal)
            with staging.writing(name, path) as file:
                if name in frames:
                    write_frame(frames[name], file)
                else:
                    file.write_bytes(made.documents[name])
        staging.move_in()
