from dataclasses import replace
from pathlib import Path

from ...base.journal import Journal
from ...exchange.swmm_reading import read_swmm
from ...sewer.design import SewerPlan, drain
from ...sewer.prepare import SewerDrawing
from ...sewer.settings import FlowRules, PipeSettings, SewerLaw
from ...sewer.summary import flow_lines
from .. import interface as io
from ..outcome import Outcome, sewer_outcome
from ..reader import Reader
from ..step import Step
from . import import_inp

INPUT = replace(import_inp.INPUT, label="SWMM model")


class ImportSwmm(Step):
    """Reads the sewer of a SWMM 5 model: junctions, outfalls, conduits with their offsets, pumps,
    weirs and orifices, and the dry-weather flows. Any of SWMM's units becomes litres per second and
    metres. The pipes are marked as existing, and keep their inverts and their directions.

    The findings list what is not imported, such as rain and control rules. Give the result to
    Design sewer to check it, or to extend it.
    """

    key, title, group_key = "importswmm", "Import SWMM model", "exchange"
    inputs = (INPUT, import_inp.CRS, import_inp.ENCODING)
    settings = ()
    sinks = io.SEWER_SINKS

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        with journal.stage("", until=0.5):
            model = read_swmm(
                Path(read.text(INPUT)), read.text(import_inp.ENCODING).strip(), journal
            )
        to_metres = read.plan_in(import_inp.CRS if model.has_map else None, model.pipes.geometry)
        read.in_force.store(PipeSettings(law=SewerLaw.MANNING, manning_n=model.manning_n))
        drawing = SewerDrawing(
            model.pipes.updated(geometry=to_metres(model.pipes.geometry)),
            model.nodes.updated(geometry=to_metres(model.nodes.geometry)),
        )
        sewer = drain(SewerPlan(drawing), FlowRules(), journal, keep_joints=True).sewer
        return sewer_outcome(sewer) | Outcome(summary=flow_lines(sewer))
