"""The COLUMNS parameter: the user's own word on which column gives what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..base.cells import folded
from ..base.journal import Journal, fatal
from ..base.table import Column, Role, Table, columns_of

_SCALED = re.compile(r"(.*?)\s*\*\s*(-?\d*[.,]?\d+)")
_CODED = re.compile(r"(.*?)\s*{(.*)}", re.DOTALL)
# A header may hold a comma, so one parts two entries only before the next key.
_ENTRY = re.compile(r'(?:"[^"]*"|{[^}]*}|,(?!\s*\w+\.\w+\s*=)|[^;,\n])+')

BAD_RENAME = fatal(
    "bad_rename",
    "Other column names: '{feature}' is not understood. Write layer.column=your column, such as "
    "pipes.dn_mm=diameter, with one of: {known}.",
)
BAD_CODES = fatal(
    "bad_rename",
    "Other column names: the codes in '{feature}' are not understood. Write them as "
    "pipes.material=code {{7: plastic, 8: steel}}.",
)


@dataclass(frozen=True)
class Rename:
    header: str  # "" to read none
    factor: float | None = None
    codes: Mapping[str, str] = field(default_factory=dict)  # by the folded cell


Renames = Mapping[str, Rename]  # by a key such as "pipes.dn_mm"


def readable_columns(table: type[Table]) -> dict[str, Column]:
    return {name: spec for name, spec in columns_of(table).items() if spec.role is not Role.RESULT}


def parse_renames(text: str, tables: Sequence[type[Table]], journal: Journal) -> dict[str, Rename]:
    """From 'pipes.dn_mm=inches*25.4; pipes.material=code {7: plastic, 8: steel}'."""
    known = [f"{table.layer_name}.{name}" for table in tables for name in readable_columns(table)]
    renames = {}
    for entry in filter(None, (entry.strip(" ,\r") for entry in _ENTRY.findall(text))):
        key, sign, theirs = entry.partition("=")
        key = key.strip().lower()
        key = f"sewer_{key}" if f"sewer_{key}" in known else key
        if not (sign and key in known):
            same_layer = [name for name in known if name.split(".")[0] == key.split(".")[0]]
            journal.add(BAD_RENAME, entry, known=", ".join(same_layer or known))
        elif (rename := _rename_in(theirs.strip(), key.partition(".")[2])) is None:
            journal.add(BAD_CODES, entry)
        else:
            renames[key] = rename
    return renames


def _rename_in(text: str, own_name: str) -> Rename | None:
    codes, factor = {}, None
    if coded := _CODED.fullmatch(text):
        pairs = [one.partition(":") for one in re.split(r"[;\n]|,(?=[^,]*:)", coded[2])]
        if not all(sign for _, sign, _ in pairs):
            return None
        text, codes = coded[1] or own_name, {folded(a): b.strip() for a, _, b in pairs}
    if scaled := _SCALED.fullmatch(text):
        text, factor = scaled[1], float(scaled[2].replace(",", "."))
    if len(text) > 1 and text[0] + text[-1] in ('""', "''", "«»"):
        text = text[1:-1]
    return Rename(text, factor, codes)
