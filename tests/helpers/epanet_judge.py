"""EPANET as the judge: its answers in litres per second and metres."""

import tempfile
import warnings
from contextlib import contextmanager
from pathlib import Path

from epanet import toolkit

CFS_LS = 28.316846592
PER_CFS = (1, 448.831, 0.64632, 0.5382, 1.9837)
FLOW_UNITS_LS = [CFS_LS / one for one in PER_CFS] + [
    1,
    1 / 60,
    1e6 / 86400,
    1 / 3.6,
    1 / 86.4,
    1000,
]


class Epanet:
    def __init__(self, project):
        self.project = project
        units = toolkit.getflowunits(project)
        self.unit_ls, self.unit_m = FLOW_UNITS_LS[units], 0.3048 if units < len(PER_CFS) else 1
        self.nodes = self._indices(toolkit.NODECOUNT, toolkit.getnodeid)
        self.links = self._indices(toolkit.LINKCOUNT, toolkit.getlinkid)

    def _indices(self, kind, name_of):
        count = toolkit.getcount(self.project, kind)
        return {name_of(self.project, index): index for index in range(1, count + 1)}

    def solve(self):
        toolkit.initH(self.project, 10)
        toolkit.runH(self.project)
        return self

    @property
    def converged(self):
        error = toolkit.getstatistic(self.project, toolkit.RELATIVEERROR)
        return error <= toolkit.getoption(self.project, toolkit.ACCURACY)

    def at_nodes(self, what, unit):
        items = self.nodes.items()
        return {name: unit * toolkit.getnodevalue(self.project, at, what) for name, at in items}

    @property
    def heads(self):
        return self.at_nodes(toolkit.HEAD, self.unit_m)

    @property
    def flows(self):
        return {
            name: self.unit_ls * toolkit.getlinkvalue(self.project, at, toolkit.FLOW)
            for name, at in self.links.items()
        }


@contextmanager
def epanet(path, accuracy=1e-5):
    """Tighter than this, EPANET's rounding stops some real models from converging at all."""
    project = toolkit.createproject()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of negative pressures and the like
        try:
            toolkit.open(project, str(path), str(Path(folder) / "report.txt"), "")
            toolkit.setstatusreport(project, 0)
            toolkit.setoption(project, toolkit.ACCURACY, accuracy)
            toolkit.setoption(project, toolkit.TRIALS, 500)
            toolkit.openH(project)
            yield Epanet(project)
        finally:
            toolkit.deleteproject(project)


def gaps(result, judge):
    """The worst fed node in metres; and the worst flow, as a share of 0.1 l/s or 0.5 %."""
    nodes, pipes, heads, flows = result.nodes, result.pipes, judge.heads, judge.flows
    for name, pipe in pipes.items():
        for line in range(2, int(pipe["parallel"] or 1) + 1):
            flows[name] += flows[f"{name}_{line}"]
    head_m = max(abs(node["head_m"] - heads[name]) for name, node in nodes.items() if node["fed"])
    flow = max(
        abs((pipe["flow_ls"] or 0) - flows.get(name, 0)) / max(0.1, 0.005 * abs(flows.get(name, 0)))
        for name, pipe in pipes.items()
    )
    return head_m, flow
