"""Start a workbook as a copy of a template."""

from functools import partial

from lotwise_excel import resources
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.saving import start_workbook


def run(door: Door, template: str) -> None:
    start_workbook(door, template, resources.templates()[template].read_bytes())


BUTTONS = [
    Button(
        tag=f"new:{name}",
        label=name.replace("_", " ").capitalize(),
        icon=None,
        title=name,
        tip="Opens a solved example to type your own figures over. It is saved in Documents, under Lotwise.",
        run=partial(run, template=name),
        needs=Need.EXCEL,
    )
    for name in sorted(resources.templates(), key=lambda name: name != "starter")
]
