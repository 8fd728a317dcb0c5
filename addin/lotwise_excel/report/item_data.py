"""The hidden sheet that the Item view reads, so that sorting or filtering a list cannot disturb the view.

It has, from the top:

- the code that is chosen, and that item's record, which formulas copy from the records below;
- the figures that the chart plots;
- a record for each item, with its words and the number of each of its series;
- the series, each a row of figures by period. Equal ones are kept once, and zeros are left blank.

Codes are compared by EXACT. MATCH and SUMIFS take * and ~ for wildcards, and SUMIFS takes 007 for 7.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lotwise_excel.report.item_figures import ItemFigures
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import ITEM_DATA, ITEM_VIEW, Block, Box, Formula, Sheet
from lotwise_excel.sheet.page import TEXT

DATA_TITLE = "Item data"
CHOOSER = Box(3, 1, 3, 1)  # the drop-down's cell on the view
GAP = "  "  # It parts a code from its description in the drop-down. No code has two spaces in a row.
SERIES = (
    "demand", "used", "open", "planned", "spot", "produced", "dropped", "closing", "safety_stock", "short",
    "placed", "suppliers",
)  # fmt: skip
_WORDS = ("code", "entry", "description", "unit", "outlook")
_FIELDS = ("number", *_WORDS, "opening", *SERIES)
_TYPED_CODE = Box(1, 1, 1, 1)
_NOTE = "The sheet Item view reads its figures here. Each solve rewrites them. Do not edit them."
_UNKNOWN = "No item has this code. Choose one from the list."


class ItemData:
    """The hidden sheet. Its first record and its first series are blank, for a code that no item has."""

    def __init__(self, solved: Solved, figures: ItemFigures, titles: Mapping[str, str], item: int) -> None:
        self._solved, self._figures, self._titles = solved, figures, titles
        self._periods = len(solved.problem.periods)
        self._numbers: dict[tuple[object, ...], int] = {(None,) * self._periods: 1}
        blank = dict.fromkeys(_FIELDS) | dict.fromkeys(SERIES, 1) | {"number": 1, "outlook": _UNKNOWN}
        self._records = [blank, *map(self._record, range(len(solved.problem.items)))]
        self._series = list(self._numbers)
        self.chosen = self._records[item + 1]

        self._chosen_box = replace(
            _TYPED_CODE, top=_TYPED_CODE.top + 1, bottom=_TYPED_CODE.top + len(_FIELDS)
        )
        self.chart_box = _below(self._chosen_box, self._periods + 1, 3)
        self._records_box = _below(self.chart_box, len(self._records), len(_FIELDS))
        self._series_box = _below(self._records_box, len(self._series), self._periods)

    @property
    def entries(self) -> Box:
        """The cells that the drop-down lists."""
        return replace(self._column("entry"), top=self._records_box.top + 1)

    def field(self, name: str) -> Formula:
        """A word or figure of the chosen item, for a cell of another sheet."""
        blank = 0.0 if name == "opening" else ""
        return Formula(f"={self._field_cell(name)}", self.chosen[name] or blank)

    def at(self, name: str, period: int) -> Formula:
        """The chosen item's value of a series in one period, for a cell of any sheet."""
        series = self._series_box.on(self._titles[ITEM_DATA]).reference
        text = f"=INDEX({series},{self._field_cell(name)},{period + 1})"
        value = self._series[self.chosen[name] - 1][period]
        return Formula(f'{text}&""', value or "") if name == "suppliers" else Formula(text, value or 0.0)

    def sheet(self) -> Sheet:
        solved = self._solved
        choice = f'{CHOOSER.on(self._titles[ITEM_VIEW]).cell_reference}&"{GAP}"'
        code = Formula(f'=TRIM(LEFT({choice},FIND("{GAP}",{choice})-1))', self.chosen["code"])
        chart = [
            [solved.period_name(period), self.at("closing", n), self.at("safety_stock", n)]
            for n, period in enumerate(solved.problem.periods.values)
        ]
        tables: list[tuple[int, Sequence[Sequence[object]]]] = [
            (0, [[_NOTE]]),
            (_TYPED_CODE.top, [[None, code], *([None, self._lookup(name)] for name in _FIELDS)]),
            (self.chart_box.top, [["Period", "Closing stock", "Safety stock"], *chart]),
            (self._records_box.top, [[record[name] for name in _FIELDS] for record in self._records]),
            (self._series_box.top, self._series),
        ]
        blocks = [Block(top, rows, [TEXT] * len(rows[0])) for top, rows in tables]
        return Sheet(ITEM_DATA, DATA_TITLE, blocks=blocks, hidden=True)

    def _record(self, item: int) -> dict[str, Any]:
        """A material of a family has no stock of its own, so it shows its family's figures."""
        problem, figures = self._solved.problem, self._figures
        code, description = problem.items.labels[item], problem.captions.descriptions.get(item)
        stocked = int(problem.stocked_as[item])
        subject = code if stocked == item else f"{code} is stocked as {problem.items.labels[stocked]}, which"
        record: dict[str, Any] = {
            "number": item + 2,
            "code": code,
            "entry": f"{code}{GAP}{description}" if description else code,
            "description": description,
            "unit": problem.captions.units.get(item),
            "outlook": f"{subject} {figures.outlook(stocked)}",
            "opening": float(figures.units["opening"][0, stocked]),
        }
        for name in SERIES:
            if name == "suppliers":
                values = figures.suppliers.get(stocked, [None] * self._periods)
            else:
                values = figures.units[name][:, stocked].tolist()
            series = tuple(value or None for value in values)
            record[name] = self._numbers.setdefault(series, len(self._numbers) + 1)
        return record

    def _lookup(self, name: str) -> Formula:
        """One field of the chosen record. A code is looked for as it is typed, and then in any case."""
        column, value = self._column(name).on("").address, self.chosen[name]
        if name == "number":
            codes = self._column("code").on("").address
            typed = _TYPED_CODE.on("").address
            exact = f"SUMPRODUCT(EXACT({codes},{typed})*{column})"
            loose = f"SUMPRODUCT(MAX(EXACT(UPPER({codes}),UPPER({typed}))*{column}))"
            return Formula(f"=IF({exact}>0,{exact},MAX({loose},1))", value)
        text = f"=INDEX({column},{self._field_cell('number')})"
        return Formula(f'{text}&""', value or "") if name in _WORDS else Formula(text, value)

    def _column(self, name: str) -> Box:
        return replace(self._records_box, left=_FIELDS.index(name), right=_FIELDS.index(name))

    def _field_cell(self, name: str) -> str:
        row = self._chosen_box.top + _FIELDS.index(name)
        return replace(self._chosen_box, top=row, bottom=row).on(self._titles[ITEM_DATA]).cell_reference


def _below(box: Box, rows: int, columns: int) -> Box:
    """A box of this size that starts one blank row under another."""
    return Box(box.bottom + 2, 0, box.bottom + 1 + rows, columns - 1)
