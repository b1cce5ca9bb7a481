"""A designed sewer as a SWMM 5 model that runs at the design flows."""

from collections.abc import Callable

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries
from ..base.journal import Journal, info, warning
from ..base.language import tr
from ..columns import IdMapping
from ..sewer.network import Sewer
from ..sewer.part_full import section
from ..sewer.settings import PipeSettings
from .safe_ids import SafeIds, changed_ids
from .sectioned import Sectioned

HEADINGS = {
    "TITLE": "",
    "OPTIONS": "",
    "JUNCTIONS": "Name Elevation MaxDepth InitDepth SurDepth Aponded",
    "OUTFALLS": "Name Elevation Type Gated",
    "CONDUITS": "Name From To Length Roughness InOffset OutOffset InitFlow",
    "PUMPS": "Name From To Curve Status",
    "XSECTIONS": "Link Shape Geom1 Geom2 Geom3 Geom4 Barrels",
    "INFLOWS": "Node Constituent TimeSeries Type Mfactor Sfactor Baseline",
    "REPORT": "",
    "COORDINATES": "Node X Y",
    "VERTICES": "Link X Y",
}
OPTIONS = {
    "FLOW_UNITS": "LPS",
    "FLOW_ROUTING": "DYNWAVE",
    "LINK_OFFSETS": "ELEVATION",
    "START_DATE": "01/01/2000",
    "START_TIME": "00:00:00",
    "END_DATE": "01/01/2000",
    "END_TIME": "12:00:00",
    "REPORT_STEP": "00:15:00",
    "ROUTING_STEP": "2",
    "VARIABLE_STEP": "0.75",
    "LENGTHENING_STEP": "5",
    "HEAD_TOLERANCE": "0.0001",
    "MAX_TRIALS": "20",
}
N_RANGE = (0.005, 0.03)
INLET_M, INLET_FALL_M = 10.0, 0.1

AS_MANNING = info(
    "equivalent_roughness",
    "SWMM has only Manning's law, so each pipe gets the n that gives its fill at the design flow.",
)
WITHDRAWALS = info(
    "negative_inflows",
    "The peaking factor falls downstream, so {count:# node gets|# nodes get} a negative inflow. "
    "Thus every pipe carries just its design flow.",
)
AS_PUMPS = info(
    "ideal_pumps", "Each lift station is written, with its pressure main, as one ideal pump."
)
NO_SHARES = warning(
    "shares_not_exported",
    "At {count:# link|# links} ({feature}{count:| and others}) a stated share, a regulator or a "
    "pump divides the flow, and SWMM gets only plain pipes and ideal pumps. Add the real devices "
    "there.",
)
RENAMED = info("id_changed", "SWMM would refuse the id '{feature}', so it is written as '{name}'.")


class SwmmWriter(Sectioned):
    """`to_map` turns geometry into the file's coordinates."""

    def __init__(
        self,
        sewer: Sewer,
        settings: PipeSettings,
        to_map: Callable[[Geometries], Geometries],
        journal: Journal,
    ) -> None:
        super().__init__(HEADINGS)
        self._sewer, self._journal = sewer, journal
        self._nodes = SafeIds(sewer.nodes.id.tolist(), ignores_case=True)
        self._links = SafeIds(sewer.pipes.id.tolist(), ignores_case=True)
        self._xy = shapely.get_coordinates(to_map(sewer.nodes.geometry))
        self._lines = to_map(sewer.pipes.geometry)
        self._outfalls_used: set[int] = set()
        self.add("TITLE", tr("Written by Vodohin"))
        for option in OPTIONS.items():
            self.add("OPTIONS", *option)
        self.add("REPORT", "NODES", "ALL")
        self.add("REPORT", "LINKS", "ALL")
        self._inflow_ls = sewer.outflow(sewer.pipes.flow_ls).round(9) * ~sewer.is_root
        self._write_nodes()
        self._write_links(_manning_n(sewer, settings))

    @property
    def mapping(self) -> IdMapping:
        return changed_ids((self._sewer.nodes, self._nodes), (self._sewer.pipes, self._links))

    def as_bytes(self) -> bytes:
        for ours, theirs in zip(self.mapping.id, self.mapping.inp_id, strict=True):
            self._journal.add(RENAMED, ours, name=theirs)
        ours = (AS_MANNING, WITHDRAWALS, AS_PUMPS, RENAMED)
        return self.text([one.message for one in self._journal.findings if one.problem in ours])

    def _write_nodes(self) -> None:
        sewer, nodes, pipes = self._sewer, self._sewer.nodes, self._sewer.pipes
        inflow_ls = self._inflow_ls
        if (inflow_ls < 0).any():
            self._journal.add(WITHDRAWALS, count=(inflow_ls < 0).sum())
        water_m = np.append(pipes.wat_up_m, np.nan)[sewer.leaving]
        start_m = np.where(nodes.kind == "lift", 0, np.nan_to_num(water_m - nodes.invert_m))
        for row in np.flatnonzero(~sewer.is_root & (nodes.kind != "joint")):
            self._junction(self._nodes.of[row], row, nodes.invert_m[row], start_m[row])
            if inflow_ls[row]:
                self.add("INFLOWS", self._nodes.of[row], "FLOW", '""', "FLOW", 1, 1, inflow_ls[row])

    def _junction(self, name: str, node: int, invert_m: float, water_m: float) -> None:
        depth_m = max(self._sewer.nodes.elev_m[node] - invert_m, 0)
        self.add("JUNCTIONS", name, *np.round([invert_m, depth_m, water_m], 5), 0, 0)
        self.add("COORDINATES", name, *self._xy[node])

    def _outlet(self, pipe: int) -> str:
        """An outfall of SWMM's takes one link, so each further one gets an outfall of its own."""
        node = int(self._sewer.end[pipe])
        name = self._nodes.of[node]
        if self._sewer.is_root[node]:
            name = self._nodes.new(name) if node in self._outfalls_used else name
            self._outfalls_used.add(node)
            self.add("OUTFALLS", name, round(self._sewer.pipes.inv_dn_m[pipe], 5), "NORMAL", "NO")
            self.add("COORDINATES", name, *self._xy[node])
        return name

    def _write_links(self, manning_n: Floats) -> None:
        sewer, pipes, kind = self._sewer, self._sewer.pipes, self._sewer.nodes.kind
        self._journal.add(AS_MANNING)
        rows = np.flatnonzero(
            sewer.at_split & (pipes.is_own("share") | pipes.is_regulator | sewer.is_pumped)
        )
        pipes.report(self._journal, NO_SHARES, rows[:1], count=len(rows))
        for pipe in np.flatnonzero(kind[sewer.start] != "joint"):
            node, name = sewer.start[pipe], self._links.of[pipe]
            head, way = self._nodes.of[node], [pipe]
            while kind[sewer.end[way[-1]]] == "joint":
                way.append(sewer.next_pipe[way[-1]])
            for point in shapely.get_coordinates(self._lines[way])[1:-1]:
                self.add("VERTICES", name, *point)
            if kind[node] == "lift" and self._inflow_ls[node] < 0:
                # An ideal pump leaves nothing in its well to withdraw.
                above, head = head, self._nodes.new(f"{head}_well")
                self._junction(head, node, sewer.nodes.invert_m[node] - INLET_FALL_M, 0)
                self._short_pipe(above, head, pipe, sewer.nodes.invert_m[node] - INLET_FALL_M)
            if sewer.is_pumped[pipe]:
                self._pump(name, head, self._discharge(way[-1]))
                continue
            if kind[node] == "lift":
                well, head = head, self._nodes.new(f"{head}_out")
                water_m = pipes.wat_up_m[pipe] - pipes.inv_up_m[pipe]
                self._junction(head, node, pipes.inv_up_m[pipe], water_m)
                self._pump(self._links.new(f"{well}_pump"), well, head)
            values = [pipes.length_m[pipe], manning_n[pipe], pipes.inv_up_m[pipe]]
            values += [pipes.inv_dn_m[pipe], pipes.flow_ls[pipe]]
            self.add("CONDUITS", name, head, self._outlet(pipe), *np.round(values, 5))
            self.add("XSECTIONS", name, "CIRCULAR", pipes.inner_mm[pipe] / 1000, 0, 0, 0, 1)

    def _discharge(self, pipe: int) -> str:
        """SWMM refuses one ideal pump straight into another, so a short pipe joins the two."""
        sewer, node = self._sewer, int(self._sewer.end[pipe])
        if sewer.nodes.kind[node] != "lift":
            return self._outlet(pipe)
        well, invert_m = self._nodes.of[node], sewer.nodes.invert_m[node]
        inlet = self._nodes.new(f"{well}_in")
        self._junction(inlet, node, invert_m + INLET_FALL_M, 0)
        self._short_pipe(inlet, well, pipe, invert_m)
        return inlet

    def _short_pipe(self, start: str, end: str, like: int, low_m: float) -> None:
        link, bore_m = self._links.new(f"{end}_inlet"), 2 * self._sewer.pipes.inner_mm[like] / 1000
        levels_m = np.round([low_m + INLET_FALL_M, low_m], 5)
        self.add("CONDUITS", link, start, end, INLET_M, N_RANGE[0] * 2, *levels_m, 0)
        self.add("XSECTIONS", link, "CIRCULAR", bore_m, 0, 0, 0, 1)

    def _pump(self, name: str, inlet: str, outlet: str) -> None:
        self._journal.add(AS_PUMPS)
        self.add("PUMPS", name, inlet, outlet, "*", "ON")


def _manning_n(sewer: Sewer, settings: PipeSettings) -> Floats:
    pipes = sewer.pipes
    flows = (pipes.flow_ls > 0) & (pipes.slope > 0) & (pipes.fill < 1)
    area_m2, radius_m = section(pipes.inner_mm[flows] / 1000, pipes.fill[flows])
    manning_n = np.full(len(pipes), settings.manning_n)
    carried = area_m2 * radius_m ** (2 / 3) * np.sqrt(pipes.slope[flows])
    manning_n[flows] = np.clip(1000 * carried / pipes.flow_ls[flows], *N_RANGE)
    return manning_n
