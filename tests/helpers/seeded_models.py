"""Seeded EPANET models, with every kind of link that changes its own state."""

from collections import defaultdict

import numpy as np


def seeded_model(seed, folder):
    """A grid with gaps and every size from a service to a main, and by turns a tank, a pump, a
    reducing valve with check valves, isolation valves and emitters.
    """
    random, side = np.random.default_rng(seed), 9
    law, roughness = [("H-W", 120), ("D-W", 0.3), ("C-M", 0.012)][seed % 3]
    text = defaultdict(list, JUNCTIONS=[], RESERVOIRS=[], TANKS=[])  # EPANET wants nodes first
    for x, y in np.ndindex(side, side):
        text["JUNCTIONS"].append(
            f"{x}_{y} {random.uniform(0, 12) - 10 * (x > 5)} {random.uniform(0.05, 1)}"
        )
        if seed % 5 == 4 and random.random() < 0.1:
            text["EMITTERS"].append(f"{x}_{y} 0.2")
        for east, north in ((x + 1, y), (x, y + 1)):
            if max(east, north) == side or (east > x and y % 4 and random.random() < 0.45):
                continue
            bore = random.choice([40, 80, 100, 150, 200] if east > x and y % 4 else [100, 150, 250])
            link, is_border = f"{x}_{y}>{east}_{north} {x}_{y} {east}_{north}", (x, east) == (5, 6)
            if seed % 4 == 2 and is_border:
                text["VALVES"] += [f"{link} 150 PRV {random.uniform(38, 42)}"] * (y % 4 == 0)
            elif seed % 4 == 3 and random.random() < 0.45:
                text["VALVES"].append(f"{link} {bore} TCV 0.2")
            else:
                one_way = " 0 CV" * (seed % 4 == 2 and east > x and random.random() < 0.1)
                text["PIPES"].append(
                    f"{link} {10 ** random.uniform(0.5, 2.7)} {bore} {roughness}{one_way}"
                )
    text["RESERVOIRS"].append(f"R {5 if seed % 2 else 55}")
    if seed % 2:
        text["PUMPS"].append("pump R 0_4 HEAD 1")
        text["CURVES"].append("1 45 52")
    else:
        text["PIPES"].append(f"feed R 0_4 300 250 {roughness}")
    for number in range(seed // 2 % 3):
        text["TANKS"].append(f"T{number} {random.uniform(46, 50)} 3 0 6 {random.uniform(4, 25)} 0")
        text["PIPES"].append(f"riser{number} T{number} 4_{8 * number} 80 150 {roughness}")
    sections = (f"[{name}]\n" + "\n".join(lines) for name, lines in text.items())
    path = folder / f"seeded{seed}.inp"
    path.write_text("\n".join([f"[OPTIONS]\nUnits LPS\nHeadloss {law}", *sections]))
    return path
