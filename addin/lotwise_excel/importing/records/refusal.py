"""The error for a problem that concerns a whole file, and so names no cell."""

from lotwise_excel.sheet.notices import BadWorkbook, Notice


def refuse(message: str, remedy: str = "") -> BadWorkbook:
    return BadWorkbook([Notice(message, remedy)])
