"""A run's account of what it read: which column gave what, and which defaults filled the gaps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ..base.language import figure, fill, tr
from ..base.table import Mark, Table, columns_of, is_blank
from ..reading.attributes import Sources
from . import interface as io
from .outcome import Outcome

MOST_VALUES, MOST_HEADERS = 3, 12


def defaults_in(outcome: Outcome, made: Mapping[str, Table]) -> list[str]:
    """Each column of the result that a setting filled, with the value and the number of rows."""
    found = []
    for sink in (io.OUTPUT_QUARTERS, io.OUTPUT_PIPES, io.OUTPUT_NODES):
        if sink.name not in outcome.tables:
            continue
        table = made.get(sink.name) or outcome.tables[sink.name]()
        for name, column in columns_of(type(table)).items():
            values = getattr(table, name)[table.marked(name) == Mark.ASSUMED]
            if len(values := values[~is_blank(values)]):
                shown = [one if isinstance(one, str) else figure(one) for one in sorted({*values})]
                value = f"{' / '.join(shown[:MOST_VALUES])} {tr(column.unit)}".strip()
                text = tr("{key} = {value} in {count:# row|# rows}")
                found.append(
                    fill(text, key=f"{table.layer_name}.{name}", value=value, count=len(values))
                )
    return found


def reading_lines(sources: Sources, defaults: list[str]) -> Iterator[str]:
    by_layer = defaultdict(list)
    for key, text in sources.read.items():
        by_layer[key.partition(".")[0]].append(text)
    for layer, texts in by_layer.items():
        yield tr("Read from {layer}: {columns}", layer=layer, columns="; ".join(texts))
    for layer, headers in sources.unread.items():
        if headers:
            shown = "; ".join(headers[:MOST_HEADERS]) + "; …" * (len(headers) > MOST_HEADERS)
            yield tr("Not read from {layer}: {columns}", layer=layer, columns=shown)
    if defaults:
        yield tr("Settings and defaults filled: {columns}", columns="; ".join(defaults))
