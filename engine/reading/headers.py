"""A column's header as people write it: its words, and perhaps a unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from .measures import Unit, unit_named

# Latin letters that stand in for their Cyrillic twins on a keyboard with the wrong layout.
_TWINS = str.maketrans("aceiopxy", "асеіорху")
_SIGNS = str.maketrans({"№": " no ", "#": " no ", "∅": " ø ", "⌀": " ø ", "ø": " ø ", "ё": "е"})
_SHIFT = re.compile("змін|смен|shift")
_COUNTS = {"кількість", "количество", "число", "чисельність", "численность", "number of"}
_BRACKETED = re.compile(r"(.*\S)\s*[(\[](.+)[)\]]")
# What the column is about, or its symbol in the formulas: «Довжина ділянки l».
_FILLERS = re.compile(
    r"\b(?:ділян\w+|участк\w+|труб\w*|вузл\w+|узл\w+|квартал\w*|колодяз\w+|колодц\w+|будин\w+|"
    r"pipes?|nodes?|quarters?|blocks?|sections?|manholes?|of|the|at|in|у|в|на|no)\b"
)
_SYMBOL = re.compile(r"(?<=\w\w\w) (?:[a-zρ]|d[ny]|q\w{1,3})$")


class Header(NamedTuple):
    words: str
    unit: Unit | None
    unknown_unit: str = ""  # what stands where a unit would

    @property
    def spellings(self) -> tuple[str, str]:
        """The words as they are, and without those that say nothing of the quantity."""
        return self.words, _SYMBOL.sub("", " ".join(_FILLERS.sub(" ", self.words).split()))


def plain_words(text: str) -> str:
    """In lower case, with single spaces in place of all punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|-\s*\n\s*", lambda cut: " " * (not cut[0]), text)
    words = re.findall(r"[^\W_]+|%", re.sub("['’ʼ`]", "", spaced.casefold()).translate(_SIGNS))
    words = [one.translate(_TWINS) if re.search("[а-яіїє]", one) else one for one in words]
    return " ".join(words).replace("no no", "no")


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """The unit follows a comma, stands in brackets, or comes last: «Q, м³/год», length_km."""
    text = text.strip()
    for cut in re.finditer(r"[,\s_(\[]+", text):
        words = plain_words(text[: cut.start()])
        if words and words not in _COUNTS and (unit := unit_named(text[cut.end() :].rstrip(")]"))):
            return Header(words.removesuffix(" in").removesuffix(" в"), unit)
    bracketed = _BRACKETED.fullmatch(text)
    words, _, rest = (bracketed[1], "", bracketed[2]) if bracketed else text.partition(",")
    if _SHIFT.search(rest.casefold()):
        return Header(plain_words(text), None)
    return Header(plain_words(words), None, rest.strip())
