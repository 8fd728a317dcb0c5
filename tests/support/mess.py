"""Seeded ways in which the same tables get typed less tidily."""

import random

from lotwise.problem.catalogue import KEYS, PARAMETERS, VALUE_TABLES, Kind


def messed_up(tables, seed):
    """For long tables. One decimal mark holds throughout, as it would on one computer."""
    r = random.Random(seed)
    mark = r.choice(".,")
    return {name: _table(name, rows, r, mark) for name, rows in tables.items()}


def _table(name, rows, r, mark):
    header, *body = rows
    if name not in VALUE_TABLES:
        return [[_name(title, r) for title in header], *body]
    parameter = PARAMETERS.get(name)
    body = [[*(_name(cell, r) for cell in row[:-1]), _number(row[-1], parameter, r, mark)] for row in body]
    r.shuffle(body)
    grid = [[_name(title, r) for title in header], *body]
    if r.random() < 0.4:
        grid = [
            [*row, "Notes" if n == 0 else r.choice(["agreed", None, "ask again: 2,5 or 3.5?"])]
            for n, row in enumerate(grid)
        ]
    if header[0] in KEYS and r.random() < 0.3:
        grid.append(["Total", *[None] * (len(header) - 2), 12345, *[None] * (len(grid[0]) - len(header))])
    order = r.sample(range(len(grid[0])), len(grid[0]))
    grid = [[row[n] for n in order] for row in grid]
    for _ in range(r.randint(0, 2)):
        grid.insert(r.randint(1, len(grid)), [None])
    return [["Our figures"], [None], *grid] if r.random() < 0.3 else grid


def _name(cell, r):
    if isinstance(cell, int):
        return r.choice([cell, str(cell), float(cell)])
    return r.choice([cell, cell.upper(), cell.lower(), f" {cell}", f"{cell}\u00a0"])


def _number(value, parameter, r, mark):
    if isinstance(value, bool):
        return r.choice(["yes", "Y", "TRUE", 1] if value else ["no", "N", "false", 0])
    if not isinstance(value, int | float) or r.random() < 0.3:
        return value
    if r.random() < 0.2:
        return f"={value}+0", value
    text = f" {value:,.6f} "
    if parameter and parameter.kind is Kind.SHARE:
        text = f"{value * 100:.6f} %"
    elif parameter and "money" in parameter.unit:
        text = f"${value:,.6f}"
    return text if mark == "." else text.translate(str.maketrans(".,", ",."))
