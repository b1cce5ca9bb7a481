"""Seeded EPANET models with every kind of link, in every system of units."""

import numpy as np
from epanet_judge import FLOW_UNITS_LS

UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
PRESSURES_M = {"PSI": 0.70344, "KPA": 0.102, "METERS": 1, "BAR": 10.2, "FEET": 0.3048}
ROUGHNESS = {"H-W": (90, 140), "D-W": (0.05, 2), "C-M": (0.01, 0.015)}
DEVICES = ("PRV", "PSV", "FCV", "TCV", "PBV", "GPV", "CV", "CLOSED", "PUMP")


class RandomModel:
    """A street grid. Each device lies on a link whose loss would leave every node fed."""

    def __init__(self, seed, side=5, devices=6):
        self.random = random = np.random.default_rng(seed)
        self.sections = {}
        units, self.law = seed % len(UNITS), list(ROUGHNESS)[seed % 3]
        self.is_us = units < 5
        self.ls, self.m = 1 / FLOW_UNITS_LS[units], 1 / 0.3048 if self.is_us else 1
        self.mm = 1 / 25.4 if self.is_us else 1
        pressure = random.choice(list(PRESSURES_M))
        self.pressure = 1 / PRESSURES_M[pressure]
        self.add("OPTIONS", "Units", UNITS[units])
        self.add("OPTIONS", "Pressure", pressure)
        self.add("OPTIONS", "Headloss", self.law)
        self._options()
        for row, place in np.ndindex(side, side):
            self._junction(f"J{row}_{place}", 100 * place, 100 * row)
        streets = [(f"J{r}_{p}", f"J{r}_{p + 1}") for r, p in np.ndindex(side, side - 1)]
        streets += [(f"J{r}_0", f"J{r + 1}_0") for r in range(side - 1)]
        for start, end in streets:
            if end.endswith("_1") and start < f"J{side - 1}" and random.random() < 0.6:
                self._device(f"Z{start}", "PRV", start, end)  # makes a zone of its street
            else:
                self._pipe(*random.permutation([start, end]))
        links = [(f"J{r}_{p + 1}", f"J{r + 1}_{p + 1}") for r, p in np.ndindex(side - 1, side - 1)]
        for number, ends in enumerate(random.permutation(links)):
            if number < devices:
                self._device(f"D{number}", random.choice(DEVICES), *random.permutation(ends))
            elif random.random() < 0.5:
                self._pipe(*ends)
        self._stores(side)

    def add(self, section, *fields):
        self.sections.setdefault(section, []).append(" ".join(map(str, fields)))

    @property
    def text(self):
        """EPANET needs a node before its links, and a link before its status."""
        first = ("OPTIONS", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES")
        names = (name for name in dict.fromkeys((*first, *self.sections)) if name in self.sections)
        return "".join(f"[{name}]\n" + "\n".join(self.sections[name]) + "\n\n" for name in names)

    def _options(self):
        random = self.random
        self.add("OPTIONS", "Viscosity", random.choice([1, 1.3]))
        self.add("OPTIONS", "Specific Gravity", random.choice([1, 1.05]))
        self.add("OPTIONS", "Demand Multiplier", random.uniform(0.7, 1.4))
        self.add("OPTIONS", "Emitter Exponent", random.choice([0.5, 0.8, 1.15]))
        self.add("OPTIONS", "Backflow Allowed", random.choice(["YES", "NO"]))
        self.add("OPTIONS", "Htol", 1e-7)
        if random.random() < 0.35:
            self.add("OPTIONS", "Demand Model PDA")
            self.add("OPTIONS", "Minimum Pressure", random.uniform(0, 35) * self.pressure)
            self.add("OPTIONS", "Required Pressure", random.uniform(40, 60) * self.pressure)
            self.add("OPTIONS", "Pressure Exponent", random.choice([0.5, 0.7]))
        self.add("TIMES", "Pattern Start", random.choice(["0:00", "2:00", "330 MIN"]))
        self.add("TIMES", "Start ClockTime 3 PM")
        for name in ("1", "other"):
            self.add("PATTERNS", name, *random.uniform(0.5, 1.5, 4))
        self.add("PATTERNS", "near", *random.uniform(0.97, 1.03, 3))

    def _junction(self, name, x, y):
        random = self.random
        self.add("JUNCTIONS", name, random.uniform(0, 20) * self.m, random.uniform(0, 4) * self.ls)
        self.add("COORDINATES", name, x, y)
        for pattern in ("other", "") if random.random() < 0.2 else ():
            self.add("DEMANDS", name, random.uniform(-1.5, 3) * self.ls, pattern, ";", pattern)
        if random.random() < 0.1:
            self.add("EMITTERS", name, random.uniform(0.01, 0.1) * self.ls)

    def _pipe(self, start, end, status="OPEN", name=None, bore_mm=None):
        random = self.random
        size = (bore_mm or random.choice([150, 200, 250])) * self.mm
        values = (random.uniform(100, 600) * self.m, size, random.uniform(*ROUGHNESS[self.law]))
        name = name or f"{start}-{end}"
        self.add("PIPES", name, start, end, *values, random.choice([0, 0, 6.5]), status)

    def _curve(self, name, points):
        for flow_ls, head_m in points:
            self.add("CURVES", name, flow_ls * self.ls, head_m * self.m)

    def _pump(self, name, start, end, flow_ls, head_m):
        random = self.random
        shapes = (
            [(1, 1)],
            [(0, 1.3), (1, 1), (1.7, 0.4)],
            [(0, 1.3), (0.6, 1.2), (1.1, 1), (2, 0)],
        )
        shape = random.integers(len(shapes) + self.is_us)
        speed = random.choice(["", "SPEED 0.9", "PATTERN near"])
        if shape == len(shapes):
            self.add("PUMPS", name, start, end, "POWER", flow_ls * head_m / 76, speed)
            return
        self._curve(name, np.multiply(shapes[shape], [flow_ls, head_m]))
        self.add("PUMPS", name, start, end, "HEAD", name, speed)

    def _device(self, name, kind, start, end):
        random = self.random
        if kind in ("CV", "CLOSED"):
            self._pipe(start, end, kind, name)
            return
        for joint in "ab":  # which have no coordinates
            self.add("JUNCTIONS", name + joint, random.uniform(5, 15) * self.m)
        self._pipe(start, name + "a")
        self._pipe(name + "b", end)
        if kind == "PUMP":
            self._pump(name, name + "a", name + "b", 10, random.uniform(1, 8))
            return
        setting = {
            "FCV": random.uniform(0.5, 6) * self.ls,
            "TCV": random.uniform(0, 300),
            "PBV": random.uniform(0.2, 2) * self.pressure,
            "GPV": name,
        }.get(kind, random.uniform(35, 55) * self.pressure)
        if kind == "GPV":
            self._curve(name, [(0, 0), (3, 0.4), (8, 2), (30, 25)])
        size, loss = 150 * self.mm, random.choice([0, 4])
        self.add("VALVES", name, name + "a", name + "b", size, kind, setting, loss)
        order = random.choice(["OPEN", "CLOSED"])
        if (when := random.integers(12)) == 0:
            self.add("STATUS", name, order)
        elif when < 5:
            level = "IF NODE T ABOVE 1", "AT TIME 0", "AT TIME 1", "AT CLOCKTIME 15:00"
            self.add("CONTROLS", "LINK", name, order, level[when - 1])

    def _stores(self, side):
        random, last = self.random, f"J{side - 1}_{side - 1}"
        self.add("RESERVOIRS", "R", 20 * self.m, "near")
        self._pump("P", "R", "J0_0", 50, 48)
        levels = (random.choice([0, 3, 6]), 0, 6, 10)
        self.add(
            "TANKS", "T", *np.multiply((56, *levels), self.m), 0, "*", random.choice(["YES", "NO"])
        )
        self._pipe(*random.permutation(["T", last]), bore_mm=250)
        self.add("COORDINATES", "R", -100, 0)
        self.add("COORDINATES", "T", 100 * side, 100 * side)


SMALL = """[TITLE]
A reservoir and two junctions
[JUNCTIONS]
A 10 5
B 12 3
[RESERVOIRS]
R 60
[PIPES]
1 R A 500 150 120
2 A B 400 100 120
[OPTIONS]
Units LPS
[COORDINATES]
R 0 0
A 500 0
B 500 400
"""
