"""Work that searches for a plan or studies one. It touches no workbook, so it can run in another process."""

from collections.abc import Callable
from dataclasses import dataclass

from lotwise import InputError
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.commands.shared.quick_studies import with_plan_studies
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.sheet.notices import BadWorkbook


@dataclass(frozen=True)
class Task:
    """`name` is the key of the task's own report. `work` is pickled, so it must be a module's function."""

    name: str
    work: Callable[[Job], Done]

    def perform(self, job: Job) -> Done:
        """Raises BadWorkbook on bad input."""
        try:
            return with_plan_studies(job, self.work(job))
        except InputError as error:
            raise BadWorkbook(to_notice(fault, job.frames) for fault in error.faults) from None
