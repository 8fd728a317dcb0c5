"""What to sweep: from the command line, or from the table sweep_range."""

from collections.abc import Mapping

from lotwise.inputs.values import read_number
from lotwise.problem.catalogue import SWEEP_RANGE
from lotwise.problem.faults import BadValue
from lotwise.problem.text import identifier, is_blank, require_readable
from lotwise.studies.sweep import MOST_STEPS, USUAL_STEPS, evenly
from lotwise_excel.reading.frames import Frame
from lotwise_excel.sheet.notices import BadWorkbook, Notice

FIELDS = ("input", "from", "to", "steps")


def sweep_request(given: Mapping[str, object], frame: Frame | None) -> tuple[object, list[object] | None]:
    """The input's name and values, each None for the default. `given` has FIELDS, or a list of `values`."""
    try:
        fields = {name: value for name, value in (given or _only_row(frame)).items() if not is_blank(value)}
        for value in fields.values():
            require_readable(value)
        return fields.get("input"), _values(fields)
    except BadValue as bad:
        raise BadWorkbook([Notice(bad.message, bad.remedy, frame.area if frame else None)]) from None


def _only_row(frame: Frame | None) -> Mapping[str, object]:
    if frame is None:
        return {}
    columns = list(map(identifier, frame.columns))
    if "input" not in columns or len(frame.rows) > 1:
        raise BadValue(f"{SWEEP_RANGE} cannot be read.", "Give it one row, under Input, From, To and Steps.")
    return {
        name: cell for row in frame.rows for name, cell in zip(columns, row, strict=True) if name in FIELDS
    }


def _values(fields: Mapping[str, object]) -> list[object] | None:
    ends = [read_number(fields[name]) for name in ("from", "to") if name in fields]
    if isinstance(values := fields.get("values"), list):
        if ends or "steps" in fields:
            raise BadValue("The sweep has both a list of values and a range.", "Give one of the two.")
        return values
    if not ends and "steps" not in fields:
        return None
    if not ends and identifier(fields.get("input", "")) == "alpha":
        ends = [0.0, 1.0]
    if len(ends) != 2:
        raise BadValue("The sweep's range is not complete.", "Say from which value to which.")
    steps = read_number(fields.get("steps", USUAL_STEPS))
    if not (2 <= steps <= MOST_STEPS and steps.is_integer()):
        raise BadValue(f"The sweep has {steps:g} steps.", f"Give a whole number from 2 to {MOST_STEPS}.")
    return list(evenly(ends[0], ends[1], int(steps)))
