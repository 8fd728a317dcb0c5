"""Works out a line's amounts from the columns that only change another, such as a discount."""

from lotwise.inputs.headers import BUYING_UNIT, UNIT
from lotwise.problem.catalogue import CURRENCY
from lotwise.problem.faults import BadValue
from lotwise.problem.text import fold, label
from lotwise_excel.importing.converting.cell_reader import currency_in
from lotwise_excel.importing.records.file_table import Extract, LeaveOut, Line
from lotwise_excel.importing.vocabulary.header_words import price_terms
from lotwise_excel.importing.vocabulary.kinds import BILL, OPEN_ORDERS, PRICE_LIST
from lotwise_excel.importing.vocabulary.meanings import (
    DISCOUNT,
    DIVISOR,
    INVERSE_RATE,
    LEAD_WEEKS,
    NUMBERS,
    PRICED_IN,
    RECEIVED,
    SCRAP,
)

_DIVIDED = ("bill_of_materials", "exchange_rate", "unit_value", "buying_unit_size")
Values = dict[str, object]


def work_out(extract: Extract, raw: Line, values: Values) -> None:
    """Changes `values`, which are the numbers read from `raw`. Raises LeaveOut if nothing is left of them."""
    main = extract.main or ""
    helpers = {meaning: value for meaning in NUMBERS if isinstance(value := values.pop(meaning, None), float)}
    if helpers.get(LEAD_WEEKS):
        values.setdefault("lead_time_days", helpers[LEAD_WEEKS] * 7)
    if helpers.get(INVERSE_RATE):
        values["exchange_rate"] = 1 / helpers[INVERSE_RATE]
    for name in _DIVIDED:
        _scale(values, name, 1 / (helpers.get(DIVISOR) or 1))
    _scale(values, "bill_of_materials", 1 + helpers.get(SCRAP, 0))
    _scale(values, "unit_price", 1 - helpers.get(DISCOUNT, 0))
    _scale(values, main, 1, less=helpers.get(RECEIVED, 0))
    if "unit_price" in raw.values and "unit_price" in extract.columns:
        _add_price_terms(extract.titles[extract.columns["unit_price"][0]], raw.values["unit_price"], values)
        _price_the_buying_unit(raw, values)

    if isinstance(amount := values.get(main), float):
        is_delivered = RECEIVED in helpers and amount <= 0
        if is_delivered or (amount == 0 and extract.kind in (OPEN_ORDERS, BILL)):
            values[main] = 0.0
            raise LeaveOut("their quantity is 0" if extract.kind is BILL else "nothing of them is still open")
    if values.get("unit_price") == 0 and extract.choices.is_raw:
        del values["unit_price"]
        if extract.kind is PRICE_LIST:
            raise LeaveOut("their price is 0, which an ERP system shows where none is set")


def _scale(values: Values, name: str, factor: float, less: float = 0.0) -> None:
    """Twelve digits keep every real figure, and drop the dust of the arithmetic."""
    if isinstance(value := values.get(name), float):
        values[name] = float(f"{(value - less) * factor:.12g}")


def _add_price_terms(title: str, cell: object, values: Values) -> None:
    currency, per = price_terms(title)
    if per:
        values.setdefault("price_per", per)
    if currency := currency_in(cell) or currency:
        values[CURRENCY] = currency


def _price_the_buying_unit(raw: Line, values: Values) -> None:
    """SAP can price an item by the piece, and order it by the box."""
    priced, ordered, stocked = (raw.values.get(meaning) for meaning in (PRICED_IN, BUYING_UNIT, UNIT))
    if priced is None or ordered is None or fold(priced) == fold(ordered):
        return
    size = values.get("buying_unit_size")
    if not isinstance(size, float) or fold(stocked or priced) != fold(priced):
        raise BadValue(
            f"This price is by the {label(priced)}, but the item is ordered by the {label(ordered)}.",
            'Add a column buying_unit_size, or set the unit of the price aside with --column "HEADER=Notes".',
        )
    _scale(values, "unit_price", size)
