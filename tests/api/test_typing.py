"""What editors, type checkers and help() are told of the package."""

import inspect
import pydoc
import re
import sys

import pytest
from installing import call

import vodohin
from vodohin.api.calls import STEPS
from vodohin.api.result import Result
from vodohin.api.signatures import attribute_names
from vodohin.scripts.write_stub import STUB, stub

USE = """\
import vodohin

town = vodohin.example("mains")
design = vodohin.designwater(pipes=town, material="cast_iron", k_day=1.3, check_fire=False)
head_m: float = design.source_head_m
lifts: int = vodohin.designsewer(pipes=town).lifts
vodohin.designsewer(pipes=town).output_lifts
kept: vodohin.PumpsResult = vodohin.pumps(**vodohin.tower(**design.network).network)
vodohin.designwater(pipes=town, material="gold")  # wrong
vodohin.designwater(pipes=town, k_day="high")  # wrong
vodohin.designwater(pipes=town, kday=1.3)  # wrong
vodohin.designwater()  # wrong
vodohin.designwatter(pipes=town)  # wrong
design.source_head  # wrong
passes: int = design.passes  # wrong
name: float = design.dictating_node  # wrong
"""


def test_the_stub_is_current():
    assert STUB.read_text("utf-8") == stub(), "run scripts/reference.sh"


@pytest.mark.parametrize("key", STEPS)
def test_help_explains_every_parameter(key):
    function = getattr(vodohin, key)
    shown = pydoc.render_doc(function, renderer=pydoc.plaintext)
    result = getattr(vodohin, f"{key.capitalize()}Result")
    assert inspect.signature(function).return_annotation is result
    for name, parameter in inspect.signature(function).parameters.items():
        assert re.search(rf"^ +{name}: \S", shown, re.MULTILINE) and parameter.annotation


@pytest.mark.parametrize("key", STEPS)
def test_every_output_can_be_reached(key):
    step = STEPS[key]
    outputs = {one.name: object() for one in step.outputs()}
    result = Result(step, {}, outputs, [])
    for name, short in attribute_names(step).items():
        assert getattr(result, name.lower()) is getattr(result, short) is outputs[name]
    assert len(result.outputs) == len(outputs) and result.log == []


def test_a_slip_is_told_what_was_meant():
    with pytest.raises(TypeError, match="Did you mean 'k_day'"):
        vodohin.designwater(pipes="a", kday=1)
    with pytest.raises(TypeError, match="needs pipes and nodes"):
        vodohin.piezometry()
    with pytest.raises(AttributeError, match="Ask for it with output_isolines"):
        _ = Result(STEPS["piezometry"], {}, {}, []).isolines


def test_a_step_that_writes_no_network_passes_on_the_one_it_was_given():
    given = {"PIPES": "p.gpkg", "NODES": "n.gpkg"}
    assert Result(STEPS["exportinp"], given, {}, []).network == {
        "pipes": "p.gpkg",
        "nodes": "n.gpkg",
    }
    assert not hasattr(Result(STEPS["piezometry"], given, {}, []), "network")


@pytest.mark.slow
def test_mypy_finds_just_the_wrong_lines_in_a_users_script(programs, tmp_path):
    (tmp_path / "use.py").write_text(USE)
    words = ["-m", "mypy", "--strict", "--python-executable", programs / "python", "use.py"]
    printed = call(sys.executable, *words, folder=tmp_path, check=False).stdout
    wrong = [place for place, line in enumerate(USE.splitlines(), 1) if line.endswith("# wrong")]
    assert [*map(int, re.findall(r"^use.py:(\d+): error", printed, re.MULTILINE))] == wrong, printed
