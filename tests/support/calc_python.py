"""Stands in for the Python that the add-in starts: the same module, with xlwings pointed at LibreOffice."""

import runpy
import sys
from pathlib import Path

import xlwings as xw

from lotwise_excel.ribbon.runs import Request

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[1])
    from support import calc_engine, office

    _, pipe, isolated, dash_m, module, folder = sys.argv
    assert (isolated, dash_m) == ("-I", "-m")
    root = office.connect(pipe)
    calc_engine.install(root)
    if (copy := Path(folder, "copy.xlsx")).exists():  # Calc's SaveCopyAs writes .xls, whatever the name
        (book,) = [book for book in xw.books if book.name == Request.read(Path(folder)).book]
        office.save_as(root, book.impl.document, copy)
    sys.argv = [module, folder]
    runpy.run_module(module, run_name="__main__")
