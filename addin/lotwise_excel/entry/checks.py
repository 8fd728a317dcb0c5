"""Excel's own checks on input cells, as options for XlsxWriter."""

from collections.abc import Sequence
from math import inf

from lotwise.problem.catalogue import PERIOD, Kind, Parameter
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.words import in_plain_words, spelled


def value_check(parameter: Parameter, row: int, column: int) -> dict[str, object]:
    """For a block of values that starts at this cell."""
    prompt = {"input_title": spelled(parameter.name)[:32], "input_message": in_plain_words(parameter.help)}
    if parameter.kind is Kind.NAME:
        return {"validate": "any", **prompt}
    if parameter.kind in (Kind.YES_NO, Kind.CHOICE):
        return {"validate": "list", "source": list(parameter.choices or ("yes", "no")), **prompt}

    cell, scale = Area.cell("", row, column).address, 100 if parameter.kind is Kind.SHARE else 1
    tests, words = [], []
    for limit, sign, word in ((parameter.low, ">=", "at least"), (parameter.high, "<=", "at most")):
        if abs(limit) != inf:
            tests.append(f"{cell}{sign}{limit:.15g}")
            words.append(f"{word} {limit * scale:,.15g}{'%' * (scale > 1)}")
    if parameter.kind is Kind.WHOLE:
        tests.append(f"{cell}=INT({cell})")
    uncertain = parameter.can_be_uncertain and bool(parameter.keys)
    otherwise = f'RIGHT({cell},1)=")"' if uncertain else "FALSE"
    wanted = "a whole number" if parameter.kind is Kind.WHOLE else "a number"
    message = f"Enter {wanted}, {' and '.join(words)}." if words else f"Enter {wanted}."
    if uncertain:
        message += " For an uncertain value, write for example normal(10; 2)."
    formula = f"=IF(ISNUMBER({cell}),AND({','.join(tests) or 'TRUE'}),{otherwise})"
    return {"validate": "custom", "value": formula, "error_message": message, **prompt}


def member_check(key: str, source: str | Sequence[str] | None) -> dict[str, object]:
    """A drop-down of the members. It refuses nothing, since "all" and ranges are allowed too."""
    member = "period, a range such as 1-4," if key == PERIOD else key.lower()
    hint = {"input_message": f'One {member} or "all". A blank repeats the one above.'}
    return (
        {"validate": "list", "source": source, "show_error": False, **hint}
        if source
        else {"validate": "any", **hint}
    )
