"""The suppliers' currencies that extracts show, and the rates that these need."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise

from lotwise.inputs.headers import VALID_FROM, VALID_TO
from lotwise.problem.catalogue import CURRENCY, SUPPLIER
from lotwise.problem.naming import listing
from lotwise.problem.text import fold, label
from lotwise_excel.importing.drafting.draft import Draft, Table
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.vocabulary.kinds import PRICE_LIST, SUPPLIERS
from lotwise_excel.importing.vocabulary.meanings import OWN_CURRENCY
from lotwise_excel.sheet.notices import BadWorkbook, Notice

OF_SUPPLIER, RATE = "supplier_currency", "exchange_rate"
_SIGNS = {"\u20ac": "EUR", "\u00a3": "GBP", "US$": "USD", "\u20b9": "INR", "\u20a9": "KRW", "z\u0142": "PLN"}


def note_currencies(extract: Extract) -> None:
    """Gives each supplier its currency. A single sign in all prices, such as $, is just our own money."""
    if extract.kind not in (PRICE_LIST, SUPPLIERS):
        return
    marks = {label(line.values[CURRENCY]) for line in extract.lines if CURRENCY in line.values}
    if CURRENCY not in extract.columns and not (
        marks and (len(marks) > 1 or (min(marks).isupper() and min(marks).isalpha()))
    ):
        extract.notes += [f"The prices in {mark} were taken to be in your own money." for mark in marks]
        return
    first: dict[object, Line] = {}
    for line in (line for line in extract.lines if "unit_price" in line.values or extract.kind is SUPPLIERS):
        mark = line.values.get(CURRENCY)
        line.values[OF_SUPPLIER] = _SIGNS.get(label(mark), mark) if mark else None
        earlier = first.setdefault(line.values.get(SUPPLIER), line)
        if earlier.values[OF_SUPPLIER] is None and not extract.choices.is_raw:
            earlier.values[OF_SUPPLIER] = line.values[OF_SUPPLIER]  # A price list may say it just once.
        if (mark or extract.choices.is_raw) and earlier.values[OF_SUPPLIER] != line.values[OF_SUPPLIER]:
            both = " and ".join(
                label(each.values[OF_SUPPLIER] or "your own money") for each in (earlier, line)
            )
            message = f"{label(line.values.get(SUPPLIER, 'The supplier'))} has prices in {both}."
            remedy = "Lotwise takes one currency for each supplier. Give it a second name for the other."
            raise BadWorkbook([Notice(message, remedy, line.where(CURRENCY))])
        if earlier is not line:
            del line.values[OF_SUPPLIER]


def end_older_rates(extract: Extract, first_day: date | None) -> None:
    """Of rates by starting date, each holds until the next, and the oldest from the first period on."""
    own = {line.values[OWN_CURRENCY] for line in extract.lines if OWN_CURRENCY in line.values}
    if len(own) > 1:
        message = f"These rates are to {listing(sorted(map(label, own)))}."
        raise BadWorkbook([Notice(message, "Keep those to your own currency.", extract.header_cell(0))])
    by_currency = defaultdict(list)
    for line in extract.lines:
        if isinstance(since := line.values.get(VALID_FROM), date) and VALID_TO not in line.values:
            by_currency[line.values[CURRENCY]].append((since, line))
    for rates in by_currency.values():
        rates.sort(key=lambda rate: rate[0])
        for (_, line), (since, _) in pairwise(rates):
            line.values[VALID_TO] = since - timedelta(1)
            if first_day is None or since <= first_day:
                extract.lines.remove(line)
                extract.leave_out("a later rate replaces them", line.where(VALID_FROM))
        next(line for _, line in rates if line in extract.lines).values.pop(VALID_FROM)
    listed = {line.values.get(CURRENCY) for line in extract.lines}
    extract.lines += [Line({CURRENCY: currency, RATE: 1.0}) for currency in own - listed]


def ask_for_rates(draft: Draft) -> list[str]:
    """Each currency without a rate gets a row to fill in. If all prices are in one, it is our own."""
    currencies = {
        dict(fact.case).get(SUPPLIER): fact.line.values[OF_SUPPLIER] for fact in draft.facts(OF_SUPPLIER)
    }
    sellers = {dict(fact.case).get(SUPPLIER) for fact in draft.facts("unit_price")}
    rated = {fold(dict(fact.case).get(CURRENCY)) for fact in draft.facts(RATE)}
    missing = list({fold(each): each for each in currencies.values() if fold(each) not in rated}.values())
    if not missing or fold(None) in rated:
        return []
    is_own = not rated and len(missing) == 1 and (sellers <= currencies.keys() or None in currencies)
    table = draft.tables.setdefault(RATE, Table(RATE, [CURRENCY, RATE], []))
    for currency in missing:
        line = next((line for line in table.lines if fold(line.values.get(CURRENCY)) == fold(currency)), None)
        if line is None:
            table.lines.append(line := Line({CURRENCY: currency}))
        line.values[RATE] = 1.0 if is_own else None
        if (listed := draft.tables.get("currencies")) and draft.members[CURRENCY].position(currency) is None:
            listed.lines.append(Line({CURRENCY: currency}))
    if is_own:
        return [
            f"All prices are in {label(missing[0])}, which was taken to be your own money: its "
            f"exchange_rate is 1."
        ]
    return [
        f"Warning: enter the exchange_rate of {listing(list(map(label, missing)))} before you solve. That "
        f"of your own currency is 1."
    ]
