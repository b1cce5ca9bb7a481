"""Filling the templates, which escape all text, and packing Office files."""

import base64
import io
import re
import zipfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ..base.language import current_language
from .table_widths import longest_word

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["longest_word"] = longest_word
    return environment


def render(template: str, **values: Any) -> bytes:
    text = _templates().get_template(template).render(language=current_language(), **values)
    return _NOT_IN_XML.sub("\ufffd", text).encode()


def office_file(
    folder: str, family: str, types: Mapping[str, str], parts: Mapping[str, bytes]
) -> bytes:
    """An Office Open XML package. The first part is the main one, and refers to the others."""
    main, *others = parts
    kinds = {"media": "image", "worksheets": "worksheet", "styles.xml": "styles"}
    links = {path: kinds[path.split("/")[0]] for path in others}
    files = {
        "[Content_Types].xml": render(
            "package_types.xml",
            folder=folder,
            family=family,
            types={**types, "styles.xml": "styles"},
        ),
        "_rels/.rels": render("package_links.xml", links={f"{folder}/{main}": "officeDocument"}),
        f"{folder}/_rels/{main}.rels": render("package_links.xml", links=links),
        **{f"{folder}/{path}": data for path, data in parts.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, data in files.items():  # undated, so that the same note gives the same bytes
            archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
