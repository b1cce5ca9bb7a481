"""File formats that could not give a result back as it was written."""

from ..base.journal import Journal, fatal
from ..base.table import Table
from .provenance import is_tracked
from .shapefile_text import check_fits_shapefile
from .table_files import WITHOUT_NULLS

MAPINFO_OUTPUT = fatal(
    "wrong_file_type",
    "{feature} cannot be a MapInfo file, which would turn its blanks into zeros and so mislead the "
    "next step. Write a GeoPackage.",
)


def check_fits_format(name: str, table: Table, suffix: str, journal: Journal) -> None:
    if suffix == ".shp":
        check_fits_shapefile(name, table, journal)
    elif suffix in WITHOUT_NULLS and is_tracked(type(table)):
        raise journal.failure(MAPINFO_OUTPUT, name)
