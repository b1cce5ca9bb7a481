"""How a step declares its settings: once, for the dialog, the checks and the reference."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any, TypeVar

from .journal import Journal, fatal
from .language import figure, tr

S = TypeVar("S")

BAD_SETTING = fatal(
    "bad_setting", "{feature} is {value}, outside its range. Give a value from {low:g} to {high:g}."
)


class Choice(Enum):
    """Options whose values are their labels. Models store an option's position: only append."""

    @property
    def key(self) -> str:
        return self.name.lower()

    @property
    def label(self) -> str:
        return tr(self.value)


@dataclass(frozen=True)
class Setting:
    label: str
    help: str
    default: Any
    unit: str = ""
    low: float = 0.0
    high: float = 1e9
    whole: bool = False
    advanced: bool = True
    name: str = ""  # of the parameter; the attribute's name in capitals unless given
    options: type[Choice] | None = None
    unset_label: str = ""  # what a default of None means
    blank_option: str = ""  # the drop-down's first entry, where the default is None
    fills: str = ""  # the column whose blanks it fills
    figure: str = ""  # the figure of the norm that is its default

    @property
    def choices(self) -> list[Choice | None]:
        """The value at each position of its drop-down; None comes first if it may be left unset."""
        return [*([None] if self.default is None else []), *(self.options or ())]

    @property
    def is_switch(self) -> bool:
        return isinstance(self.default, bool)

    def shown(self, value: Any) -> str:
        """A value of this setting in the user's language."""
        if value is None:
            return tr(self.unset_label)
        if isinstance(value, bool):
            return tr("yes") if value else tr("no")
        return value.label if isinstance(value, Choice) else figure(value)


def setting(default: Any, label: str, help: str, **details: Any) -> Any:
    """A dataclass field that carries its Setting."""
    if isinstance(default, Choice):
        details["options"] = type(default)
    return field(default=default, metadata={"setting": Setting(label, help, default, **details)})


@dataclass(frozen=True)
class Settings:
    """Base of the steps' settings; refuses a number outside its range."""

    @classmethod
    def declared(cls) -> dict[str, tuple[str, Setting]]:
        """Attribute name -> (parameter name, declaration)."""
        pairs = ((item.name, item.metadata["setting"]) for item in fields(cls))
        return {name: (spec.name or name.upper(), spec) for name, spec in pairs}

    def __post_init__(self) -> None:
        journal = Journal()
        for attribute, (name, spec) in self.declared().items():
            value = getattr(self, attribute)
            if isinstance(value, float | int) and not (
                math.isfinite(value) and spec.low <= value <= spec.high
            ):
                journal.add(BAD_SETTING, name, value=value, low=spec.low, high=spec.high)
        journal.check()


def settings_in(*kinds: Any) -> dict[str, Setting]:
    """By parameter name, every setting of these classes, and of the dataclasses that group them."""
    return {name: spec for name, (spec, _) in values_in(*(kind() for kind in kinds)).items()}


def values_in(*instances: Any) -> dict[str, tuple[Setting, Any]]:
    """By parameter name, each setting of these instances with its value."""
    found: dict[str, tuple[Setting, Any]] = {}
    for one in instances:
        if isinstance(one, Settings):
            declared = one.declared().items()
            found |= {name: (spec, getattr(one, key)) for key, (name, spec) in declared}
        else:
            found |= values_in(*(getattr(one, item.name) for item in fields(one)))
    return found


def built(kind: type[S], value_of: Callable[[str, Setting], Any]) -> S:
    """An instance of a settings class, or of a group of them, from each parameter's value."""
    if issubclass(kind, Settings):
        return kind(**{key: value_of(*declared) for key, declared in kind.declared().items()})
    group: Any = kind
    return kind(**{item.name: built(type(item.default), value_of) for item in fields(group)})


class Language(Choice):
    UK = "Українська"
    EN = "English"


@dataclass(frozen=True)
class LanguageSettings(Settings):
    language: Language | None = setting(
        None,
        "Language",
        "Of messages, legends, charts and the note.",
        options=Language,
        unset_label="as in QGIS",
        blank_option="as in QGIS",
    )


class NoteStyle(Choice):
    PLAIN = "Plain"
    DSTU = "Course work by DSTU 3008"


@dataclass(frozen=True)
class NoteSettings(Settings):
    note_style: NoteStyle = setting(
        NoteStyle.PLAIN,
        "Style of the Word note",
        "The course work has a title page, an assignment sheet, contents, numbered formulas and "
        "sources.",
    )
