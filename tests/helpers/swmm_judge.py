"""A sewer's flows, checked by SWMM."""

import re
import sys

import pytest


def assert_swmm_agrees(model, pipes):
    if sys.maxsize < 2**32:
        pytest.skip("SWMM has no 32-bit build")
    from swmm.toolkit import solver
    from swmm.toolkit.shared_enum import LinkResult, ObjectType

    report = model.with_suffix(".rpt")
    solver.swmm_open(str(model), str(report), str(model.with_suffix(".out")))
    try:
        solver.swmm_start(True)
        while solver.swmm_stride(3600):
            pass
        for name, pipe in pipes.items():
            if not pipe["pressure"]:
                link = solver.project_get_index(ObjectType.LINK, name)
                flow_ls = solver.link_get_result(link, LinkResult.FLOW)
                assert flow_ls == pytest.approx(pipe["flow_ls"], rel=0.01, abs=0.01), name
        solver.swmm_end()
        solver.swmm_report()
    finally:
        solver.swmm_close()
    text = report.read_text("utf-8")
    assert "No nodes were flooded" in text and "No nodes were surcharged" in text
    assert "No conduits were surcharged" in text
    error = float(re.search(r"Continuity Error \(%\) \.+\s+(\S+)", text)[1])
    print(f"SWMM's continuity error: {error} %")
    assert abs(error) < 1


def steady_flows_ls(model, unit_ls):
    """Each link's flow at the end of the model's run."""
    if sys.maxsize < 2**32:
        pytest.skip("SWMM has no 32-bit build")
    from swmm.toolkit import solver
    from swmm.toolkit.shared_enum import LinkResult, ObjectType

    solver.swmm_open(*(str(model.with_suffix(one)) for one in (".inp", ".rpt", ".out")))
    try:
        solver.swmm_start(False)
        while solver.swmm_stride(3600):
            pass
        links = range(solver.project_get_count(ObjectType.LINK))
        return {
            solver.project_get_id(ObjectType.LINK, link): unit_ls
            * solver.link_get_result(link, LinkResult.FLOW)
            for link in links
        }
    finally:
        solver.swmm_end()
        solver.swmm_close()
