from dataclasses import dataclass

from ...base.journal import Journal
from ...base.settings import Settings, setting
from .. import interface as io
from ..assignment_form import tables, titles
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Document("OUTPUT", "Workbook to fill in", ("xlsx",))


@dataclass(frozen=True)
class FormSettings(Settings):
    with_example: bool = setting(
        False,
        "Fill in Dushkin's worked example",
        "To see how it is done, and to compare the result with the book.",
        advanced=False,
    )


class BlankAssignment(Step):
    """Writes the workbook for a course assignment on a town's water network. It has sheets for the
    assignment's figures, the pipes' lengths, the nodes' heights and the quarters' areas, and two
    for your own calculation. Fill it in, and give it to Course work from a workbook.
    """

    key, title, group_key = "blankassignment", "Blank assignment", "course"
    inputs = ()
    settings = (FormSettings,)
    sinks = ()
    documents = (OUTPUT,)

    @classmethod
    def other_inputs(cls) -> tuple[io.Input, ...]:
        return ()

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        def written(_: str) -> bytes:
            from ...report.workbook import as_form

            return as_form(
                {
                    titles()[name]: sheet
                    for name, sheet in tables(read.settings(FormSettings).with_example).items()
                },
                journal,
            )

        return Outcome(documents={OUTPUT.name: written})
