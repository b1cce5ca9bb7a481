"""What each pipe is made of, its bore, and the friction law that follows."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, or_else
from ...base.journal import Journal, fatal, warning
from ...base.settings import Settings, setting
from ...base.table import Mark
from ...base.units import area_m2
from ...columns import SIZE_RANGE_MM, Pipes
from ...hydraulics.curves import Curves
from ...hydraulics.friction import (
    ROUGHNESS_RANGE,
    VISCOSITY_M2S,
    friction_curves,
    listed_resistance,
    reference_ms,
)
from ...norms.catalogue import Catalogue, Sizes, norm_sizes
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...norms.laws import TABLE_LAWS, Law
from ...norms.materials import Material
from .devices import local_terms
from .pressure_classes import with_class_bores

SizesByCase = tuple[Floats, Floats] | None  # sizes and bores, in place of the pipes' own

NO_SIZE = fatal(
    "no_size", "Pipe {feature} has no size. Fill dn_mm, or leave it unlocked and size the pipes."
)
ODD_BORE = fatal(
    "odd_bore",
    "Pipe {feature} has a size of {dn_mm:g} mm but a bore of {inner_mm:g} mm. Correct one, or "
    "clear inner_mm.",
)
ODD_IN_MODEL = warning(
    "odd_in_model",
    "Pipe {feature} has {value:g} in '{column}', which no real pipe has. It comes from a model and "
    "is used as it is; correct it unless it is meant as a dummy.",
)
UNLISTED_SIZE = warning(
    "unlisted_size",
    "Pipe {feature}: size {dn_mm:g} is not in the catalogue for {material}, so its bore is taken "
    "as {inner_mm:.1f} mm, in proportion to the nearest size. Fill inner_mm, or give a catalogue.",
)
ODD_ROUGHNESS = fatal(
    "odd_roughness",
    "Pipe {feature} has a roughness of {roughness:g}, but the law '{law}' takes {low:g} to "
    "{high:g}. Correct the roughness or the law.",
)
UNUSED_ROUGHNESS = warning(
    "unused_roughness",
    "{count:# pipe|# pipes} ({feature}{count:| and others}) {count:has|have} a roughness that "
    "{count:its|their} friction law does not use. Choose hw, dw or cm to use it.",
)
UNLISTED_RESISTANCE = warning(
    "unlisted_resistance",
    "The table has no specific resistance for {count:# pipe|# pipes} "
    "({feature}{count:| and others}), so the norm formula gives it. The table covers new cast "
    "iron, and used cast iron of 100-350 mm.",
)


@dataclass(frozen=True)
class PipeSettings(Settings):
    material: Material | None = setting(
        None,
        "Material",
        "For pipes that have no material of their own.",
        advanced=False,
        options=Material,
        unset_label="plastic",
        blank_option="as stored, else plastic",
        fills="material",
    )
    law: Law | None = setting(
        None,
        "Friction law",
        "For pipes that have no law of their own.",
        options=Law,
        unset_label="the norm formula",
        blank_option="as stored, else the norm formula",
        fills="law",
    )
    loss_factor: float | None = norm_setting(
        Figures.loss_factor,
        "Multiplies the friction loss of pipes, other than conduits, that have no loss_k.",
        fills="loss_k",
    )


@dataclass(frozen=True)
class WaterSettings(Settings):
    viscosity: float = setting(
        1.0,
        "Relative viscosity",
        "Against water at 20 °C. Only Darcy-Weisbach uses it.",
        low=1e-9,
        high=1e6,
    )


def with_friction_laws(
    pipes: Pipes, settings: PipeSettings, catalogue: Catalogue | None, journal: Journal
) -> Pipes:
    """Material, law, roughness and loss factor for every pipe."""
    material = settings.material.key if settings.material else None
    listed = list(catalogue.by_material) if catalogue else []
    if material is None and len(listed) == 1 and listed[0]:
        material = listed[0]
    before = pipes.material
    pipes = pipes.assumed("material", material, Material.PLASTIC.key)
    pipes = pipes.overwritten(
        "inner_mm", (pipes.material != before) & ~pipes.is_own("inner_mm"), np.nan
    )
    pipes = pipes.assumed("law", settings.law.key if settings.law else None, Law.NORM.key)
    conduit = (pipes.kind == "conduit") & ~pipes.is_own("loss_k")
    pipes = pipes.without_derived("loss_k")
    pipes = pipes.assumed("loss_k", settings.loss_factor, norm().loss_factor)
    pipes = pipes.overwritten("loss_k", conduit, norm().conduit_loss_factor)

    by_material = norm().table("materials").by_key
    usual = np.full(len(pipes), np.nan)
    for name, law in set(zip(pipes.material.tolist(), pipes.law.tolist(), strict=True)):
        usual[(pipes.material == name) & (pipes.law == law)] = by_material[name].get(law, np.nan)
    pipes = pipes.derived("roughness", usual)
    for law, (low, high) in ROUGHNESS_RANGE.items():
        odd = (pipes.law == law) & ((pipes.roughness < low) | (pipes.roughness > high))
        dummy = odd & (pipes.from_inp == 1) & (pipes.roughness > 0)
        details = {"roughness": pipes.roughness, "law": law, "low": low, "high": high}
        pipes.report(journal, ODD_ROUGHNESS, odd & ~dummy, **details)
        pipes.report(journal, ODD_IN_MODEL, dummy, column="roughness", value=pipes.roughness)
    unused = np.flatnonzero(np.isnan(usual) & (pipes.roughness > 0))
    pipes.report(journal, UNUSED_ROUGHNESS, unused[:1], count=len(unused))
    return pipes


def sizes_for(material: str, catalogue: Catalogue | None) -> Sizes:
    return (catalogue and catalogue.sizes(material)) or norm_sizes(material)


def size_of(inner_mm: Floats) -> Floats:
    """The size to show for a pipe of which only the bore is known."""
    return np.clip(inner_mm, *SIZE_RANGE_MM)


def with_bores(pipes: Pipes, rows: Bools, catalogue: Catalogue | None, journal: Journal) -> Pipes:
    """Fills in the bores from the sizes. A stored bore stays, as its catalogue may be gone."""
    rows = rows & (pipes.kind != "pump")
    by_bore = np.isnan(pipes.dn_mm) | (pipes.marked("dn_mm") == Mark.ASSUMED)
    pipes = pipes.overwritten("dn_mm", rows & by_bore, size_of(pipes.own("inner_mm")), Mark.ASSUMED)
    pipes.report(journal, NO_SIZE, rows & np.isnan(pipes.dn_mm))
    ratio = pipes.inner_mm / pipes.dn_mm
    odd = rows & ((ratio < 0.5) | (ratio > 1.5))
    dummy = odd & (pipes.from_inp == 1) & (size_of(pipes.inner_mm) == pipes.dn_mm)
    pipes.report(journal, ODD_BORE, odd & ~dummy, dn_mm=pipes.dn_mm, inner_mm=pipes.inner_mm)
    pipes.report(
        journal, ODD_IN_MODEL, dummy & ~pipes.is_device, column="inner_mm", value=pipes.inner_mm
    )
    journal.check()
    for material in sorted(set(pipes.material[rows])):
        sizes = sizes_for(material, catalogue)
        nearest = sizes.nearest_size(pipes.dn_mm)
        listed = np.isclose(sizes.dn_mm[nearest], pipes.dn_mm)
        inner_mm = sizes.inner_mm[nearest] * (pipes.dn_mm / sizes.dn_mm[nearest])
        # In a model a size is a bore, unless the pipe has been given a material.
        is_bore = pipes.is_from_model & pipes.is_own("dn_mm") & ~pipes.is_own("material")
        if is_bore.any() and not (catalogue and catalogue.sizes(material)):
            inner_mm, listed = np.where(is_bore, pipes.dn_mm, inner_mm), listed | is_bore
        from_user_catalogue = listed & (
            bool(catalogue and catalogue.sizes(material)) or "pipes" in norm().replaced
        )
        fill = np.isnan(pipes.inner_mm) | (from_user_catalogue & ~pipes.is_own("inner_mm"))
        fill &= rows & (pipes.material == material)
        details = {"dn_mm": pipes.dn_mm, "inner_mm": inner_mm, "material": material}
        pipes.report(journal, UNLISTED_SIZE, fill & ~listed & ~pipes.is_device, **details)
        pipes = pipes.overwritten("inner_mm", fill, inner_mm)
    return pipes if catalogue else with_class_bores(pipes)


def report_unlisted_resistances(pipes: Pipes, journal: Journal) -> None:
    unlisted = np.any([pipes.law == law for law in TABLE_LAWS], axis=0) & ~pipes.is_device
    for material in set(pipes.material[unlisted]):
        unlisted &= (pipes.material != material) | np.isnan(
            listed_resistance(material, pipes.dn_mm)
        )
    rows = np.flatnonzero(unlisted)
    pipes.report(journal, UNLISTED_RESISTANCE, rows[:1], count=len(rows))


def friction_of(pipes: Pipes, viscosity: float = 1.0, sizes: SizesByCase = None) -> Curves:
    """The friction loss of one line of each pipe, h = K i L. Pumps and valves have none."""
    return friction_curves(
        law=pipes.law,
        material=pipes.material,
        dn_mm=pipes.dn_mm if sizes is None else sizes[0],
        inner_m=_bores_m(pipes, sizes),
        roughness=pipes.roughness,
        length_m=np.where(pipes.is_device, 0, pipes.length_m * pipes.loss_k),
        viscosity_m2s=viscosity * VISCOSITY_M2S,
    )


def curves_of(pipes: Pipes, viscosity: float = 1.0, sizes: SizesByCase = None) -> Curves:
    """The whole loss of every link, against the flow that its lines share equally."""
    local = local_terms(pipes, _bores_m(pipes, sizes))
    one_line = Curves(len(pipes), friction_of(pipes, viscosity, sizes).terms + local)
    return one_line.with_flows_times(1 / pipes.lines[:, None])


def _bores_m(pipes: Pipes, sizes: SizesByCase) -> Floats:
    """A pump needs no bore; any will do for its friction of nothing."""
    return or_else(pipes.inner_mm if sizes is None else sizes[1], 100) / 1000


def reference_resistance(pipes: Pipes) -> Floats:
    """h / q² of one line in s²/m⁵, without the velocity correction: A times the counted length."""
    flow_m3s = reference_ms(pipes.law, pipes.material) * area_m2(pipes.inner_mm / 1000)
    return np.where(pipes.is_device, np.nan, friction_of(pipes)(flow_m3s)[0] / flow_m3s**2)
