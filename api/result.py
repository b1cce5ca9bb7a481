"""What a function gives back."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..engine.base.journal import Severity
from ..engine.steps.step import Step
from .signatures import NETWORK, attribute_names, has_network, passed_on


class Result:
    """Each output is an attribute: OUTPUT_PIPES is `pipes`, and PEAK_LS is `peak_ls`.

    A layer also goes by its full name, which is its only one where a count has the short name:
    `lifts` counts the lift stations, and `output_lifts` is their layer. `network` holds the
    arguments that give this result to the next step.
    """

    summary: str

    def __init__(
        self,
        step: type[Step],
        arguments: Mapping[str, Any],
        outputs: Mapping[str, Any],
        log: list[tuple[Severity, str]],
    ) -> None:
        names = attribute_names(step)
        self.outputs: dict[str, Any] = {names[name]: value for name, value in outputs.items()}
        self.log: list[tuple[str, str]] = [(severity.value, line) for severity, line in log]
        self._arguments = {
            spelling: name.lower() for name in names for spelling in (name.lower(), names[name])
        }
        vars(self).update({name.lower(): value for name, value in outputs.items()} | self.outputs)
        layers = {name: arguments.get(name.upper()) for name in passed_on(step)} | self.outputs
        if has_network(step):
            self._arguments["network"] = "output_pipes=True and output_nodes=True"
            if all(name in layers for name in NETWORK):
                vars(self)["network"] = {name: layers[name] for name in NETWORK}

    def __repr__(self) -> str:
        return self.summary

    if not TYPE_CHECKING:  # a checker would take any name for an output

        def __getattr__(self, name: str) -> Any:
            if argument := vars(self).get("_arguments", {}).get(name):
                raise AttributeError(f"'{name}' was not made. Ask for it with {argument}.")
            known = ", ".join(vars(self).get("outputs", ()))
            raise AttributeError(f"The result has no '{name}'. Its outputs are: {known}.")


_CLASSES: dict[str, type[Result]] = {}


def result_class(step: type[Step]) -> type[Result]:
    """The name for a step's result in annotations. api/functions.pyi lists its attributes."""
    details = {"__doc__": f"What {step.key} gives.", "__module__": __name__.partition(".")[0]}
    return _CLASSES.setdefault(step.key, type(f"{step.key.capitalize()}Result", (Result,), details))
