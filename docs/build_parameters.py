"""Writes parameters.md from the catalogue: python docs/build_parameters.py"""

from math import inf, isnan
from pathlib import Path

from lotwise.problem.catalogue import GROUPS, SETTINGS, Kind, Parameter

PAGE = Path(__file__).with_name("parameters.md")
INTRO = """\
# Parameter reference

A term is in play when its table is filled in. [Workbook format](workbook.md) says how to lay a table out,
and [The model](model.md) gives the equations. `python docs/build_parameters.py` writes this page from the
catalogue in `engine/lotwise/problem/catalogue.py`.

Numbers are 0 or more, and shares at most 100%, unless a row says otherwise. Every parameter can be
[uncertain](workbook.md#uncertain-values) except breaks, whole numbers, choices, names and yes-or-no values.
"""


def _default(parameter: Parameter) -> str:
    if isnan(parameter.default):
        return "not given"
    if parameter.default == inf:
        return "no limit"
    if parameter.kind in (Kind.YES_NO, Kind.CHOICE):
        return (parameter.choices or ("no", "yes"))[int(parameter.default)]
    return f"{parameter.default * 100:g}%" if parameter.kind is Kind.SHARE else f"{parameter.default:g}"


def _row(parameter: Parameter) -> str:
    keys = [", ".join(parameter.keys)] if parameter.keys else []
    unit = " or ".join(f"`{choice}`" for choice in parameter.choices) or parameter.unit
    return f"| {' | '.join([f'`{parameter.name}`', *keys, unit, _default(parameter), parameter.help])} |"


def reference() -> str:
    lines = [INTRO, "## Settings\n", "| Setting | Unit | Default | Meaning |", "|---|---|---|---|"]
    lines += map(_row, SETTINGS.values())
    for group, parameters in GROUPS.items():
        lines += [
            f"\n## {group}\n",
            "| Parameter | Keys | Unit | Default | Meaning |",
            "|---|---|---|---|---|",
        ]
        lines += map(_row, parameters)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
