"""The Calc engine must not offer what xlwings' real back ends lack, since those cannot run here."""

import ast
import re
from pathlib import Path

import pytest
import xlwings
from xlwings import mac_dict

from lotwise_excel.books.live import native
from support import calc_engine, calc_parts

CLASSES = [
    *(getattr(calc_engine, name) for name in ("App", "Book", "Sheets", "Sheet", "Range")),
    calc_engine.Table,
    calc_engine.DataValidation,
    *(
        getattr(calc_parts, n)
        for n in ("Font", "Borders", "Charts", "Chart", "ChartLegend", "ChartAxis", "ChartSeries")
    ),
]


@pytest.mark.parametrize("back_end", ["_xlwindows.py", "_xlmac.py"])
def test_back_end_implements_each_call(back_end):
    tree = ast.parse(Path(xlwings.__file__).with_name(back_end).read_text("utf-8"))
    defined = {
        node.name: {member.name for member in node.body if isinstance(member, ast.FunctionDef)}
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    }
    missing = [
        f"{ours.__name__}.{name}"
        for ours in CLASSES
        for name in vars(ours)
        if name in dir(getattr(xlwings.base_classes, ours.__name__)) and not name.startswith("_")
        if name not in defined[ours.__name__]
    ]
    assert missing == []


def test_mac_calls_are_in_excels_applescript_dictionary():
    source = Path(native.__file__).read_text().split("class Mac:")[1]
    chains = re.findall(r"(?:\.api|drawn|window|setup|keywords)((?:\.\w+)+)", source)
    words = {word for chain in chains for word in chain.split(".")[1:]} - {"get", "set"}
    sections = (mac_dict.properties, mac_dict.elements, mac_dict.commands, mac_dict.enums)
    assert len(words) > 15
    assert words - {entry[0] for section in sections for entry in section} == set()
