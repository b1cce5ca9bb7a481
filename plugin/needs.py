"""What a network still lacks before it can be worked out."""

from dataclasses import dataclass

from ..processing_provider.qgis_language import in_qgis_language as tr
from .jobs import GROUND, HOMES, WATER, Job
from .stored import NETWORK_ROLES
from .town import Town, is_empty, role_title


@dataclass(frozen=True)
class Need:
    """One that does not `stop` the work may be met by what the pipes or nodes hold."""

    text: str
    role: str  # the layer that would meet it
    stops: bool = False
    is_gone: bool = False
    is_filtered: bool = False


def needs_of(town: Town, job: Job) -> list[Need]:
    if gone := town.gone(job):
        text = tr("The layer for “{role}” is gone from the project, or has lost its file.")
        return [Need(text.format(role=role_title(job, role)), role, True, True) for role in gone]
    # A design would take the rest for gone, and write over what belongs with it.
    layers = {role: town.design(job, role) for role in NETWORK_ROLES}
    if filtered := [role for role, one in layers.items() if one is not None and one.subsetString()]:
        text = tr("“{layer}” has a filter, which hides a part of the design.")
        return [
            Need(text.format(layer=layers[role].name()), role, True, is_filtered=True)
            for role in filtered
        ]

    def lacking(roles: tuple[str, ...], text: str, role: str) -> list[Need]:
        layers = {one: town.layer(one) for one in roles if town.layer(one) is not None}
        if not all(map(is_empty, layers.values())):
            return []
        # The network would go on with what it remembers of them.
        return [Need(text, role, any(one in town.stored.used for one in layers))]

    needs = []
    if is_empty(town.design(job, "PIPES")) and is_empty(town.linked(job, "PIPES")):
        if is_empty(town.layer("STREETS")):
            needs.append(Need(tr("Pipes, or streets to lay them along"), "PIPES"))
        elif job is not WATER:
            return lacking(
                GROUND, tr("Ground heights: a DEM, contours or spot heights"), "SPOT_HEIGHTS"
            )
    needs += lacking(
        (job.root,), tr("A source of water") if job is WATER else tr("An outfall"), job.root
    )
    if "TOTAL_LS" not in town.stored.settings or job is not WATER:
        needs += lacking(HOMES, tr("Quarters or buildings, for the people"), "QUARTERS")
    return needs + lacking(
        GROUND, tr("Ground heights: a DEM, contours or spot heights"), "SPOT_HEIGHTS"
    )
