"""Reads the changed draft as Solve would, so that an import never writes a value that Solve refuses."""

from lotwise import InputError, read_problem
from lotwise.problem.faults import Fault
from lotwise_excel.importing.pipeline import MOST_PROBLEMS, Imported
from lotwise_excel.sheet.notices import BadWorkbook, Notice

MOST_WARNINGS = 10


def check(done: Imported) -> None:
    """Only faults in imported values stop the import. The rest of the workbook may be unfinished."""
    tables, files = done.draft.tables, {extract.name for extract in done.extracts}
    lines = {name: table.filled_lines() for name, table in tables.items()}

    def imported(fault: Fault) -> Notice | None:
        places = []
        for place in (fault.place, fault.other):
            if place and place.table in tables and place.row is not None:
                table = tables[place.table]
                role = next((role for role in table.columns if table.title(role) == place.column), "")
                places.append(lines[place.table][place.row].where(role))
        if not any(where and where.sheet in files for where in places):
            return None
        return Notice(
            fault.message + "".join(f" See also {where}." for where in places[1:]), fault.remedy, places[0]
        )

    try:
        problem = read_problem(
            {name: table.to_pandas() for name, table in tables.items()},
            plan_anyway=True,
            horizon_end="carry on" if done.draft.carries_on else "stop",
        )
    except InputError as error:
        faults = [fault for fault in error.faults if "exchange_rate" not in fault.message + fault.remedy]
        if own := {
            notice.message.split(" See also")[0]: notice
            for notice in map(imported, reversed(faults))
            if notice
        }:
            raise BadWorkbook(list(own.values())[::-1][:MOST_PROBLEMS]) from None
        done.notes += [
            f"The workbook cannot be solved yet. {fault.message} Check says more." for fault in faults[:1]
        ]
        return
    warnings = list(filter(None, map(imported, problem.warnings)))
    done.notes += [f"Warning: {notice}" for notice in warnings[:MOST_WARNINGS]]
    done.notes += [f"Check lists {len(warnings) - MOST_WARNINGS:,} more warnings."] * (
        len(warnings) > MOST_WARNINGS
    )
