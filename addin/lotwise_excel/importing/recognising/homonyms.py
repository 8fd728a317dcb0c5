"""Headers that mean one thing in Lotwise, and can mean another in an ERP system's file."""

from collections.abc import Collection

from lotwise.inputs import numbers
from lotwise.inputs.headers import word
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.text import header, label
from lotwise_excel.importing.recognising.questions import ask
from lotwise_excel.importing.recognising.sampling import Names, are_numbers, share_named
from lotwise_excel.importing.records.directory import code_and_name
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.vocabulary.header_words import tokens
from lotwise_excel.importing.vocabulary.kinds import BILL, ITEMS
from lotwise_excel.importing.vocabulary.meanings import DEPTH, DIVISOR, RECEIVED
from lotwise_excel.importing.vocabulary.phrases import PACKAGE, has_words

LIKELY_DAYS = 10  # Lead times that all lie below this could as well be weeks.
_IN_PERIODS = {"shelf_life": "a shelf life", "safety_cover": "safety cover"}  # An ERP system counts days.
_ODOO_HEADERS = ("vendorproductcode", "producttemplate", "productvariant")
_STILL_OPEN = {"outstanding", "open", "remaining", "balance", "still", "offene", "noch"}
# In a multi-level bill of materials, these head a line's position, and not the item that it goes into.
_POSITIONS = ("item", "itemno", "itemnumber")


def settle_homonyms(extract: Extract, names: Names, given: Collection[int], has_prices: bool) -> None:
    """The columns in `given` keep the meaning that the user named. `has_prices` is from any other source."""
    columns, titles = extract.columns, extract.titles
    loose = {name: own[0] for name, own in columns.items() if own[0] not in given and titles[own[0]] != name}
    if "lead_time" in loose and "lead_time_days" not in columns:
        _settle_lead_time(extract, loose["lead_time"])
    if extract.choices.is_raw:
        if "family" in loose and share_named(extract.distinct[loose["family"]], names[ITEM]) < 1:
            del columns["family"]  # It is a product group, and not an item that others can stand in for.
        for name, words in _IN_PERIODS.items():
            if (column := loose.get(name)) is not None and extract.distinct[column]:
                ask(extract, column, f'Lotwise counts {words} in periods. Is "{titles[column]}" so?', name)
    if any(tokens(titles[n]) & _STILL_OPEN for n in columns.get(extract.main or "", ())):
        columns.pop(RECEIVED, None)  # It has been taken off already.
    for title in (titles[n] for n in columns.get("unit_price", ()) if has_words(titles[n], PACKAGE)):
        if "buying_unit_size" not in columns:
            extract.notes.append(f'Warning: "{title}" was taken for one stock unit. Give a buying_unit_size.')
    if extract.kind is ITEMS:
        if extract.choices.is_raw and not has_prices and "unit_value" in loose:
            _take_cost_as_price(extract)
        _settle_usual_supplier(extract)
    if extract.kind is BILL and {ITEM, DEPTH} <= columns.keys():
        parent = columns[ITEM][0]
        del columns[ITEM if word(titles[parent]) in _POSITIONS and parent not in given else DEPTH]


def _settle_lead_time(extract: Extract, column: int) -> None:
    """In Lotwise, a lead time is in periods. In an ERP system it is mostly in days."""
    title, values = extract.titles[column], extract.distinct[column]
    if are_numbers(values) and not _is_from_odoo(extract):
        if not extract.choices.is_raw:
            return
        parsed = filter(None, (numbers.parse(label(value)) for value in values))
        if 0 < max((min(each.readings.values()) for each in parsed), default=0) < LIKELY_DAYS:
            ask(extract, column, f'"{title}" may be in days, in weeks or in periods.', "lead_time_days")
            return
        extract.notes.append(f'Warning: "{title}" has no unit, and was read as days.')
    extract.columns["lead_time_days"] = extract.columns.pop("lead_time")


def _is_from_odoo(extract: Extract) -> bool:
    items = (value for n in extract.columns.get(ITEM, ()) for value in extract.distinct[n][:20])
    return any(code_and_name(item)[1] for item in items) or any(
        word(t) in _ODOO_HEADERS for t in extract.titles
    )


def _take_cost_as_price(extract: Extract) -> None:
    """A small firm often has just one sheet, with each item's supplier and its cost."""
    columns = extract.columns
    if SUPPLIER in columns and "unit_price" not in columns:
        columns["unit_price"] = columns.pop("unit_value")
        if DIVISOR in columns:
            columns["price_per"] = columns.pop(DIVISOR)
        title = extract.titles[columns["unit_price"][0]]
        extract.notes.append(f'Warning: there is no price list, so "{title}" was taken for the price.')


def _settle_usual_supplier(extract: Extract) -> None:
    """In a list of items, a supplier and a price make an offer. Either one alone says nothing."""
    columns = extract.columns
    if {SUPPLIER, "unit_price"} <= columns.keys():
        return
    columns.pop("unit_price", None)
    is_our_key = any(header(extract.titles[n]) == SUPPLIER for n in columns.get(SUPPLIER, ()))
    if extract.choices.is_raw or not is_our_key:
        columns.pop(SUPPLIER, None)
