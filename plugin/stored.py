"""The dock's choices, kept in the QGIS project."""

import json
from dataclasses import dataclass, field
from typing import Any

SCOPE, KEY, FORMAT_VERSION = "vodohin", "dock", 1
FORGET = "FORGET"


class NewerFormatError(Exception):
    """The project was saved by a later release, whose choices must not be written over."""


@dataclass
class Choices:
    """Of one job. Layers are held by their ids, and both those and settings by parameter."""

    layers: dict[str, str] = field(default_factory=dict)  # "" where the user chose none
    settings: dict[str, Any] = field(default_factory=dict)  # only those that the user has set
    results: dict[str, str] = field(default_factory=dict)
    summary: str = ""

    def set_to(self, settings: dict[str, Any]) -> None:
        """A setting that is cleared is to be forgotten by the results, which have it stored."""
        kept = {name: one for name, one in settings.items() if one is not None and name != FORGET}
        cleared = {*self.settings.get(FORGET, "").split(), *self.settings} - {FORGET, *kept}
        self.settings = kept | ({FORGET: " ".join(sorted(cleared))} if cleared else {})


@dataclass
class Stored:
    job: str = "water"
    jobs: dict[str, Choices] = field(default_factory=dict)

    def of(self, job: str) -> Choices:
        return self.jobs.setdefault(job, Choices())


def read_stored(project: Any) -> Stored:
    try:
        record = json.loads(project.readEntry(SCOPE, KEY)[0])
        if record["format"] > FORMAT_VERSION:
            raise NewerFormatError
        return Stored(record["job"], {key: Choices(**one) for key, one in record["jobs"].items()})
    except (ValueError, KeyError, TypeError, AttributeError):  # there is none yet, or it is damaged
        return Stored()


def write_stored(project: Any, stored: Stored) -> None:
    jobs = {key: vars(one) for key, one in stored.jobs.items()}
    text = json.dumps({"format": FORMAT_VERSION, "job": stored.job, "jobs": jobs}, sort_keys=True)
    if text != project.readEntry(SCOPE, KEY)[0]:
        project.writeEntry(SCOPE, KEY, text)
