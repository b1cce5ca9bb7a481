"""The text in a file whose encoding nobody states."""

import codecs
import re

_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_POLISH = re.compile(rb"[a-z][\x9c\x9f\xb3\xb9\xbf][a-z]")  # ś, ź, ł, ą or ż within a word
_BESIDE_LATIN = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")
_AMONG_THEMSELVES = re.compile(rb"(?<![A-Za-z])[\xc0-\xff](?![A-Za-z])")


def decoded(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text without padding, and the encoding that it was read in."""
    encoding = encoding or _encoding_of(data)
    return data.decode(encoding, "replace").replace("\0", "").lstrip("\ufeff").rstrip(
        "\x1a"
    ), encoding


def _encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        if len(_NOT_ASCII.findall(text)) > 5 * text.count("\ufffd"):  # only a stray byte or two
            return "utf-8"
        # Accented letters stand within Latin words, while Cyrillic ones make words of their own.
        polish = len(_POLISH.findall(data))
        if polish + len(_BESIDE_LATIN.findall(data)) > len(_AMONG_THEMSELVES.findall(data)):
            return "cp1250" if polish else "cp1252"
        return "cp1251"
    return "utf-8"
