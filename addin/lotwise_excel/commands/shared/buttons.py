"""How a command declares its buttons. The ribbon's XML is made from these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto


class Need(Flag):
    """What the add-in sees to before a button's function runs. Some needs give it keyword arguments."""

    NOTHING = 0
    WORKBOOK = auto()  # A workbook must be in front.
    EXCEL = auto()  # Python can reach Excel only through a workbook, so a blank one is opened if none is.
    SHEET = auto()  # `sheet` is the title of the sheet in front.
    FILES = auto()  # `files` has the extracts that the user chose.
    PERIODS = auto()  # With FILES: `start` and `horizon` are as the user typed them.
    COPY = auto()  # The workbook is saved as it stands, for `Door.saved_book`.
    BACKUP = auto()  # The workbook is saved as it stands, as the way back from `Door.editing`.


@dataclass(frozen=True)
class Button:
    """`tag` is what the add-in sends for a click, and `run` is then called with the door.

    `icon` is an imageMso name. `title` and `tip` are the heading and the text of the tooltip.
    """

    tag: str
    label: str
    icon: str | None
    title: str
    tip: str
    run: Callable[..., object]
    needs: Need = Need.WORKBOOK


@dataclass(frozen=True)
class Menu:
    label: str
    items: Sequence["Button | Menu"]
    icon: str | None = None
    title: str | None = None
    tip: str | None = None


@dataclass(frozen=True)
class SplitButton:
    """A button with an arrow that opens a menu."""

    main: Button
    items: Sequence[Button]


Control = Button | Menu | SplitButton
