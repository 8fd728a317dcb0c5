"""Reads the settings, and the lists that give each key its members."""

from collections.abc import Mapping

from lotwise.inputs import headers
from lotwise.inputs.chronology import check_time_order
from lotwise.inputs.table import Table
from lotwise.inputs.values import read_value
from lotwise.problem import text
from lotwise.problem.catalogue import CURRENCY, ITEM, LISTS, MATERIAL, PERIOD, SETTING, SETTINGS, VALUE
from lotwise.problem.faults import BadValue, Findings, Place, suggestion
from lotwise.problem.members import Members, MissingList, OpenList

REQUIRED_LISTS = ("periods", "suppliers", "items")


def read_settings(table: Table | None, findings: Findings) -> tuple[dict[str, float], dict[str, Place]]:
    """Every setting's value, and the place of each that is given."""
    values = {name: setting.default for name, setting in SETTINGS.items()}
    if table is None:
        return values, {}
    if not {SETTING, VALUE} <= table.roles.keys():
        findings.fault(
            "settings lacks its headers.", "Head its columns Setting and Value.", Place("settings")
        )
        return values, {}
    seen: dict[str, Place] = {}
    for row, (given, value) in enumerate(zip(table.column(SETTING), table.column(VALUE), strict=True)):
        name, place = text.identifier(given), table.place(row, VALUE)
        if text.is_blank(value):
            continue
        if name not in SETTINGS:
            message = "This value has no setting." if text.is_blank(given) else f'"{given}" is not a setting.'
            remedy = f"{suggestion(name, SETTINGS)}The settings are {', '.join(SETTINGS)}."
            findings.fault(message, remedy, table.place(row, SETTING))
            continue
        try:
            number = read_value(value, SETTINGS[name])
        except BadValue as bad:
            findings.fault(bad.message, bad.remedy, place)
            continue
        assert isinstance(number, float)
        if name in seen and values[name] != number:
            findings.fault(f"{name} is set twice.", "Keep one of the two rows.", place, seen[name])
        seen[name], values[name] = place, number
    return values, seen


def read_members(tables: Mapping[str, Table], findings: Findings) -> dict[str, Members]:
    """The members of each listed key."""
    members: dict[str, Members] = {key: MissingList(key) for key in LISTS.values()}
    for name, key in LISTS.items():
        table = tables.get(name)
        if table is None and name in REQUIRED_LISTS:
            remedy = f"Add a table named {name}, with a column headed {key}."
            findings.fault(f"The list {name} is missing.", remedy, Place(name))
        elif table is None:
            members[key] = OpenList(key) if key == CURRENCY else Members(key)
        elif key not in table.roles:
            findings.fault(
                f"The list {name} has no column {key}.", f"Head its first column {key}.", Place(name)
            )
        else:
            listed = _read_list(table, key, findings)
            if listed or key not in (PERIOD, ITEM):
                members[key] = listed
            else:
                findings.fault(f"The list {name} is empty.", f"Add at least one {key.lower()}.", Place(name))
    return members | {MATERIAL: members[ITEM]}


def _read_list(table: Table, key: str, findings: Findings) -> Members:
    members = Members(key)
    places: list[Place] = []
    filled = [(row, value) for row, value in enumerate(table.column(key)) if not text.is_blank(value)]
    for row, value in filled:
        place = table.place(row, key)
        if text.is_total(value) and row == filled[-1][0]:
            remedy = f"If it is a {key.lower()}, move it up the list."
            findings.warn(f'"{text.label(value)}" was taken as a total row, and not read.', remedy, place)
        elif isinstance(value, text.Unreadable):
            findings.fault(value.message, value.remedy, place)
        elif text.is_all(value):
            findings.fault(f'"all" cannot name a {key.lower()}: it means every one.', "Rename it.", place)
        elif (twin := members.position(value)) is not None:
            findings.fault(f'"{text.label(value)}" is listed twice.', "Remove one.", place, places[twin])
        else:
            members.add(value)
            places.append(place)
    if key == PERIOD:
        check_time_order(members.values, places, findings)
    _warn_of_headers(table, members, places, findings)
    return members


def _warn_of_headers(table: Table, members: Members, places: list[Place], findings: Findings) -> None:
    """A header that is repeated, or that stands under a title such as "Items", would be a member."""
    key = members.key
    is_under_title = text.identifier(table.roles[key]).endswith("s")
    for position, name in enumerate(members.labels):
        is_usual_word = position == 0 and is_under_title and headers.roles(table.name, [name]) == [key]
        if is_usual_word or text.identifier(name) in (key.lower(), table.name):
            message = f'"{name}" looks like a header, and was read as one of the {table.name}.'
            remedy = f"If it is a header, keep just one, and write it as {key}."
            findings.warn(message, remedy, places[position])
