"""Output files that replace the earlier ones all together, or not at all.

Each is written in a scratch folder beside its destination, and moved in only when all are complete.
"""

import shutil
import stat
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from .journal import Journal, fatal
from .language import tr

# An old index or journal beside a new file would corrupt it.
STALE_SUFFIXES = {
    ".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
}

File = tuple[Path, str]  # with its layer's name, if it states one

OUTPUT_IS_INPUT = fatal(
    "output_is_input", "{feature} would overwrite the input {path}. Choose another destination."
)
OUTPUTS_COLLIDE = fatal(
    "outputs_collide",
    "{feature} would overwrite another output in {path}. Give each its own file, or its own table "
    "in a GeoPackage.",
)
CANNOT_WRITE = fatal(
    "cannot_write",
    "{feature} cannot be written to {path}: {cause}. Free the file or the disk, or choose another "
    "destination.",
)
WRONG_FILE_TYPE = fatal(
    "wrong_file_type", "{feature} cannot be written as {path}. End its name with one of: {known}."
)


def check_file_type(
    name: str, path: str, file_type: str, known: Sequence[str], journal: Journal
) -> None:
    if file_type not in known:
        journal.add(WRONG_FILE_TYPE, name, path=path, known=", ".join(known))


def check_files(outputs: Mapping[str, File], inputs: list[File], journal: Journal) -> None:
    """Refuse, before any work is done, destinations that would destroy something."""
    claimed: list[File] = []
    for name, (path, table) in outputs.items():
        takes_files, ignores_case = _tried(path)
        for problem, others in ((OUTPUT_IS_INPUT, inputs), (OUTPUTS_COLLIDE, claimed)):
            tables = [other for file, other in others if _is_one_file(path, file, ignores_case)]
            if any(not table or other.casefold() in ("", table.casefold()) for other in tables):
                journal.add(problem, name, path=str(path))
        is_read_only = path.is_file() and not path.stat().st_mode & stat.S_IWUSR
        if path.is_dir() or is_read_only or not takes_files:
            journal.add(CANNOT_WRITE, name, path=str(path), cause=tr("it is not a writable file"))
        claimed.append((path, table))
    journal.check()


def _scratch_in(folder: Path) -> Path:
    """Not by mkdtemp: on Windows its folder is for its owner alone, and files keep that."""
    (scratch := folder / f".vodohin-{uuid.uuid4().hex[:8]}").mkdir()
    return scratch


def _tried(path: Path) -> tuple[bool, bool]:
    """Whether the nearest folder takes files, and whether case makes no difference to names there.

    Only trying tells: Windows marks Desktop and Documents read-only, and they take files.
    """
    try:
        folder = next((one for one in path.parents if one.exists()), None)
        if folder is None:  # its drive is absent
            return False, False
        scratch = _scratch_in(folder)
        ignores_case = scratch.with_name(scratch.name.upper()).exists()
        scratch.rmdir()
    except OSError:
        return False, False
    return True, ignores_case


def _is_one_file(one: Path, other: Path, ignores_case: bool) -> bool:
    if one == other or (ignores_case and str(one).casefold() == str(other).casefold()):
        return True
    return one.exists() and other.exists() and one.samefile(other)


class Staging:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._files: dict[str, Path] = {}

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files.values():
            shutil.rmtree(file.parent, ignore_errors=True)

    @contextmanager
    def _reporting(self, name: str, path: Path) -> Iterator[None]:
        try:
            yield
        except OSError as cause:
            words = str(cause.strerror or cause)
            raise self._journal.failure(CANNOT_WRITE, name, path=str(path), cause=words) from cause

    @contextmanager
    def writing(self, name: str, path: Path) -> Iterator[Path]:
        """Gives the file to write in the place of `path`."""
        with self._reporting(name, path):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._files[name] = _scratch_in(path.parent) / path.name
            yield self._files[name]

    def move_in(self) -> None:
        """If one cannot be replaced, as when another program holds it, the rest are put back."""
        moves: list[tuple[Path, Path]] = []

        def move(source: Path, target: Path) -> None:
            source.replace(target)
            moves.append((source, target))

        try:
            for name, file in self._files.items():
                path, parts = file.parent.parent / file.name, sorted(file.parent.iterdir())
                with self._reporting(name, path):
                    stale = map(path.with_suffix, STALE_SUFFIXES.get(path.suffix.lower(), ()))
                    for old in {*stale, *(path.parent / part.name for part in parts)}:
                        if old.is_file():
                            move(old, file.parent / f"{old.name}~")
                    for part in parts:
                        move(part, path.parent / part.name)
        except BaseException:
            for source, target in reversed(moves):
                target.replace(source)
            raise
