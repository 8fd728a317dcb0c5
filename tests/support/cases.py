"""Cases as dicts of tables in long form, header first."""

import json
from pathlib import Path

import pandas as pd
import pytest

import lotwise

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
TEMPLATES = ROOT / "workbook_templates"
TEMPLATE_NAMES = sorted(path.stem for path in (TEMPLATES / "data").glob("*.json"))


def shared(path):
    """A file that is other people's, and so is not in this repository."""
    if not (SHARED / path).exists():
        pytest.skip(f"../shared/{path} is not here")
    return SHARED / path


def load(path):
    return json.loads(Path(path).read_text("utf-8"))


def paper(name):
    return load(TEMPLATES / "data" / f"{name}.json")


def frames(tables):
    return {name: pd.DataFrame(rows[1:], columns=rows[0], dtype=object) for name, rows in tables.items()}


def by(keys, *rows):
    """by("Period Item", (1, "A", 5)) is a table with those keys."""
    return [[*keys.split(), "Value"], *map(list, rows)]


def small(periods=1, suppliers="S", items="A", settings=None, **tables):
    """A made-up case with one-letter members. A plain value stands for a table that gives it for all."""
    case = {
        "periods": [["Period"], *([n] for n in range(1, periods + 1))],
        "suppliers": [["Supplier"], *([name] for name in suppliers)],
        "items": [["Item"], *([name] for name in items)],
        "settings": [["Setting", "Value"], *map(list, (settings or {}).items())],
    }
    given = {"demand": 10, "unit_price": 2} | tables
    return case | {
        name: rows if isinstance(rows, list) else by("", [rows])
        for name, rows in given.items()
        if rows is not None
    }


def best(tables):
    result = lotwise.solve(frames(tables), gap=0, diagnose=False)
    assert result.status in ("optimal", "infeasible"), result.errors
    return result


def problem(tables):
    return lotwise.read_problem(frames(tables))


def faults(tables):
    with pytest.raises(lotwise.InputError) as caught:
        lotwise.solve(frames(tables))
    return caught.value.faults


def scenarios(*demands, chances=None):
    """Listed outcomes, each with one demand for every period or a list of them by period."""
    rows = [
        (number, period, value)
        for number, demand in enumerate(demands, 1)
        for period, value in (enumerate(demand, 1) if isinstance(demand, list) else [("all", demand)])
    ]
    tables = {
        "scenarios": [["Scenario"], *([number] for number in range(1, len(demands) + 1))],
        "scenario_demand": by("Scenario Period", *rows),
    }
    return tables | ({"scenario_probability": by("Scenario", *enumerate(chances, 1))} if chances else {})
