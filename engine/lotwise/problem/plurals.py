"""Counts, as they read in a sentence."""


def plural(count: float, one: str, many: str | None = None) -> str:
    """The word that agrees with the count. Give `many` where it is not `one` with an s, as for "is"."""
    if count == 1:
        return one
    return f"{one}s" if many is None else many


def counted(count: int, one: str, many: str | None = None) -> str:
    """The count with its noun, as in "1 row" and "1,200 rows"."""
    return f"{count:,} {plural(count, one, many)}"
