"""A run's note in its three forms, read back."""

import html
import re

import docx
import openpyxl

from support import run


class Written:
    def __init__(self, folder, name="designwater", **parameters):
        files = {"REPORT": "note.html", "REPORT_DOCX": "note.docx", "REPORT_XLSX": "tables.xlsx"}
        self.result = run(name, **parameters, **{key: folder / file for key, file in files.items()})
        self.page = (folder / "note.html").read_text("utf-8")
        self.word = docx.Document(folder / "note.docx")
        self.workbook = openpyxl.load_workbook(folder / "tables.xlsx")

    @property
    def text(self):
        return html.unescape(re.sub(r"<[^>]*>", " ", self.page.partition("</style>")[2]))

    @property
    def chapters(self):
        return [html.unescape(one) for one in re.findall(r"<h2[^>]*>\d+\. (.*?)</h2>", self.page)]

    @property
    def formulas(self):
        found = re.findall(r"^<div>(.*)</div>$", self.page, re.MULTILINE)
        return [html.unescape(re.sub(r"<sup>(.*?)</sup>", r"**(\1)", line)) for line in found]

    def sheet(self, title):
        (sheet,) = [one for one in self.workbook if one["A1"].value.endswith(f". {title}")]
        heading, *body = list(sheet.values)[1:]
        return [dict(zip(heading, row, strict=True)) for row in body]
