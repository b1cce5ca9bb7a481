"""Which norm a run follows: as given in this call, else as stored, else Vodohin's own."""

from collections.abc import Collection

from ..base.journal import Journal, warning
from ..norms.figures import Topic
from ..norms.norm import Norm, topic_of

PARTS_HELD = warning(
    "setting_held",
    "NORMS would change {feature}, which this step cannot apply to the draws and sizes that the "
    "network has, so that stays as it was. Give NORMS with QUARTERS to the whole design.",
)


def with_topics_held(
    wanted: Norm, earlier: Norm, held: Collection[Topic], journal: Journal
) -> Norm:
    """The wanted norm, but with the earlier one's parts on these topics."""
    parts = {
        name: part
        for name, part in earlier.parts.items()
        if topic_of(name) in held and part != wanted.parts[name]
    }
    if parts:
        journal.add(PARTS_HELD, ", ".join(parts))
    return wanted.with_parts(parts)
