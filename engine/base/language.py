"""English and Ukrainian. Texts are written in English, and i18n/uk.json translates them.

A word that changes with a count lists its forms in the placeholder, where # is the number:
`{count:# node|# nodes}` in English, and `{count:# вузол|# вузли|# вузлів}` in Ukrainian.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any

ENGLISH, UKRAINIAN = "en", "uk"

# A context variable, so that runs in different threads can speak different languages.
_language = ContextVar("language", default=ENGLISH)


@cache
def translations(language: str) -> dict[str, str]:
    if language == ENGLISH:
        return {}
    return json.loads((Path(__file__).parents[2] / "i18n" / f"{language}.json").read_text("utf-8"))


def current_language() -> str:
    return _language.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def decimal_mark() -> str:
    return "," if current_language() == UKRAINIAN else "."


def figure(value: float, spec: str = "g") -> str:
    """A number with the language's decimal mark, and never a negative zero."""
    # Two ways to the same sum must not round a half differently.
    text = format(
        round(float(value), 9) if spec[-1] == "f" else value, ".7g" if spec == "g" else spec
    )
    if text.startswith("-") and float(text) == 0:
        text = format(0.0, spec)
    return text.replace(".", decimal_mark())


def plural_form(count: int, forms: Sequence[str]) -> str:
    """Two forms are for one and for more; three are Ukrainian's one, few and many."""
    if len(forms) == 2:
        return forms[0 if count == 1 else 1]
    one, few, many = forms
    if 11 <= count % 100 <= 14:
        return many
    return {1: one, 2: few, 3: few, 4: few}.get(count % 10, many)


class _Formatter(Formatter):
    def format_field(self, value: Any, spec: str) -> str:
        if "|" in spec:
            count = round(value)
            return plural_form(count, spec.split("|")).replace("#", str(count))
        return figure(float(value), spec or "g") if isinstance(value, Real) else format(value, spec)


def fill(template: str, /, **values: Any) -> str:
    """str.format with the language's numbers, for a template that has no words in it."""
    return _Formatter().vformat(template, (), values)


def tr(text: str, /, **values: Any) -> str:
    """The text in the current language, with the values put in."""
    text = translations(current_language()).get(text, text)
    return fill(text, **values) if values else text


def with_unit(label: str, unit: str) -> str:
    return f"{tr(label)}, {tr(unit)}" if unit else tr(label)
