"""The Lotwise tab. Each line of a group names a file, whose BUTTONS go there."""

from collections.abc import Iterable, Iterator
from importlib import import_module

from lotwise_excel.commands.shared.buttons import Button, Control, SplitButton

GROUPS = {
    "Inputs": [
        "commands.new",
        "commands.import_extracts",
        "commands.refresh",
        "commands.add_table",
        "commands.check",
    ],
    "Plan": [
        "commands.solve",
        "ribbon.stop",
        "commands.explain",
        "ribbon.write_again",
    ],
    "Studies": [
        "commands.stress",
        "commands.hedge",
        "commands.replay",
        "commands.sweep",
        "commands.compare",
    ],
    "Act on it": [
        "commands.roll_forward",
        "commands.export_orders",
        "commands.share",
    ],
    "Help": [
        "commands.guide",
    ],
}


def controls(group: str) -> list[Control]:
    return [control for file in GROUPS[group] for control in import_module(f"lotwise_excel.{file}").BUTTONS]


def buttons() -> dict[str, Button]:
    """Every button, by its tag."""
    found: dict[str, Button] = {}
    for button in (button for group in GROUPS for button in _buttons_in(controls(group))):
        if found.setdefault(button.tag, button).run is not button.run:
            raise ValueError(f"Two buttons that do different things have the tag {button.tag}.")
    return found


def _buttons_in(controls: Iterable[Control]) -> Iterator[Button]:
    for control in controls:
        if isinstance(control, Button):
            yield control
            continue
        if isinstance(control, SplitButton):
            yield control.main
        yield from _buttons_in(control.items)
