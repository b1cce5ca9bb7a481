"""Writes the ZIP that QGIS installs: python3 scripts/build_plugin.py [folder]"""

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = (
    *("__init__.py", "metadata.txt", "LICENSE", "i18n/*.json", "icons/*.svg", "models/*.model3"),
    *("plugin/**/*.py", "processing_provider/**/*.py", "engine/**/*.py", "engine/norms/*.csv"),
    *("engine/report/templates/*", "examples/*.gpkg", "examples/*.tif"),
)


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", "utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"vodohin-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for file in sorted(file for pattern in SHIPPED for file in ROOT.glob(pattern)):
            # Undated, so that the same tree gives the same bytes.
            entry = zipfile.ZipInfo(f"vodohin/{file.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
