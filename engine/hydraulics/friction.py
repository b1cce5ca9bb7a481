"""Head loss in full pipes by each friction law, vectorised over the pipes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Texts, or_else
from ..base.units import FOOT_M, area_m2
from ..norms.in_force import norm
from ..norms.laws import TABLE_LAWS, Law
from .curves import Curves, Term, power_law, term

# EPANET works in feet. These are its constants, converted exactly.
GRAVITY_MS2 = 32.2 * FOOT_M
VISCOSITY_M2S = 1.1e-5 * FOOT_M**2
HAZEN_WILLIAMS_SI = 4.727 * FOOT_M ** (4.871 - 3 * 1.852)
MANNING_SI = (4 / (1.49 * np.pi)) ** 2 * 4**1.333 * FOOT_M ** (5.333 - 6)
MINOR_LOSS_SI = 0.02517 / FOOT_M
LAMINAR_RE, TURBULENT_RE = 2000.0, 4000.0

# Used iron and steel change formula at 1.2 m/s with a 0.3 % step down. Blending the two just
# below that keeps loss rising with flow, so that the network has exactly one solution.
BLEND_MS = 0.005
# Below this the loss is linear in flow, so a still pipe keeps a finite conductance.
CREEPING_MS = 1e-3

# Values, then velocity -> loss per metre, and its local exponent d(ln loss) / d(ln velocity).
Slope = Callable[..., tuple[Floats, Floats]]


ROUGHNESS_RANGE = {Law.HW.key: (10.0, 1000.0), Law.DW.key: (0.0, 50.0), Law.CM.key: (0.001, 0.2)}


class Terms(NamedTuple):
    """Of Shevelev's formula."""

    m: float
    a0: float
    k: float
    c: float


class Formulas(NamedTuple):
    """One material's, below and from the velocity at which it changes formula."""

    slow: Terms
    fast: Terms
    from_ms: float

    @classmethod
    def of(cls, material: str) -> "Formulas":
        names, table = norm().table("materials").by_key[material], norm().table("head_loss")
        rows = (table.by_key[names[key]] for key in ("slow_row", "fast_row"))
        slow, fast = (Terms(one["m"], one["a0"], one["k_1000"] / 1000, one["c_ms"]) for one in rows)
        return cls(slow, fast, norm().rough_from_ms)

    @property
    def table_ms(self) -> float:
        """The velocity at which the table of specific resistances needs no correction."""
        return norm().table_v_ms if self.slow == self.fast else self.from_ms


def norm_terms(material: str, v_ms: float) -> dict[str, float]:
    """m, a0, k and c of the norm's formula at this velocity."""
    formulas = Formulas.of(material)
    return (formulas.fast if v_ms >= formulas.from_ms else formulas.slow)._asdict()


def _shevelev(terms: Terms, inner_m: Floats, v_ms: Floats) -> tuple[Floats, Floats]:
    """The slope by the norm's formula (Shevelev), and its local exponent.

    i = k (a0 + c/v)^m v² / d^(m+1)
    """
    m, a0, k, c = terms
    return k * (a0 + c / v_ms) ** m * v_ms**2 / inner_m ** (m + 1), 2 - m * c / (a0 * v_ms + c)


def reference_ms(law: Texts, material: Texts) -> Floats:
    """The velocity at which a pipe's specific resistance needs no correction."""
    table_ms = {name: Formulas.of(name).table_ms for name in set(material.tolist()) - {""}}
    pairs = zip(law, material, strict=True)
    return np.array([1.0 if one in ROUGHNESS_RANGE else table_ms[name] for one, name in pairs])


def _by_material(formulas: Formulas, inner_m: Floats, v_ms: Floats) -> tuple[Floats, Floats]:
    slow, slow_exponent = _shevelev(formulas.slow, inner_m, v_ms)
    if formulas.slow == formulas.fast:
        return slow, slow_exponent
    fast, fast_exponent = _shevelev(formulas.fast, inner_m, v_ms)
    share = np.clip(1 + (v_ms - formulas.from_ms) / BLEND_MS, 0, 1)
    slope = slow + share * (fast - slow)
    blending = ((share > 0) & (share < 1)) * (fast - slow) * v_ms / BLEND_MS
    rise = (1 - share) * slow * slow_exponent + share * fast * fast_exponent + blending
    return slope, rise / slope


def listed_resistance(material: str, dn_mm: Floats) -> Floats:
    """Specific resistance A in s²/m⁶; NaN for a material or size that the table lacks."""
    name = norm().table("materials").by_key[material]["resistance"]
    if not name:
        return np.full(dn_mm.shape, np.nan)
    sizes, values = map(norm().table("specific_resistance").column, ("dn_mm", name))
    row = np.minimum(np.searchsorted(sizes, dn_mm), len(sizes) - 1)
    return np.where(sizes[row] == dn_mm, values[row], np.nan)


def _swamee_jain(relative_roughness: Floats, reynolds: Floats | float) -> tuple[Floats, Floats]:
    """The friction factor and its derivative by Re (Swamee and Jain, 1976).

    λ = 0.25 / lg²(Δ / 3.7d + 5.74 / Re^0.9)
    """
    viscous = 5.74 / reynolds**0.9
    inside = relative_roughness / 3.7 + viscous
    factor = 0.25 / np.log10(inside) ** 2
    return factor, 1.8 * factor * viscous / (inside * np.log(inside) * reynolds)


def _darcy_weisbach(
    viscosity_m2s: float, roughness_mm: Floats, inner_m: Floats, v_ms: Floats
) -> tuple[Floats, Floats]:
    """The slope i = λ v² / (2 g d), and its local exponent, as in the EPANET 2 manual.

    λ is 64 / Re in laminar flow and Swamee and Jain's in turbulent flow. A cubic that matches both
    in value and slope joins them.
    """
    reynolds = v_ms * inner_m / viscosity_m2s
    relative = roughness_mm / 1000 / inner_m
    turbulent, turbulent_rise = _swamee_jain(relative, np.maximum(reynolds, TURBULENT_RE))
    span = TURBULENT_RE - LAMINAR_RE
    t = (reynolds - LAMINAR_RE) / span
    f0, d0 = 64 / LAMINAR_RE, -64 / LAMINAR_RE**2 * span
    f1, d1 = turbulent, turbulent_rise * span
    square, cube = 3 * (f1 - f0) - 2 * d0 - d1, 2 * (f0 - f1) + d0 + d1
    zones = [t <= 0, t < 1]
    factor = np.select(zones, [64 / reynolds, f0 + t * (d0 + t * (square + t * cube))], turbulent)
    between_rise = (d0 + t * (2 * square + 3 * t * cube)) / span
    rise = np.select(zones, [-64 / reynolds**2, between_rise], turbulent_rise)
    return factor * v_ms**2 / (2 * GRAVITY_MS2 * inner_m), 2 + rise * reynolds / factor


def _by_slope(
    slope: Slope, flow_m3s: Floats, section_m2: Floats, length_m: Floats, *values: Floats
) -> tuple[Floats, Floats]:
    v_ms = np.maximum(np.abs(flow_m3s) / section_m2, CREEPING_MS)
    per_metre, exponent = slope(*values, v_ms)
    per_flow = per_metre * length_m / (v_ms * section_m2)
    return per_flow * flow_m3s, per_flow * np.where(v_ms > CREEPING_MS, exponent, 1)


def _power_term(rows: Ints, factor: Floats, exponent: float, inner_m: Floats) -> Term:
    def formula(flow_m3s: Floats, factor: Floats, creeping_m3s: Floats) -> tuple[Floats, Floats]:
        return power_law(flow_m3s, factor, exponent, creeping_m3s)

    return term(rows, formula, factor, CREEPING_MS * area_m2(inner_m))


def _norm_term(
    law: str, material: str, rows: Ints, dn_mm: Floats, inner_m: Floats, length_m: Floats
) -> Term:
    """In the table's laws i = A k q², with k the formula's ratio to its value at one velocity."""
    formulas = Formulas.of(material)
    if law in TABLE_LAWS:
        table_ms = np.full(inner_m.shape, formulas.table_ms)
        by_formula = (
            _by_material(formulas, inner_m, table_ms)[0] / (table_ms * area_m2(inner_m)) ** 2
        )
        resistance = or_else(listed_resistance(material, dn_mm), by_formula)
        if law == Law.TABLE_NO_K.key:
            return _power_term(rows, resistance * length_m, 2, inner_m)
        length_m = length_m * resistance / by_formula
    formula = partial(_by_slope, partial(_by_material, formulas))
    return term(rows, formula, area_m2(inner_m), length_m, inner_m)


def _groups(names: Texts) -> Iterator[tuple[str, Ints]]:
    distinct = sorted(set(names.tolist()))
    for name in distinct:
        yield name, np.flatnonzero(names == name) if len(distinct) > 1 else np.arange(len(names))


def friction_curves(
    *,
    law: Texts,
    material: Texts,
    dn_mm: Floats,
    inner_m: Floats,
    roughness: Floats,
    length_m: Floats,
    viscosity_m2s: float = VISCOSITY_M2S,
) -> Curves:
    """The friction loss of each pipe against its flow.

    Hazen-Williams and Chezy-Manning are as in the EPANET 2 manual:

        h = 10.667 L q^1.852 / (C^1.852 d^4.871)
        h = 10.24 L n² q² / d^5.333

    `length_m` includes any allowance for local losses. Sizes may have a column for each case.
    """
    dn_mm, inner_m, roughness, length_m = (
        one[:, None] if one.ndim == 1 else one for one in (dn_mm, inner_m, roughness, length_m)
    )
    terms = []
    for name, rows in _groups(law):
        bore_m, rough, run_m = (one.take(rows, axis=0) for one in (inner_m, roughness, length_m))
        if name == Law.HW.key:
            factor = HAZEN_WILLIAMS_SI * run_m / rough**1.852 / bore_m**4.871
            terms.append(_power_term(rows, factor, 1.852, bore_m))
        elif name == Law.CM.key:
            factor = MANNING_SI * run_m * rough**2 / bore_m**5.333
            terms.append(_power_term(rows, factor, 2, bore_m))
        elif name == Law.DW.key:
            formula = partial(_by_slope, partial(_darcy_weisbach, viscosity_m2s))
            terms.append(term(rows, formula, area_m2(bore_m), run_m, rough, bore_m))
        else:
            terms += [
                _norm_term(name, made_of, rows[own], dn_mm[rows[own]], bore_m[own], run_m[own])
                for made_of, own in _groups(material[rows])
            ]
    return Curves(len(law), terms)


def minor_losses(rows: Ints, sum_of_xi: Floats, inner_m: Floats) -> Term:
    """Local losses, h = ξ v² / 2g (Weisbach)."""
    xi = sum_of_xi if inner_m.ndim == 1 else sum_of_xi[:, None]
    return _power_term(rows, MINOR_LOSS_SI * xi / inner_m**4, 2, inner_m)
