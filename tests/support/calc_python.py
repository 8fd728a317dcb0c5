"""Stands in for the Python that the add-in starts: the same module, with xlwings pointed at LibreOffice."""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[1])
    from support import calc_engine, office

    _, pipe, isolated, dash_m, module, folder = sys.argv
    assert (isolated, dash_m) == ("-I", "-m")
    calc_engine.install(office.connect(pipe))
    sys.argv = [module, folder]
    try:
        runpy.run_module(module, run_name="__main__")
    finally:
        Path(folder, "finished").touch()
