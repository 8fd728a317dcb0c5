"""What the next period's workbook must hold, however it is laid out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from lotwise.problem.catalogue import SETTING, VALUE
from lotwise.problem.text import header, identifier, is_blank
from lotwise_excel.entry.sheets import Entry
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.rolling.tables.labels import Step


@dataclass
class NextPeriod:
    """`repeated` names the tables whose new last period repeats the one before.

    `memory` is for the sheet Plan data.
    `sources` has what changes in the record of the data sources: some names, and perhaps their sheet.
    """

    step: Step
    tables: dict[str, pd.DataFrame]
    repeated: list[str]
    memory: Saved
    notes: list[str] = field(default_factory=list)
    sources: Entry = field(default_factory=lambda: Entry([], {}))


def settings_in(tables: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    if "settings" not in tables:
        return {}
    given = tables["settings"].rename(columns=lambda column: header(column) or column)
    return {identifier(name): value for name, value in given[[SETTING, VALUE]].values if not is_blank(value)}


def settings_frame(settings: Mapping[str, object]) -> pd.DataFrame:
    return pd.DataFrame(list(settings.items()), columns=[SETTING, VALUE], dtype=object)
