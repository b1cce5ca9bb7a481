"""Destinations, as Windows and macOS have them."""

import os
from pathlib import Path

import numpy as np
import pytest

from vodohin.engine.base import staging
from vodohin.engine.base.journal import DesignError, Journal
from vodohin.engine.base.staging import Staging, check_files
from vodohin.engine.base.table import NO_FEATURE
from vodohin.engine.columns import Nodes


def test_a_folder_that_is_marked_read_only_is_tried(tmp_path):
    tmp_path.chmod(0o555)
    if os.access(tmp_path, os.W_OK):  # as for root, and as Windows has Documents
        check_files({"OUTPUT": (tmp_path / "a.gpkg", "")}, [], Journal())
    else:
        with pytest.raises(DesignError, match="not a writable file"):
            check_files({"OUTPUT": (tmp_path / "a.gpkg", "")}, [], Journal())
    assert not [*tmp_path.iterdir()]
    tmp_path.chmod(0o755)


def test_an_absent_drive(monkeypatch):
    monkeypatch.setattr(Path, "exists", lambda _: False)
    with pytest.raises(DesignError, match="OUTPUT cannot be written"):
        check_files({"OUTPUT": (Path("/x/a.gpkg"), "")}, [], Journal())


def test_files_are_written_in_a_folder_like_any_other(tmp_path):
    (tmp_path / "plain").mkdir()
    with Staging(Journal()) as scratch, scratch.writing("OUTPUT", tmp_path / "a.txt") as file:
        assert file.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_names_that_differ_in_case_where_that_makes_no_difference(tmp_path, monkeypatch):
    output, given = {"OUTPUT": (tmp_path / "Town.gpkg", "")}, [(tmp_path / "town.gpkg", "")]
    monkeypatch.setattr(staging, "_tried", lambda _: (True, True))
    with pytest.raises(DesignError, match="would overwrite the input"):
        check_files(output, given, Journal())


def test_one_file_under_two_names(tmp_path):
    (tmp_path / "town.gpkg").touch()
    (tmp_path / "other.gpkg").hardlink_to(tmp_path / "town.gpkg")
    with pytest.raises(DesignError, match="would overwrite the input"):
        check_files(
            {"OUTPUT": (tmp_path / "other.gpkg", "")}, [(tmp_path / "town.gpkg", "")], Journal()
        )


def test_feature_numbers_of_32_bits():
    nodes = Nodes(geometry=np.array([None]), origin=np.array([7], np.int32))
    assert nodes.take(np.array([0, -1])).origin.tolist() == [7, NO_FEATURE]
