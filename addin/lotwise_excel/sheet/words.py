"""The planner's words for what the code knows by name."""

from lotwise.problem.catalogue import SETTINGS, VALUE_TABLES


def term_title(name: str) -> str:
    """What a result sheet calls a term, setting or list: "Supplier capacity" for supplier_capacity."""
    if term := VALUE_TABLES.get(name) or SETTINGS.get(name):
        return term.title
    return name.replace("_", " ").capitalize()
