"""Brings quantities that an extract gives in boxes or bags to the unit in which the item is stocked."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from lotwise.inputs.headers import BUYING_UNIT, UNIT, word
from lotwise.problem.catalogue import ADDITIVE, ITEM, MATERIAL, SUPPLIER
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.vocabulary.header_words import tokens

SIZE = "buying_unit_size"
_PIECES = {"pc", "pcs", "piece", "pieces", "ea", "each", "st", "stk", "unit", "units"}


def _unit(name: object) -> str:
    return "each" if word(name) in _PIECES else word(name)


def _item(line: Line) -> object:
    return line.values.get(MATERIAL, line.values.get(ITEM))


def settle_units(extracts: Sequence[Extract], offers: Sequence[Line], directory: Directory) -> None:
    """`offers` are those that the workbook has already. They may say how much a box holds."""
    lines = [line for extract in extracts if extract.main not in ADDITIVE for line in extract.lines]
    sizes: dict[tuple[object, str], dict[object, object]] = defaultdict(dict)
    for line in (line for line in (*offers, *lines) if line.values.get(SIZE) and BUYING_UNIT in line.values):
        sizes[_item(line), _unit(line.values[BUYING_UNIT])][line.values.get(SUPPLIER)] = line.values[SIZE]
    _name_stock_units(extracts, sizes.keys(), directory)
    for extract in (extract for extract in extracts if extract.main in ADDITIVE):
        name, unknown = str(extract.main), list[str]()
        if any(tokens(extract.titles[n]) & {"base", "sku"} for n in extract.columns.get(name, ())):
            continue
        for line in extract.lines:
            theirs, size = line.values.get(BUYING_UNIT), line.values.get(SIZE)
            ours = directory.caption(ITEM, _item(line), UNIT)
            if size is None and theirs and ours and _unit(theirs) != _unit(ours):
                known = sizes.get((_item(line), _unit(theirs)), {})
                size = known.get(line.values.get(SUPPLIER)) or (
                    min(known.values(), key=label) if len({*known.values()}) == 1 else None
                )
                unknown += [f"{label(_item(line))} ({theirs} for {ours}, {line.where(name)})"] * (
                    size is None
                )
            if isinstance(size, int | float) and isinstance(amount := line.values.get(name), float):
                line.values[name] = round(amount * size, 9)
        if unknown:
            extract.notes.append(
                f"Warning: {len(unknown):,} rows are in another unit than their item, and were taken as "
                f"they stand: {listing(unknown, 3)}. Give a buying_unit_size."
            )


def _name_stock_units(
    extracts: Sequence[Extract], boxes: Collection[tuple[object, str]], directory: Directory
) -> None:
    """An item with no unit takes that of its stock, its use or else its offers, if they agree on one."""
    for kinds in (("initial_stock", "bill_of_materials", "demand"), ("unit_price", "open_orders")):
        seen = defaultdict(set)
        for line in (line for extract in extracts if extract.main in kinds for line in extract.lines):
            unit = line.values.get(BUYING_UNIT)
            if unit and line.values.get(SIZE, 1) == 1 and (_item(line), _unit(unit)) not in boxes:
                seen[_item(line)].add(label(unit))
        for item, units in seen.items():
            if (
                len(set(map(_unit, units))) == 1
                and (position := directory.members[ITEM].position(item)) is not None
            ):
                directory.captions[ITEM, position].setdefault(UNIT, min(units))
