"""Filling the templates, which escape all text, and packing Office files."""

import base64
import io
import re
import zipfile
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import jinja2

from ..base.language import current_language
from ..reading.measures import unit_named
from .table_widths import longest_word

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AFTER_NUMBER = re.compile(r"(?<=\d) ([^\s\d,.;:]+)")


def tied(text: str) -> str:
    """With a space that does not break between each number and its unit."""
    return _AFTER_NUMBER.sub(
        lambda found: "\u00a0" + found[1] if _is_unit(found[1]) else found[0], text
    )


@lru_cache(1000)
def _is_unit(word: str) -> bool:
    return "/" in word or word in ("h", "l", "л") or (word != "in" and bool(unit_named(word)))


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
    environment.filters["tied"] = tied
    environment.filters["units"] = re.compile(r"((?<![\w/])[^\W\d]{1,7}³?/\S*[\w)])").split
    environment.filters["blanks"] = re.compile(r"(\[[^\]]*\])").split
    return environment


def render(template: str, **values: Any) -> bytes:
    text = _templates().get_template(template).render(language=current_language(), **values)
    return _NOT_IN_XML.sub("\ufffd", text).encode()


def office_file(
    folder: str, family: str, types: Mapping[str, str], parts: Mapping[str, bytes]
) -> bytes:
    """An Office Open XML package. The first part is the main one, and refers to the others."""
    main, *others = parts
    kinds = {"media": "image", "worksheets": "worksheet"}
    links = {path: kinds.get(path.split("/")[0], path.removesuffix(".xml")) for path in others}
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
