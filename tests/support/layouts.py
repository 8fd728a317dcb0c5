"""Seeded ways to lay the same tables out."""

import random

from lotwise.problem.catalogue import VALUE_TABLES

PREFIXES = {"Level": "DL", "Point": "Point ", "Period": "Period "}


def any_layout(tables, seed):
    r = random.Random(seed)
    return {name: _lay_out(name, rows, r) if name in VALUE_TABLES else rows for name, rows in tables.items()}


def _lay_out(name, rows, r):
    (*keys, _), *body = rows
    r.shuffle(keys := list(enumerate(keys)))
    count = r.randint(0, min(2, len(keys) - (name == "bill_of_materials")))
    across, down = keys[:count], keys[count:]
    values = {(_pick(row, down), _pick(row, across)): row[-1] for row in body}
    lines, columns = (sorted({pair[side] for pair in values}, key=str) for side in (0, 1))

    titles = [key for _, key in down]
    head = [[_shown(key, column[n]) for column in columns] for n, (_, key) in enumerate(across)] or [
        ["Value"]
    ]
    if count == 2 and r.random() < 0.5:
        head[0] = _without_repeats(head[0])
    titled = r.randrange(len(head))
    grid = [(titles if n == titled else [None] * len(titles)) + row for n, row in enumerate(head)]
    key_columns = [list(column) for column in zip(*lines, strict=True)]
    if key_columns and r.random() < 0.5:
        key_columns[0] = _without_repeats(key_columns[0])
    for n, line in enumerate(lines):
        grid.append(
            [column[n] for column in key_columns] + [values.get((line, column)) for column in columns]
        )
        if r.random() < 0.1:
            grid.append([None])
    return [["Our figures for next year"], *grid] if r.random() < 0.3 else grid


def _pick(row, keys):
    return tuple(row[position] for position, _ in keys)


def _shown(key, member):
    return f"{PREFIXES[key]}{member}" if key in PREFIXES and isinstance(member, int) else member


def _without_repeats(cells):
    return [None if n and cell == cells[n - 1] else cell for n, cell in enumerate(cells)]
