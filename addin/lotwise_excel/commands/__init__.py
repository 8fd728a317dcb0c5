"""What the buttons and the command line both do."""

from collections.abc import Callable

from lotwise import InputError
from lotwise_excel.commands.shared import quick_studies as studies
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.sheet.notices import BadWorkbook

COMMANDS: dict[str, Callable[[Job], Done]] = {
    "solve": lambda job: Done(job.solve()),
    "stress": studies.stress,
    "replay": studies.replay,
    "hedge": studies.hedge,
    "sweep": studies.sweep,
    "compare": studies.compare,
    "explain": studies.explain,
}


def run_command(name: str, job: Job) -> Done:
    """Does the work, and touches no workbook. Raises BadWorkbook on bad input."""
    try:
        return studies.with_plan_studies(job, COMMANDS[name](job))
    except InputError as error:
        raise BadWorkbook(to_notice(fault, job.frames) for fault in error.faults) from None
