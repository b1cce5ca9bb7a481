"""The dock's choices, kept in the QGIS project."""

import json
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from typing import Any

SCOPE, KEY, FORMAT_VERSION = "vodohin", "dock", 2
NETWORK_ROLES = ("PIPES", "NODES")
FILES = ("NORMS", "PRICES", "PATTERN", "PUMP_CURVE", "CATALOGUE", "SEWER_CATALOGUE")


class NewerFormatError(Exception):
    """The project was saved by a later release, whose choices must not be written over."""


@dataclass
class Variant:
    name: str
    stem: str  # of its files, in the town's folder
    settings: dict[str, Any]


@dataclass
class Kept:
    """Of one network. Layers are held by their ids."""

    design: dict[str, str] = field(default_factory=dict)  # its PIPES and NODES
    linked: dict[str, str] = field(default_factory=dict)  # the user's own, which those follow
    taken: dict[str, list[str]] = field(default_factory=dict)  # checksums of the linked features
    results: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, list[list[Any]]] = field(default_factory=dict)  # by the step that made them
    variants: list[Variant] = field(default_factory=list)
    earlier: list[str] = field(default_factory=list)  # format 1's results, until they are taken


@dataclass
class Stored:
    job: str = "water"
    layers: dict[str, str] = field(default_factory=dict)  # "" where the user chose none
    settings: dict[str, Any] = field(default_factory=dict)  # only those that the user has set
    used: list[str] = field(default_factory=list)  # all that a network may have come to remember
    networks: dict[str, Kept] = field(default_factory=dict)
    rivals: list[str] = field(default_factory=list)  # settings in which format 1's jobs differed

    def of(self, job: str) -> Kept:
        return self.networks.setdefault(job, Kept())


def has_a_design(project: Any) -> bool:
    try:
        return any(one.design for one in read_stored(project).networks.values())
    except NewerFormatError:
        return False


def read_stored(project: Any) -> Stored:
    try:
        record = json.loads(project.readEntry(SCOPE, KEY)[0])
        if (version := record.pop("format")) > FORMAT_VERSION:
            raise NewerFormatError
        if version == 1:
            return _from_format_1(record)
        networks = {key: Kept(**one) for key, one in record.pop("networks").items()}
        for kept in networks.values():
            kept.variants = [Variant(**one) for one in kept.variants]  # type: ignore[arg-type]
        return _with_paths(Stored(**record, networks=networks), project.readPath)
    except (ValueError, KeyError, TypeError, AttributeError):  # there is none yet, or it is damaged
        return Stored()


def _from_format_1(record: dict[str, Any]) -> Stored:
    """Each job had its own town and settings. Where they differ, the water supply's count."""
    stored = Stored(record["job"])
    for key, old in sorted(record["jobs"].items(), key=lambda item: item[0] != "water"):
        kept, settings = stored.of(key), dict(old["settings"])
        kept.earlier = list(old["results"].values())
        for role, layer in old["layers"].items():
            (kept.linked if role in NETWORK_ROLES else stored.layers).setdefault(role, layer)
        stored.used += settings.pop("FORGET", "").split()
        for name, value in settings.items():
            if stored.settings.setdefault(name, value) != value:
                stored.rivals.append(name)
    for kept in stored.networks.values():
        kept.earlier = [one for one in kept.earlier if one not in stored.layers.values()]
    return stored


def _with_paths(stored: Stored, turned: Any) -> Stored:
    """A project stores its files' paths from its own folder, so that the two may move together."""
    variants = (one for kept in stored.networks.values() for one in kept.variants)
    for settings in (stored.settings, *(one.settings for one in variants)):
        settings.update({name: turned(settings[name]) for name in FILES if name in settings})
    return stored


def write_stored(project: Any, stored: Stored) -> None:
    record = asdict(_with_paths(deepcopy(stored), project.writePath))
    text = json.dumps({"format": FORMAT_VERSION, **record}, sort_keys=True)
    if text != project.readEntry(SCOPE, KEY)[0]:
        project.writeEntry(SCOPE, KEY, text)
