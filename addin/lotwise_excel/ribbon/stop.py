"""The button Stop, which is the ribbon's Ctrl+C."""

from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.ribbon.door import RibbonDoor
from lotwise_excel.ribbon.runs import STOP


def run(door: RibbonDoor) -> None:
    """Stops this workbook's run, or else every run."""
    running = [other for other in door.request.others() if other.is_running]
    if not running:
        door.tell("Nothing is being solved.")
    own = [other for other in running if other.book == door.request.book]
    for other in own or running:
        (other.folder / STOP).touch()


BUTTONS = [
    Button(
        tag="stop",
        label="Stop",
        icon="CancelRequest",
        title="Stop the search",
        tip="Ends the search now, and writes the best plan so far.",
        run=run,
        needs=Need.NOTHING,
    )
]
