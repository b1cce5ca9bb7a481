"""A run's note in its three forms, read back."""

import html
import re
from xml.etree import ElementTree

import docx
import openpyxl

from support import run


def _linear(element):
    parts = [*map(_linear, element)]
    forms = {"mfrac": "(({})/({}))", "msup": "({})**({})", "msqrt": "({})**0.5", "msub": "{}_{}"}
    if element.tag in forms:
        return forms[element.tag].format(*parts)
    text = (element.text or "").replace("\u00a0", " ")
    return " = " if text == "=" else text + "".join(parts)


class Written:
    def __init__(self, folder, name="designwater", **parameters):
        files = {"REPORT": "note.html", "REPORT_DOCX": "note.docx", "REPORT_XLSX": "tables.xlsx"}
        self.result = run(name, **parameters, **{key: folder / file for key, file in files.items()})
        self.page = (folder / "note.html").read_text("utf-8")
        self.word = docx.Document(folder / "note.docx")
        self.workbook = openpyxl.load_workbook(folder / "tables.xlsx")

    @property
    def text(self):
        page = re.sub(r"</?(span|m(?!ath)\w+)\b[^>]*>", "", self.page.partition("</style>")[2])
        return html.unescape(re.sub(r"<[^>]*>", " ", page)).replace("\u00a0", " ")

    @property
    def chapters(self):
        found = re.findall(r"<h2[^>]*>[^.]*\. (.*?)</h2>", self.page)
        return [html.unescape(one) for one in found]

    @property
    def formulas(self):
        """Each line of mathematics as it is set, read back in Python's notation."""
        found = re.findall(r"^<div>(<math.*)</div>$", self.page, re.MULTILINE)
        return [_linear(ElementTree.fromstring(f"<mrow>{line}</mrow>")) for line in found]

    def sheet(self, title):
        (sheet,) = [one for one in self.workbook if one["A1"].value.endswith(f". {title}")]
        heading, *body = list(sheet.values)[1:]
        return [dict(zip(heading, row, strict=True)) for row in body]
