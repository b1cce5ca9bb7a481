"""The numbers of tables, figures and formulas, and where each symbol is first explained."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from ..base.language import tr
from .document import Block, Formula, Grid, Heading, Note, Picture
from .mathematics import Equation, Term


@dataclass(frozen=True)
class SetFormula:
    rules: list[tuple[Equation, str]]  # those not met before, with their numbers
    meanings: list[tuple[Term, str]]  # those not given before
    worked: list[Equation | str]
    again: list[str]  # the numbers of the rules that were met before


class Numbering:
    """By chapter, as DSTU 3008 has it: Table 2.1, Figure 2.1 and formula (2.1)."""

    def __init__(self, note: Note) -> None:
        self._numbers: dict[int, str] = {}
        self._formulas: dict[int, SetFormula] = {}
        self._rules: dict[Equation, str] = {}
        self._meanings: dict[Term, str] = {}
        for mark, chapter in zip(note.marks, note.chapters, strict=True):
            counts: Counter[type] = Counter()
            for block in chapter.blocks:
                if isinstance(block, Formula):
                    self._formulas[id(block)] = self._set(block, mark, counts)
                elif not (isinstance(block, Grid) and block.workbook_only):
                    counts[type(block)] += 1
                    self._numbers[id(block)] = f"{mark}.{counts[type(block)]}"

    def _set(self, formula: Formula, mark: str, counts: Counter[type]) -> SetFormula:
        equations, rules, again = formula.equations, [], []
        stated = (one.rule for one in equations if isinstance(one, Equation))
        for rule in dict.fromkeys(filter(None, stated)):
            if rule in self._rules:
                again.append(self._rules[rule])
            else:
                counts[Formula] += 1
                self._rules[rule] = f"({mark}.{counts[Formula]})"
                rules.append((rule, self._rules[rule]))
        meanings = [one for one in formula.meanings if self._meanings.get(one[0]) != one[1]]
        self._meanings |= meanings
        worked = (one.worked if isinstance(one, Equation) else one for one in equations)
        return SetFormula(rules, meanings, [*filter(None, worked)], again)

    def formula(self, block: Formula) -> SetFormula:
        return self._formulas[id(block)]

    def caption(self, block: Grid | Picture | Heading) -> str:
        number = self._numbers[id(block)]
        if isinstance(block, Heading):
            return f"{number} {block.text}"
        if isinstance(block, Grid):
            return tr("Table {number} – {title}", number=number, title=block.title)
        return tr("Figure {number} – {title}", number=number, title=block.caption)

    def reference(self, blocks: Sequence[Block], place: int) -> str:
        """The text must name each table and figure. This names a run of them, before its first."""

        def is_numbered(block: Block) -> bool:
            return isinstance(block, Grid | Picture) and id(block) in self._numbers

        if not is_numbered(blocks[place]) or (place and is_numbered(blocks[place - 1])):
            return ""
        run, places = [*takewhile(is_numbered, blocks[place:])], []
        for kind in dict.fromkeys(map(type, run)):
            numbers = [self._numbers[id(one)] for one in run if type(one) is kind]
            values = {"count": len(numbers), "numbers": ", ".join(numbers)}
            places.append(
                tr("in {count:table|tables} {numbers}", **values)
                if kind is Grid
                else tr("in {count:figure|figures} {numbers}", **values)
            )
        return tr("The results are shown {places}.", places=", ".join(places))
