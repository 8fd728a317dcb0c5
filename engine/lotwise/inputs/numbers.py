"""Numbers that are held as text, as people and other programs write them: 30,00, 1.234,50, $110 or 7,5 %."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from lotwise.problem.faults import BadValue
from lotwise.problem.text import tidy

POINT, COMMA = ".", ","
_MONEY = (
    r"(?:US|AU|A|CA|C|NZ|HK|S|R)?\$|[\u20ac\u00a3\u00a5\u20b9\u20a9\u20bd\u20ba]|kr\.?|z\u0142|(?-i:[A-Z]{3})"
)
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-])? ?(?P<before>{_MONEY})? ?(?P<inner_sign>-)?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]{0,60}[0-9.])?)(?P<power>e[+-]?[0-9]{1,3})?"
    rf" ?(?P<after>%|{_MONEY})?(?P<late_sign>-)?(?(open)\))",
    re.IGNORECASE,
)
# Not all of ISO 4217, in which KGS, CUP and ALL are money too.
_CODES = frozenset(
    "USD EUR GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK HUF INR BRL MXN ZAR SGD HKD KRW TRY IDR".split()  # noqa: SIM905
)
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?:([., '])[0-9]{3}(?:\1[0-9]{3})*)|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
)
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})


class Written(NamedTuple):
    """What a text can mean, by its decimal mark. Two different readings leave it ambiguous."""

    readings: dict[str, float]
    is_percent: bool
    money: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    @property
    def shows_mark(self) -> str | None:
        """The decimal mark that only it allows."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def parse(text: str) -> Written | None:
    plain = tidy(unicodedata.normalize("NFKC", text) if not re.search("[\u00b2\u00b3\u00b9]", text) else text)
    if not (match := _NUMBER.fullmatch(plain.translate(_SIGNS))):
        return None
    signs = [match[name] for name in ("open", "sign", "inner_sign", "late_sign") if match[name]]
    marks = [mark for mark in (match["before"], match["after"]) if mark]
    if (
        len(signs) > 1
        or len(marks) > 1
        or any(re.fullmatch("[A-Z]{3}", m) and m not in _CODES for m in marks)
    ):
        return None
    is_percent, readings = marks == ["%"], {}
    for mark in (POINT, COMMA):
        whole, _, part = match["digits"].partition(mark)
        is_whole = not whole or whole.isdecimal() or _GROUPED.fullmatch(whole)
        if is_whole and (part.isdecimal() or (whole and not part)):
            number = Decimal(f"{re.sub('[^0-9]', '', whole)}.{part}0{match['power'] or ''}")
            readings[mark] = float(number / (100 if is_percent else 1)) * (
                -1 if signs and signs != ["+"] else 1
            )
    return Written(readings, is_percent, "" if is_percent else "".join(marks)) if readings else None


def ambiguous(text: str, written: Written) -> BadValue:
    low, high = sorted(map(abs, written.readings.values()))
    return BadValue(
        f'"{tidy(text)}" could mean {high:g} or {low:g}, and the other numbers do not settle which.',
        "Enter it as a number, not as text.",
    )
