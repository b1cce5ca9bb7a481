"""The separate parts of a network that get a map or a profile of their own."""

from ...language import tr
from ...plan.network import Network
from ...water.piezometry import Zone, zones_of

MOST_PICTURED = 4


def pictured_parts(network: Network, caption: str) -> list[tuple[Zone, int, str]]:
    """The zones with most demand, each with its part's number and its caption."""
    zones = zones_of(network)

    def own_caption(zone: Zone) -> str:
        source = network.nodes.id[zone.source]
        return tr("{caption} (source {source})", caption=caption, source=source)

    return [
        (zone, int(network.part[zone.source]), caption if len(zones) == 1 else own_caption(zone))
        for zone in zones[:MOST_PICTURED]
    ]
