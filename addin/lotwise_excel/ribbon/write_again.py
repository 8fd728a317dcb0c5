"""The button Write again, for the results that an earlier click has left in its run folder."""

from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.reading.inputs import has_changed
from lotwise_excel.ribbon.door import RibbonDoor
from lotwise_excel.ribbon.results import write_results
from lotwise_excel.ribbon.worker import Results
from lotwise_excel.sheet.notices import WriteError


def run(door: RibbonDoor) -> None:
    """Writes the newest results for this workbook: by its name, or after a renaming by its inputs."""
    door.lock_book()
    for other in door.request.others():
        if not (results := Results.load(other.folder)) or not results.done:
            continue
        has_same_name = other.book == door.request.book
        if has_same_name or not has_changed(door.book("looking for results"), results.job.inputs):
            return write_results(door.request, door.excel, results)
    raise WriteError("No results are kept for this workbook. Click Solve.")


BUTTONS = [
    Button(
        tag="again",
        label="Write again",
        icon="Refresh",
        title="Write the last results again",
        tip="For when they could not be written, or a result sheet was spoilt. It does not solve.",
        run=run,
    )
]
