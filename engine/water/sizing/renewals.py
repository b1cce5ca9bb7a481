"""What can be done for an existing pipe: lay a second beside it, or a new one in its place.

To a search, a pipe with a second beside it is one pipe of an equivalent bore. So the same searches
that size new pipes choose these works.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal
from ...base.settings import Settings, setting
from ...base.units import area_m2
from ...columns import Pipes, Works
from ...norms.catalogue import Catalogue
from ...plan.network import Network
from ..network.pipe_properties import PipeSettings, friction_of, with_friction_laws
from .size_options import SizeOptions

REFERENCE_MS = 1.5  # in the old pipe; between the peak hour's velocity and a fire's
ROUNDS = 6
FLOW_POWER, BORE_POWER = 1.9, 5.0  # h ∝ q^1.9 / d^5, nearly; the rounds make it exact


@dataclass(frozen=True)
class RenewalSettings(Settings):
    renew_existing: bool = setting(
        False,
        "Renew existing pipes",
        "Where that is the cheapest cure, a new pipe is laid beside an existing one or in its "
        "place.",
        advanced=False,
    )


@dataclass(frozen=True)
class Chosen:
    """By pipe: the index of the new pipe's size, or -1 for none; and if the old one is closed."""

    size_index: Ints
    replaces: Bools

    def with_work(self, pipe: int, size_index: int, replaces: bool) -> "Chosen":
        here = np.arange(len(self.size_index)) == pipe
        return Chosen(
            np.where(here, size_index, self.size_index), np.where(here, replaces, self.replaces)
        )


@dataclass(frozen=True, eq=False)
class Renewals:
    """Arrays of a network's pipes by the new pipes' sizes."""

    old: Pipes
    new: Pipes  # with no sizes yet
    sizes: SizeOptions
    is_open: Bools  # the pipes that may be renewed
    gain: Floats  # what the new pipe carries against the old one, at the same loss
    equivalent_mm: Floats

    @classmethod
    def of(
        cls,
        network: Network,
        settings: PipeSettings,
        catalogue: Catalogue | None,
        least_dn_mm: float,
        viscosity: float,
    ) -> "Renewals":
        """The network's pipes must have their friction laws and bores."""
        old = network.pipes
        renewed = set(old.renews)
        is_open = old.is_existing & ~old.is_device & network.carries_water
        is_open &= np.array([name not in renewed for name in old.id], bool)
        new = _new_pipes(old, settings, catalogue)
        sizes = SizeOptions.of(new, catalogue, least_dn_mm)
        old_mm = np.where(is_open, old.inner_mm, 100)[:, None] + 0 * sizes.inner_mm

        def loss_m(pipes: Pipes, dn_mm: Floats, inner_mm: Floats, flow_m3s: Floats) -> Floats:
            plain = pipes.updated(kind="", length_m=1.0)
            return friction_of(plain, viscosity, (dn_mm, inner_mm))(flow_m3s)[0]

        old_m3s = REFERENCE_MS * area_m2(old_mm / 1000)
        lost_m, new_m3s, both_mm = (
            loss_m(old, old.dn_mm[:, None] + 0 * old_mm, old_mm, old_m3s),
            old_m3s,
            old_mm,
        )
        for _ in range(ROUNDS):
            new_m3s = new_m3s * (lost_m / loss_m(new, sizes.dn_mm, sizes.inner_mm, new_m3s)) ** (
                1 / FLOW_POWER
            )
        for _ in range(ROUNDS):
            both_mm = both_mm * (loss_m(old, both_mm, both_mm, old_m3s + new_m3s) / lost_m) ** (
                1 / BORE_POWER
            )
        # Nor may the one pipe run slower than the faster of the two.
        fastest_ms = np.maximum(new_m3s / area_m2(sizes.inner_mm / 1000), REFERENCE_MS)
        both_mm = np.minimum(both_mm, 2000 * np.sqrt((old_m3s + new_m3s) / fastest_ms / np.pi))
        both_mm = np.maximum.accumulate(np.fmax(both_mm, old_mm), axis=1)
        both_mm += 0.01 * np.minimum(1 + np.arange(both_mm.shape[1]), 1 + sizes.largest[:, None])
        return cls(old, new, sizes, is_open, new_m3s / old_m3s, both_mm)

    def options(self, others: SizeOptions, pipe: Ints) -> SizeOptions:
        """The options of a model's pipes, which are pieces of these. The first is to do nothing."""
        width = max(others.dn_mm.shape[1], self.sizes.dn_mm.shape[1] + 1)
        is_open = self.is_open[pipe]

        def joined(theirs: Floats, first: Floats, ours: Floats) -> Floats:
            both = (np.column_stack([first, ours[pipe]]), theirs)
            wide = (np.pad(one, ((0, 0), (0, width - one.shape[1])), "edge") for one in both)
            return np.where(is_open[:, None], next(wide), next(wide))

        nothing = np.zeros(len(pipe))
        return SizeOptions(
            joined(others.dn_mm, self.old.dn_mm[pipe], self.equivalent_mm),
            joined(others.inner_mm, self.old.inner_mm[pipe], self.equivalent_mm),
            joined(others.cost_per_m, nothing, self.sizes.cost_per_m),
            np.where(is_open, self.sizes.largest[pipe] + 1, others.largest),
            others.is_free | is_open,
            joined(others.bought_mm, nothing, self.sizes.inner_mm),
        )

    def priced(self, cost_per_m: Floats) -> "Renewals":
        return replace(self, sizes=replace(self.sizes, cost_per_m=cost_per_m))

    def chosen(self, inner_mm: Floats) -> Chosen:
        """The second pipes that these equivalent bores stand for."""
        grown = self.is_open & (inner_mm > self.old.inner_mm + 1e-6)
        index = np.minimum(
            (self.equivalent_mm < inner_mm[:, None] - 1e-6).sum(axis=1), self.sizes.largest
        )
        return Chosen(np.where(grown, index, -1), np.zeros(len(index), bool))

    def replacing(self, pipe: int, size_index: int) -> int:
        """The least size that carries as much as the old pipe with this one beside it, or -1."""
        enough = self.gain[pipe] >= 1 + self.gain[pipe, size_index]
        return int(enough.argmax()) if enough.any() else -1

    def laid(self, chosen: Chosen) -> Pipes:
        """Their sizes are locked, as the flow that each shares says little of its job."""
        rows = chosen.size_index >= 0
        return (
            self.sizes.applied(self.new, chosen.size_index.clip(0), rows)
            .take(rows)
            .updated(locked=1.0)
        )

    def carried_out(self, network: Network, chosen: Chosen) -> Network:
        """With the new pipes after the others. One that is replaced stays, and is closed."""
        rows, pipes = chosen.size_index >= 0, network.pipes
        if not rows.any():
            return network
        pipes = pipes.updated(status=np.where(rows & chosen.replaces, "closed", pipes.status))
        ends = (np.append(one, one[rows]) for one in (network.start, network.end))
        return Network(pipes.followed_by(self.laid(chosen)), network.nodes, *ends).with_fed_flags()

    def works(self, chosen: Chosen, causes: np.ndarray, costs: Floats) -> Works:
        """`costs` are those of the pipes that are `laid`."""
        rows, laid = chosen.size_index >= 0, self.laid(chosen)
        return Works(
            geometry=laid.geometry,
            pipe=laid.renews,
            cause=causes[rows],
            work=np.where(chosen.replaces[rows], "replace", "parallel").astype(object),
            old_mm=self.old.dn_mm[rows],
            material=laid.material,
            dn_mm=laid.dn_mm,
            length_m=laid.laid_m,
            cost=costs,
        ).updated(chosen=1.0)


def _new_pipes(old: Pipes, settings: PipeSettings, catalogue: Catalogue | None) -> Pipes:
    """On the same lines. The people along a line stay with its old pipe."""
    taken, ids = set(old.id), []
    for name in old.id.tolist():
        ids.append(f"{name}+")
        while ids[-1] in taken:
            ids[-1] += "+"
    names = ("from_node", "to_node", "length_set", "length_m", "parallel", "from_inp", "minor_k")
    new = Pipes(
        geometry=old.geometry,
        id=np.array(ids, object),
        kind=np.where(old.is_device, "", old.kind),
        renews=old.id,
        law=old.own("law"),
        # A model that names no materials gives nothing to tell a new pipe's roughness by.
        roughness=np.where(old.is_own("material"), np.nan, old.own("roughness")),
        **{name: getattr(old, name) for name in names},
    ).updated(sides=0.0, path_ls=0 * old.path_ls, existing=0.0, sized_by="locked")
    return with_friction_laws(new, settings, catalogue, Journal())
