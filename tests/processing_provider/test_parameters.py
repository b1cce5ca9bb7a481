"""Settings as Processing gives them."""

import pytest
from qgis.core import (
    QgsProperty,
)

from support import COURSE, PEAK_ALONE, along, chain, column, refusal, run


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        *((one, "pass") for one in (True, 1, "true", "True", "1")),
        *((one, "not checked") for one in (False, 0, "false", "0", None, "")),
        (QgsProperty.fromExpression("1 < 2"), "pass"),
        (QgsProperty.fromExpression("NULL"), "not checked"),
    ],
)
def test_a_switch_takes_what_a_tick_box_took_or_nothing(value, verdict, unchecked):
    assert run("enlargepipes", **unchecked, CHECK_NIGHT=value).verdicts["Night"] == verdict


@pytest.fixture(scope="module")
def unchecked():
    return run("designwater", **COURSE, **PEAK_ALONE).network


def test_a_number_given_as_text_is_read_or_refused():
    nodes = along(0, 30, elev_set=100, peak_ls=[2, None], kind=[None, "outfall"])
    sewer = {"PIPES": chain(0, 30), "NODES": nodes}
    frozen = run("designsewer", **sewer, FROST_M="1,8")
    assert column(frozen.pipes, "dep_up_m") == [pytest.approx(1.5, abs=0.001)]
    assert "NORM is '250 l'" in refusal("designsewer", **sewer, NORM="250 l")
