"""What a model says about all its parts: units, laws, the clock, patterns and curves."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats
from ...base.language import tr
from ...base.units import DAY_S, FOOT_M
from ...hydraulics.friction import VISCOSITY_M2S
from ...norms.laws import Law
from .sections import Line, LineError, Sections

CFS_LS = 1000 * FOOT_M**3
# The American units are by EPANET's own rounded factors, which its results follow.
US_FLOWS_LS = {"CFS": 1.0, "GPM": 448.831, "MGD": 0.64632, "IMGD": 0.5382, "AFD": 1.9837}
FLOWS_LS = {name: CFS_LS / per_cfs for name, per_cfs in US_FLOWS_LS.items()} | {
    **{"LPS": 1.0, "SI": 1.0, "LPM": 1 / 60, "MLD": 1e6 / 86400},
    **{"CMH": 1 / 3.6, "CMD": 1 / 86.4, "CMS": 1000.0},
}
PSI_M = FOOT_M / 0.4333
WEIGHED_PRESSURES_M = {"PSI": PSI_M, "KPA": PSI_M / 6.895, "BAR": PSI_M / 0.068948}
PRESSURES_M = WEIGHED_PRESSURES_M | {"METER": 1.0, "FEET": FOOT_M}
LAWS = {"H-W": Law.HW, "D-W": Law.DW, "C-M": Law.CM}
HORSEPOWER_KW = 0.7457
LEAST_PRESSURE_RANGE = 0.1
LEAST_RELATIVE_VISCOSITY = 1e-3  # a smaller figure is the viscosity itself


@dataclass
class Options:
    """Numbers are in the file's units. The properties give what one such unit is in ours."""

    flow_unit: str = "GPM"
    pressure_unit: str = ""
    law: Law = Law.HW
    gravity: float = 1.0
    viscosity: float = 1.0
    pattern: str = "1"
    multiplier: float = 1.0
    emitter_exponent: float = 0.5
    backflow: bool = True
    pressure_driven: bool = False
    least_pressure: float = 0.0
    full_pressure: float = 0.0
    pressure_exponent: float = 0.5
    pattern_step_s: int = 3600
    pattern_start_s: int = 0
    clock_s: int = 0
    patterns: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    curves: dict[str, list[Line]] = field(default_factory=lambda: defaultdict(list))

    @property
    def is_us(self) -> bool:
        return self.flow_unit in US_FLOWS_LS

    @property
    def flow_ls(self) -> float:
        return FLOWS_LS[self.flow_unit]

    @property
    def length_m(self) -> float:
        return FOOT_M if self.is_us else 1.0

    @property
    def bore_mm(self) -> float:
        return 25.4 if self.is_us else 1.0

    @property
    def power_kw(self) -> float:
        return HORSEPOWER_KW if self.is_us else 1.0

    @property
    def pressure_m(self) -> float:
        unit = self.pressure_unit or ("PSI" if self.is_us else "METER")
        return PRESSURES_M[unit] / (self.gravity if unit in WEIGHED_PRESSURES_M else 1)

    @property
    def emitter_ls(self) -> float:
        """An emitter's pressure is in psi or metres, whatever the unit of other pressures."""
        return self.flow_ls / (PSI_M / self.gravity if self.is_us else 1) ** self.emitter_exponent

    @property
    def relative_viscosity(self) -> float:
        if self.viscosity > LEAST_RELATIVE_VISCOSITY:
            return self.viscosity
        return self.viscosity * self.length_m**2 / VISCOSITY_M2S

    @property
    def pressure_range_m(self) -> tuple[float, float]:
        full = max(self.full_pressure, self.least_pressure + LEAST_PRESSURE_RANGE)
        return self.least_pressure * self.pressure_m, full * self.pressure_m

    def first_factor(self, line: Line, place: int) -> float:
        """At time zero, of the pattern that the line names."""
        return self._first(line.named(place, self.patterns, "[PATTERNS]"))

    @property
    def default_factor(self) -> float:
        return self._first(self.patterns.get(self.pattern, []))

    def _first(self, factors: list[float]) -> float:
        period = self.pattern_start_s // (self.pattern_step_s or 3600)
        return factors[period % len(factors)] if factors else 1.0

    def curve(self, line: Line, place: int) -> Floats:
        rows = line.named(place, self.curves, "[CURVES]")
        points = np.array([[row.value(1), row.value(2)] for row in rows])
        if (np.diff(points[:, 0]) <= 0).any():
            raise LineError(tr("the x of curve '{name}' does not rise", name=line.text(place)))
        return points


def read_options(sections: Sections) -> Options:
    options = Options()

    def point(line: Line) -> None:
        line.value(1), line.value(2)
        options.curves[line.text(0)].append(line)

    def factors(line: Line) -> None:
        options.patterns[line.text(0)] += [line.value(place) for place in range(1, len(line))]

    sections.read("OPTIONS", lambda line: _option(line, options))
    sections.read("TIMES", lambda line: _time(line, options))
    sections.read("PATTERNS", factors)
    sections.read("CURVES", point)
    return options


def _option(line: Line, options: Options) -> None:
    """Those that steer EPANET's own solver, and those left without a value, are passed over."""
    if len(line) < 2:
        return
    if line.begins(0, "UNIT"):
        options.flow_unit = line.option(1, {name: name for name in FLOWS_LS})
    elif line.begins(0, "PRES") and not line.begins(1, "EXP"):
        options.pressure_unit = line.option(1, {name: name for name in PRESSURES_M})
    elif line.begins(0, "HEADL"):
        options.law = line.option(1, LAWS)
    elif line.begins(0, "VISC"):
        options.viscosity = line.positive(1)
    elif line.begins(0, "PATT"):
        options.pattern = line.text(1)
    elif len(line) < 3:
        return
    elif line.begins(0, "DEMA") and line.begins(1, "MODEL"):
        options.pressure_driven = line.option(2, {"DDA": False, "PDA": True})
    elif line.begins(0, "BACK"):
        options.backflow = line.option(2, {"YES": True, "NO": False})
    elif line.begins(0, "MINI"):
        options.least_pressure = line.value(2, low=0)
    elif line.begins(0, "REQ"):
        options.full_pressure = line.value(2, low=0)
    elif line.begins(0, "SPEC"):
        options.gravity = line.positive(2)
    elif line.begins(0, "DEMA"):
        options.multiplier = line.value(2, low=0)
    elif line.begins(0, "EMIT"):
        options.emitter_exponent = _exponent(line)
    elif line.begins(0, "PRES"):
        options.pressure_exponent = _exponent(line)


def _exponent(line: Line) -> float:
    if not 0.05 <= line.value(2) <= 5:
        raise LineError(tr("an exponent must be from 0.05 to 5"))
    return line.value(2)


def _time(line: Line, options: Options) -> None:
    if line.begins(0, "PATT") and line.begins(1, "TIME"):
        options.pattern_step_s = line.seconds(line.first_number())
    elif line.begins(0, "PATT") and line.begins(1, "STAR"):
        options.pattern_start_s = line.seconds(line.first_number())
    elif line.begins(0, "STAR"):
        options.clock_s = line.seconds(line.first_number()) % DAY_S
