"""A design's fires and bursts, solved by EPANET."""

from contextlib import contextmanager

from epanet import toolkit
from epanet_judge import epanet

from support import run


class Cases:
    """A network, exported, with fires or shut pipes put in through the toolkit."""

    def __init__(self, judge, nodes):
        self.judge, self.nodes, self.project = judge, nodes, judge.project
        self.draws = judge.at_nodes(toolkit.BASEDEMAND, 1)

    def free_m(self, fires=(), share=1, shut=None, dry=()):
        project, judge = self.project, self.judge
        for name, index in judge.nodes.items():
            if toolkit.getnodetype(project, index) == toolkit.JUNCTION:
                draw_ls = (share * self.draws[name] + dict(fires).get(name, 0)) * (name not in dry)
                toolkit.setnodevalue(project, index, toolkit.BASEDEMAND, draw_ls)
        shut = [shut] if isinstance(shut, str) else shut or []
        for name in shut:
            toolkit.setlinkvalue(project, judge.links[name], toolkit.INITSTATUS, toolkit.CLOSED)
        added_m = {name: one["fire_add_m"] for name, one in self.nodes.items() if one["fire_add_m"]}
        self._raise(added_m, bool(fires))
        heads = judge.solve().heads
        self._raise(added_m, -bool(fires))
        for name in shut:
            toolkit.setlinkvalue(project, judge.links[name], toolkit.INITSTATUS, toolkit.OPEN)
        return {
            name: heads[name] - node["elev_m"]
            for name, node in self.nodes.items()
            if name not in dry
        }

    def _raise(self, added_m, sign):
        """Starts or stops the design's fire pumps."""
        for name, metres in added_m.items():
            place = self.project, self.judge.nodes[name], toolkit.ELEVATION
            toolkit.setnodevalue(*place, toolkit.getnodevalue(*place) + sign * metres)

    def least(self, **case):
        """The least margin over 10 m where anybody is served, and over 0 m elsewhere."""
        free = self.free_m(**case)
        junctions = [
            name
            for name in free
            if not self.nodes[name]["head_set"] and self.nodes[name]["kind"] != "source"
        ]
        return min(
            ((free[name] - 10 * (self.nodes[name]["req_m"] > 0), free[name]) for name in junctions),
            default=(0, None),
        )


@contextmanager
def in_epanet(design, folder):
    run("exportinp", **design.network, OUTPUT=folder / "town.inp")
    with epanet(folder / "town.inp") as judge:
        yield Cases(judge, design.nodes)
