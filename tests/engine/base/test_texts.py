"""Translations and plural forms."""

import re
from string import Formatter

import pytest

from vodohin.engine.base.language import UKRAINIAN, speaking, tr, translations


def placeholders(text):
    found = Formatter().parse(text)
    return sorted({(name, "" if "|" in spec else spec) for _, name, spec, _ in found if name})


def test_translations_are_ukrainian_and_keep_their_placeholders():
    for english, ukrainian in translations(UKRAINIAN).items():
        assert placeholders(ukrainian) == placeholders(english), english
        if re.search("[a-z]{3}", re.sub(r"{[^}]*}", "", english)):
            assert re.search("[а-яієїґ]", ukrainian.lower()), english


@pytest.mark.parametrize(
    ("count", "english", "ukrainian"),
    [
        (0, "0 storeys", "0 поверхів"),
        (1, "1 storey", "1 поверх"),
        (2, "2 storeys", "2 поверхи"),
        (5, "5 storeys", "5 поверхів"),
        (11, "11 storeys", "11 поверхів"),
        (14, "14 storeys", "14 поверхів"),
        (21, "21 storeys", "21 поверх"),
        (24, "24 storeys", "24 поверхи"),
        (112, "112 storeys", "112 поверхів"),
        (1.2, "1 storey", "1 поверх"),
    ],
)
def test_plural_forms(count, english, ukrainian):
    assert tr("{count:# storey|# storeys}", count=count) == english
    with speaking(UKRAINIAN):
        assert tr("{count:# storey|# storeys}", count=count) == ukrainian


def test_no_text_dodges_its_plural():
    for english, ukrainian in translations(UKRAINIAN).items():
        assert not re.search(r"\w\(e?s\)", english), english
        assert {one.count("|") for one in re.findall(r"{\w+:[^}]*#[^}]*}", english)} <= {1}
        assert {one.count("|") for one in re.findall(r"{\w+:[^}]*#[^}]*}", ukrainian)} <= {2}
