"""The separate parts of a network that get a map or a profile of their own."""

from ...language import tr
from ...plan.network import Network
from ...water.piezometry import FedPart, fed_parts_of

MOST_PICTURED = 4


def pictured_parts(network: Network, caption: str) -> list[tuple[FedPart, int, str]]:
    """Those with most demand, each with its number and its caption."""
    fed_parts = fed_parts_of(network)

    def own_caption(fed_part: FedPart) -> str:
        source = network.nodes.id[fed_part.source]
        return tr("{caption} (source {source})", caption=caption, source=source)

    return [
        (
            fed_part,
            int(network.part[fed_part.source]),
            caption if len(fed_parts) == 1 else own_caption(fed_part),
        )
        for fed_part in fed_parts[:MOST_PICTURED]
    ]
