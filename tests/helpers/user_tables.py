"""Tables as people save them, and a network to try them on."""

import openpyxl

from support import lines, points


def one_pipe(**values):
    nodes = points(
        ((0, 0), {"kind": "source", "elev_set": 10}), ((100, 0), {"elev_set": 10, "demand_ls": 20})
    )
    return {"PIPES": lines(([(0, 0), (100, 0)], values)), "NODES": nodes}


def saved(table, path, form):
    """Under a title, with blank rows, and with decimal commas where the form is text."""
    table = [["Таблиця 3. Дані для розрахунку"], [], table[0], table[1], [], *table[2:], []]
    if form == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Notes on this workbook"])
        sheet = book.create_sheet("Дані")
        for row in table:
            sheet.append(row)
        book.save(path := path.with_suffix(".xlsx"))
        return path
    delimiter = "\t" if form == "utf-16" else ";"
    cells = (
        [str(one).replace(".", ",") if isinstance(one, float) else str(one) for one in row]
        for row in table
    )
    path.with_suffix(".csv").write_bytes("\r\n".join(map(delimiter.join, cells)).encode(form))
    return path.with_suffix(".csv")
