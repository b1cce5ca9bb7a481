"""Head loss in full pipes by each friction law, vectorised over the pipes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Floats, Ints, Texts, or_else
from ..norms.materials import PROPERTIES
from ..norms.tables import column, rows
from ..settings import Choice

FOOT_M = 0.3048
# EPANET works in feet. These are its constants, converted exactly.
GRAVITY_MS2 = 32.2 * FOOT_M
VISCOSITY_M2S = 1.1e-5 * FOOT_M**2
HAZEN_WILLIAMS_SI = 4.727 * FOOT_M ** (4.871 - 3 * 1.852)
MANNING_SI = (4 / (1.49 * np.pi)) ** 2 * 4**1.333 * FOOT_M ** (5.333 - 6)
LAMINAR_RE, TURBULENT_RE = 2000.0, 4000.0

# Used iron and steel change formula at 1.2 m/s with a 0.3 % step down. Blending the two just
# below that keeps loss rising with flow, so that the network has exactly one solution.
ROUGH_FROM_MS, BLEND_MS = 1.2, 0.005
# Below this the loss is linear in flow, so a still pipe keeps a finite conductance.
CREEPING_MS = 1e-3

# Velocity -> loss per metre, and its local exponent d(ln loss) / d(ln velocity).
Slope = Callable[[Floats], tuple[Floats, Floats | float]]


class Law(Choice):
    NORM = "Norm formula (Shevelev)"
    TABLE = "Specific resistance table"
    HW = "Hazen-Williams"
    DW = "Darcy-Weisbach"
    CM = "Chezy-Manning"
    TABLE_NO_K = "Specific resistance table, without the velocity correction"


TABLE_LAWS = (Law.TABLE.key, Law.TABLE_NO_K.key)
ROUGHNESS_RANGE = {Law.HW.key: (10.0, 1000.0), Law.DW.key: (0.0, 50.0), Law.CM.key: (0.001, 0.2)}


def area_m2(inner_m: Floats) -> Floats:
    return np.pi / 4 * inner_m**2


def _row_terms(name: str) -> dict[str, float]:
    row = next(row for row in rows("head_loss") if row["material"] == name)
    m, a0, k_1000, c_ms = (float(row[key]) for key in ("m", "a0", "k_1000", "c_ms"))
    return {"m": m, "a0": a0, "k": k_1000 / 1000, "c": c_ms}


def norm_terms(material: str, v_ms: float) -> dict[str, float]:
    """m, a0, k and c of the norm's formula at this velocity."""
    return _row_terms(PROPERTIES[material]["fast_row" if v_ms >= ROUGH_FROM_MS else "slow_row"])


def _norm_row(name: str, inner_m: Floats, v_ms: Floats) -> tuple[Floats, Floats]:
    """The norm's formula: i = k (a0 + c/v)^m v² / d^(m+1)."""
    m, a0, k, c = _row_terms(name).values()
    return k * (a0 + c / v_ms) ** m * v_ms**2 / inner_m ** (m + 1), 2 - m * c / (a0 * v_ms + c)


def _has_two_rows(material: str) -> bool:
    return PROPERTIES[material]["slow_row"] != PROPERTIES[material]["fast_row"]


def _table_ms(material: str) -> float:
    return ROUGH_FROM_MS if _has_two_rows(material) else 1.0


def reference_ms(law: Texts, material: Texts) -> Floats:
    """The velocity at which a pipe's specific resistance needs no correction."""
    pairs = zip(law, material, strict=True)
    return np.array([1.0 if one in ROUGHNESS_RANGE else _table_ms(name) for one, name in pairs])


def _norm(material: str, inner_m: Floats, v_ms: Floats) -> tuple[Floats, Floats]:
    slow, slow_exponent = _norm_row(PROPERTIES[material]["slow_row"], inner_m, v_ms)
    if not _has_two_rows(material):
        return slow, slow_exponent
    fast, fast_exponent = _norm_row(PROPERTIES[material]["fast_row"], inner_m, v_ms)
    share = np.clip(1 + (v_ms - ROUGH_FROM_MS) / BLEND_MS, 0, 1)
    slope = slow + share * (fast - slow)
    blending = ((share > 0) & (share < 1)) * (fast - slow) * v_ms / BLEND_MS
    rise = (1 - share) * slow * slow_exponent + share * fast * fast_exponent + blending
    return slope, rise / slope


def listed_resistance(material: str, dn_mm: Floats) -> Floats:
    """Specific resistance A in s²/m⁶; NaN for a material or size that the table lacks."""
    name = PROPERTIES[material]["resistance"]
    if not name:
        return np.full(len(dn_mm), np.nan)
    sizes, values = column("specific_resistance", "dn_mm"), column("specific_resistance", name)
    row = np.minimum(np.searchsorted(sizes, dn_mm), len(sizes) - 1)
    return np.where(sizes[row] == dn_mm, values[row], np.nan)


def _table(material: str, dn_mm: Floats, inner_m: Floats, corrected: bool) -> Slope:
    """i = A k q², where k is the norm formula's ratio to its value at the table's velocity."""
    table_ms = np.full(len(dn_mm), _table_ms(material))
    by_formula = _norm(material, inner_m, table_ms)[0] / (table_ms * area_m2(inner_m)) ** 2
    resistance = or_else(listed_resistance(material, dn_mm), by_formula)

    def slope(v_ms: Floats) -> tuple[Floats, Floats | float]:
        if not corrected:
            return resistance * (v_ms * area_m2(inner_m)) ** 2, 2.0
        by_norm, exponent = _norm(material, inner_m, v_ms)
        return by_norm * resistance / by_formula, exponent

    return slope


def _hazen_williams(c: Floats, inner_m: Floats, v_ms: Floats) -> tuple[Floats, float]:
    return HAZEN_WILLIAMS_SI * (v_ms * area_m2(inner_m) / c) ** 1.852 / inner_m**4.871, 1.852


def _chezy_manning(n: Floats, inner_m: Floats, v_ms: Floats) -> tuple[Floats, float]:
    return MANNING_SI * (n * v_ms * area_m2(inner_m)) ** 2 / inner_m**5.333, 2.0


def _swamee_jain(relative_roughness: Floats, reynolds: Floats | float) -> tuple[Floats, Floats]:
    """The friction factor and its derivative by the Reynolds number."""
    viscous = 5.74 / reynolds**0.9
    inside = relative_roughness / 3.7 + viscous
    factor = 0.25 / np.log10(inside) ** 2
    return factor, 1.8 * factor * viscous / (inside * np.log(inside) * reynolds)


def _darcy_weisbach(roughness_mm: Floats, inner_m: Floats, v_ms: Floats) -> tuple[Floats, Floats]:
    """Laminar, then Swamee-Jain, joined by the cubic that matches both in value and slope."""
    reynolds = v_ms * inner_m / VISCOSITY_M2S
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


def _slope(law: str, material: str, dn_mm: Floats, inner_m: Floats, roughness: Floats) -> Slope:
    if law == Law.NORM.key:
        return partial(_norm, material, inner_m)
    if law in TABLE_LAWS:
        return _table(material, dn_mm, inner_m, corrected=law == Law.TABLE.key)
    formulas: dict[str, Callable[..., tuple[Floats, Floats | float]]] = {
        Law.HW.key: _hazen_williams,
        Law.DW.key: _darcy_weisbach,
        Law.CM.key: _chezy_manning,
    }
    return partial(formulas[law], roughness, inner_m)


class Friction:
    """The loss curves of a set of pipes. `length_m` includes any allowance for local losses."""

    def __init__(
        self,
        *,
        law: Texts,
        material: Texts,
        dn_mm: Floats,
        inner_m: Floats,
        roughness: Floats,
        length_m: Floats,
    ) -> None:
        self.area_m2 = area_m2(inner_m)
        self._length_m = length_m
        self._groups: list[tuple[Ints, Slope]] = []
        for one_law, one_material in set(zip(law, material, strict=True)):
            pipes = np.flatnonzero((law == one_law) & (material == one_material))
            slope = _slope(one_law, one_material, dn_mm[pipes], inner_m[pipes], roughness[pipes])
            self._groups.append((pipes, slope))

    def __call__(self, flow_m3s: Floats) -> tuple[Floats, Floats]:
        """Loss in metres, signed like the flow, and its derivative by the flow."""
        v_ms = np.maximum(np.abs(flow_m3s) / self.area_m2, CREEPING_MS)
        slope, exponent = np.empty_like(v_ms), np.empty_like(v_ms)
        for pipes, law in self._groups:
            slope[pipes], exponent[pipes] = law(v_ms[pipes])
        loss_per_flow = slope * self._length_m / (v_ms * self.area_m2)
        return loss_per_flow * flow_m3s, loss_per_flow * np.where(v_ms > CREEPING_MS, exponent, 1)
