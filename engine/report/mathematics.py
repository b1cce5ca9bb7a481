"""A formula's line of text as a tree, which the templates set as MathML or as a Word equation.

In a line, _{...} is a subscript, ^{...} a power, a / b a fraction and √ a root. Its sides are
parted by " = ", and the words after its last number are the unit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

WIDEST_FRACTION = 48  # characters; a longer one stays in line, where it can be broken
_TOKEN = re.compile(r"[_^]\{[^}]*\}|\d+(?:[.,]\d+)?(?:e[-+]\d+)?|lg|Re|Δ[a-zA-Z]|\S")
_RESULT = re.compile(r"(-?\d+(?:[.,]\d+)?) (\S.*)")
_SIGNS = ("+", "−", "·")


@dataclass(frozen=True)
class Term:
    kind: str  # number, symbol, word, sign; or row, brackets, bars, fraction, root, index, power
    text: str = ""
    parts: tuple["Term", ...] = ()

    @property
    def width(self) -> float:
        """Roughly, in characters."""
        widths = [one.width for one in self.parts]
        if self.kind == "fraction":
            return max(widths) + 1
        if self.kind in ("index", "power"):
            return widths[0] + 0.7 * widths[1]
        return len(self.text) + sum(widths) + 1.5 * (self.kind in ("sign", "brackets", "root"))

    @property
    def bare(self) -> "Term":
        """Without the brackets that a fraction's bar or a root makes needless."""
        only = self.parts[0] if self.kind == "row" and len(self.parts) == 1 else self
        return only.parts[0] if only.kind == "brackets" else only

    def symbols(self) -> Iterator["Term"]:
        if self.kind in ("symbol", "index"):
            yield self
        else:
            yield from (symbol for one in self.parts for symbol in one.symbols())


EQUALS = Term("sign", "=")


@dataclass(frozen=True)
class Equation:
    sides: tuple[Term, ...]
    unit: str = ""

    @property
    def rule(self) -> "Equation | None":
        """The formula in symbols alone, if the line states one."""
        has_rule = len(self.sides) > 1 and any(self.sides[1].symbols())
        return Equation(self.sides[:2]) if has_rule else None

    @property
    def worked(self) -> "Equation | None":
        """The line without its rule, if it has numbers put in."""
        if self.rule is None:
            return self
        return Equation((self.sides[0], *self.sides[2:]), self.unit) if self.sides[2:] else None

    def rows(self, width: float) -> list[list[Term]]:
        """Broken at its equals signs, which are repeated on the next row as is customary."""
        rows = [[self.sides[0]]]
        for place, side in enumerate(self.sides[1:], 2):
            more = side.width + 3 + len(self.unit) * (place == len(self.sides))
            if place > 2 and sum(one.width for one in rows[-1]) + more > width:
                rows[-1].append(EQUALS)
                rows.append([])
            rows[-1] += [EQUALS, side]
        return rows


def equation_in(line: str) -> Equation | None:
    """None for a line of prose."""
    if " = " not in line:
        return None
    *sides, last = line.split(" = ")
    found = _RESULT.fullmatch(last)
    if found and not found[2].startswith(("/", "(", *_SIGNS)):
        return Equation((*map(term_in, [*sides, found[1]]),), found[2])
    return Equation((*map(term_in, [*sides, last]),))


def term_in(text: str) -> Term:
    rest = _TOKEN.findall(text.replace("²", "^{2}").replace("³", "^{3}"))
    return _row(["−" if one == "-" else one for one in reversed(rest)], "")


def _row(rest: list[str], closer: str) -> Term:
    """Takes its pieces off the end of the list."""
    done: list[Term] = []
    product: list[Term] = []
    while rest and (piece := rest.pop()) != closer:
        if piece in ("+", "−"):
            done, product = [*done, *product, Term("sign", piece)], []
        elif piece == "·":
            product.append(Term("sign", piece))
        elif piece == "/":
            divisor = [_factor(rest.pop(), rest)]
            while rest and rest[-1] not in (*_SIGNS, "/", closer):
                divisor.append(_factor(rest.pop(), rest))
            above, below = Term("row", parts=(*product,)), Term("row", parts=(*divisor,))
            if above.width > WIDEST_FRACTION:
                product = [above, Term("sign", "/"), below]
            else:
                product = [Term("fraction", parts=(above.bare, below.bare))]
        else:
            product.append(_factor(piece, rest))
    return Term("row", parts=(*done, *product))


def _factor(piece: str, rest: list[str]) -> Term:
    if piece == "√":
        return Term("root", parts=(_factor(rest.pop(), rest).bare,))
    if piece in ("(", "|"):
        kind, closer = ("brackets", ")") if piece == "(" else ("bars", "|")
        term = Term(kind, parts=(_row(rest, closer),))
    elif piece[0].isdigit():
        term = _number(piece)
    else:
        is_symbol = piece[0].isalpha() and piece not in ("lg", "Σ", "π")
        term = Term("symbol" if is_symbol else "word", piece)
    while rest and rest[-1][0] in "_^":
        mark, script = rest[-1][0], rest.pop()[2:-1]
        if mark == "_":
            term = Term("index", parts=(term, Term("word", script)))
        else:
            halves = [term_in(one) for one in script.split("/")]
            power = halves[0] if len(halves) == 1 else _slashed(*halves)
            term = Term("power", parts=(term, power))
    return term


def _slashed(above: Term, below: Term) -> Term:
    return Term("row", parts=(above, Term("sign", "/"), below))


def _number(piece: str) -> Term:
    digits, _, exponent = piece.partition("e")
    if not exponent:
        return Term("number", piece)
    power = Term("power", parts=(Term("number", "10"), term_in(str(int(exponent)))))
    return Term("row", parts=(Term("number", digits), Term("sign", "·"), power))
