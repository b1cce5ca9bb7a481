"""Seeded water networks in the ground, with valves and hydrants along their pipes."""

import numpy as np
import shapely

from support import lines, points


class OldTown:
    """A grid with some streets missing. Each valve is (pipe, the node that it stands beside)."""

    def __init__(self, seed, side=5):
        random = np.random.default_rng(seed)
        self.xy = {
            f"n{i}_{j}": (150.0 * i + random.uniform(-20, 20), 150.0 * j + random.uniform(-20, 20))
            for i in range(side)
            for j in range(side)
        }
        self.ends = {}
        for i in range(side):
            for j in range(side):
                if i and (j == 0 or random.random() < 0.5):
                    self.ends[f"a{i}_{j}"] = (f"n{i - 1}_{j}", f"n{i}_{j}")
                if j:
                    self.ends[f"b{i}_{j}"] = (f"n{i}_{j - 1}", f"n{i}_{j}")[
                        :: random.choice([1, -1])
                    ]
        self.ends["feed"], self.xy["S"] = ("S", "n0_0"), (-200.0, 0.0)
        self.sizes = {name: int(random.choice([100, 150, 200])) for name in self.ends} | {
            "feed": 300
        }
        self.draws = {name: round(random.uniform(0.2, 1.5), 2) * (name != "S") for name in self.xy}
        self.ground = {name: round(100 + random.uniform(0, 8), 1) for name in self.xy}
        self.valves = [
            (pipe, node)
            for pipe, ends in self.ends.items()
            for node in ends
            if random.random() < 0.3
        ]

    def at(self, pipe, node, share):
        (other,) = set(self.ends[pipe]) - {node}
        line = shapely.LineString([self.xy[node], self.xy[other]])
        return line.interpolate(share, normalized=True).coords[0]

    @property
    def layers(self):
        same = {"material": "cast_iron", "law": "hw", "roughness": 110}
        return {
            "PIPES": lines(
                *(
                    ([self.xy[a], self.xy[b]], {"id": name, "dn_mm": self.sizes[name]} | same)
                    for name, (a, b) in self.ends.items()
                )
            ),
            "NODES": points(
                *(
                    (
                        xy,
                        {"id": name, "elev_set": self.ground[name], "demand_ls": self.draws[name]}
                        | {"storeys": int(name != "S"), "head_set": 150 if name == "S" else None},
                    )
                    for name, xy in self.xy.items()
                )
            ),
            "VALVES": points(
                *(
                    (self.at(pipe, node, 0.05), {"id": f"{pipe}/{node}"})
                    for pipe, node in self.valves
                )
            ),
        }

    def segment_of(self, pipe):
        """Its pipes and nodes, found by walking until a valve stops the way."""
        pipes, nodes, waiting = {pipe}, set(), [pipe]
        for one in waiting:
            for node in (end for end in self.ends[one] if (one, end) not in self.valves):
                nodes.add(node)
                for other, ends in self.ends.items():
                    if node in ends and other not in pipes and (other, node) not in self.valves:
                        pipes.add(other)
                        waiting.append(other)
        return pipes, nodes

    def dry_without(self, pipes, nodes):
        wet = {"S"} - nodes
        for _ in self.xy:
            for name, ends in self.ends.items():
                if name not in pipes and wet & {*ends} and not nodes & {*ends}:
                    wet |= {*ends}
        return set(self.xy) - wet
