"""The charts of a plan."""

import pandas as pd

from lotwise.problem.catalogue import COST_LINES, EARNINGS, ITEM, SUPPLIER
from lotwise.problem.text import label
from lotwise_excel.report.chart_data import ChartData, few, short
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import CHART_DATA, Chart, ChartKind, Sheet

MOST_ITEM_CHARTS = 6


class Charts:
    """`overall` has the charts of the whole plan, most telling first. `lesser` has the rest."""

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self.data = ChartData(solved.page(CHART_DATA, "Chart data"))
        self.overall: list[Chart] = []
        self.lesser: list[Chart] = []
        self._cost_split()
        self._orders()
        stock, production = solved["stock"], solved["production"]
        if stock["target"].notna().any():
            tracked = stock[stock["target"].notna()]
            self._per_item(
                "line", "Stock against target", tracked, {"closing": "Closing stock", "target": "Target"}
            )
        if production["started"].any():
            self._per_item(
                "column",
                "Production against demand",
                production,
                {"produced": "Produced", "demand": "Demand"},
            )
        self._contract_mix()
        self._add(
            self.overall,
            "stacked",
            "Closing stock by item (units)",
            "Period",
            few(self._named(ITEM, solved.by_period(stock, "item", "closing", solved.problem.items.values))),
        )

    def _named(self, key: str, data: pd.DataFrame) -> pd.DataFrame:
        return data.rename(columns=lambda member: self._solved.captioner.name(key, member))

    def _add(
        self,
        charts: list[Chart],
        kind: ChartKind,
        title: str,
        category: str,
        data: pd.DataFrame,
        shares: bool = False,
    ) -> None:
        charts += self.data.chart(kind, title, category, data, shares)

    def _cost_split(self) -> None:
        costs = self._solved.result.costs
        split = pd.Series(
            {COST_LINES[line]: cost for line, cost in costs.items() if cost and line not in EARNINGS}
        )
        title = (
            "Cost split, at present value" if self._solved.problem.settings.discount_rate else "Cost split"
        )
        self._add(self.overall, "bar", title, "Cost line", split.sort_values().to_frame("Cost"))

    def _orders(self) -> None:
        solved = self._solved
        units, spend = (
            few(
                self._named(
                    SUPPLIER,
                    solved.by_period(solved["orders"], "supplier", value, solved.problem.suppliers.values),
                )
            )
            for value in ("quantity", "amount")
        )
        self._add(self.overall, "stacked", "Orders by supplier and period (units)", "Period", units)
        what, totals = ("purchases", spend.sum()) if spend.any(axis=None) else ("units", units.sum())
        shares = (totals / totals.sum()).sort_values().to_frame("Share")
        charts = self.overall if len(shares) > 1 else self.lesser
        self._add(charts, "bar", f"Supplier shares of {what}", "Supplier", shares, shares=True)

    def _contract_mix(self) -> None:
        solved = self._solved
        if solved.problem.contracts:
            mix = solved.by_period(solved["orders"], "contract", "quantity", solved.problem.contracts.values)
            self._add(self.overall, "stacked", "Contract mix by period (units)", "Period", few(mix))

    def _per_item(self, kind: ChartKind, title: str, frame: pd.DataFrame, series: dict[str, str]) -> None:
        """One chart of all items together, and one for each of the largest."""
        solved = self._solved
        by_item = {
            name: solved.by_period(frame, "item", column, solved.problem.items.values)
            for column, name in series.items()
        }
        together = pd.DataFrame({name: data.sum(axis=1) for name, data in by_item.items()})
        periods = [solved.period_name(period) for period in dict.fromkeys(frame["period"])]
        self._add(self.overall, kind, f"{title} (units)", "Period", together.loc[periods])
        sizes = pd.concat(by_item.values()).sum()
        for item in (
            sizes.index[sizes.index.isin(sizes.nlargest(MOST_ITEM_CHARTS).index)] if len(sizes) > 1 else ()
        ):
            own = [solved.period_name(period) for period in frame["period"][frame["item"].map(label) == item]]
            data = pd.DataFrame({name: values[item] for name, values in by_item.items()}).loc[own]
            self._add(
                self.lesser, kind, f"{title}: {short(solved.captioner.name(ITEM, item))}", "Period", data
            )


def charts_sheet(solved: Solved, charts: Charts) -> Sheet:
    page = solved.page("charts", "Charts", [12.0] * 10)
    page.row += 1
    page.charts(charts.overall + charts.lesser)
    if not charts.overall:
        page.paragraph("This plan has nothing to chart.")
    page.sheet.one_page = True
    return page.finish()
