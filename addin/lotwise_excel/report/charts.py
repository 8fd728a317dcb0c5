"""The charts of a plan. With few items they are in units, and with many in money."""

import pandas as pd

from lotwise.problem.catalogue import COST_LINES, EARNINGS, ITEM, SUPPLIER
from lotwise.problem.text import label
from lotwise_excel.report.chart_data import ChartData, few, short
from lotwise_excel.report.key_figures import payments
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import CHART_DATA, PALETTE, Chart, ChartKind, Sheet

MOST_ITEM_CHARTS, MOST_BARS = 6, 10
_CLASSES = ("A", "B", "C")
_TRACKED = {"closing": "Closing stock", "target": "Target"}
_MADE = {"produced": "Produced", "demand": "Demand"}


class Charts:
    """`overall` has the charts of the whole plan, most telling first. `lesser` has the rest.

    The first layout's sheet of chart data keeps all its tables in their places, even those not plotted.
    """

    def __init__(self, solved: Solved, has_first_layout: bool) -> None:
        self._solved = solved
        self.data = ChartData(solved.page(CHART_DATA, "Chart data"))
        self.lesser: list[Chart] = []
        has_many_suppliers = solved["orders"]["supplier"].nunique() > len(PALETTE)
        is_large = solved.has_many_items or has_many_suppliers

        costs = self._cost_split()
        orders, others = self._in_units() if has_first_layout or not is_large else ([], [])
        if is_large:
            self.lesser = []
            orders, others = self._purchases(has_many_suppliers), self._others_in_money()
        cash = self._by_period("stacked", "Cash out by period", few(payments(solved)))
        self.overall = [*cash, *orders, *self._stock_value(), *costs, *others]

    def _by_period(self, kind: ChartKind, title: str, data: pd.DataFrame) -> list[Chart]:
        return self.data.chart(kind, title, "Period", data)

    def _by_member(self, frame: pd.DataFrame, key: str, value: str) -> pd.DataFrame:
        """A column's sums by period (rows) and by item or supplier (columns), under their names."""
        solved = self._solved
        sums = solved.by_period(frame, key.lower(), value, solved.problem.members[key].values)
        return sums.rename(columns=lambda member: solved.captioner.name(key, member))

    def _by_class(self, frame: pd.DataFrame, value: str) -> pd.DataFrame:
        classed = frame.assign(abc=self._solved.of_items(frame, "abc"))
        return self._solved.by_period(classed, "abc", value, _CLASSES).add_prefix("Class ")

    def _cost_split(self) -> list[Chart]:
        costs = self._solved.result.costs
        split = pd.Series(
            {COST_LINES[line]: cost for line, cost in costs.items() if cost and line not in EARNINGS}
        )
        title = (
            "Cost split, at present value" if self._solved.problem.settings.discount_rate else "Cost split"
        )
        return self.data.chart("bar", title, "Cost line", split.sort_values().to_frame("Cost"))

    def _stock_value(self) -> list[Chart]:
        stock = self._solved["stock"]
        valued = stock.assign(value=stock["closing"] * self._solved.unit_values(stock))
        if self._solved.has_many_items:
            return self._by_period("stacked", "Stock value by ABC class", self._by_class(valued, "value"))
        return self._by_period("stacked", "Stock value by item", few(self._by_member(valued, ITEM, "value")))

    def _purchases(self, has_many_suppliers: bool) -> list[Chart]:
        orders = self._solved["orders"]
        if has_many_suppliers:
            what, data = "ABC class", self._by_class(orders, "amount")
        else:
            what, data = "supplier", self._by_member(orders, SUPPLIER, "amount")
        return self._by_period("stacked", f"Purchases by {what} and period", data)

    def _others_in_money(self) -> list[Chart]:
        solved, orders = self._solved, self._solved["orders"]
        charts = [*self._largest(SUPPLIER), *self._largest(ITEM)]
        for kind, title, frame, series in self._comparisons():
            valued = frame[list(series)].mul(solved.unit_values(frame), axis=0).rename(columns=series)
            sums = valued.groupby(frame["period"], sort=False).sum()
            charts += self._by_period(kind, f"{title}, at item values", sums.rename(index=solved.period_name))
        if solved.problem.contracts:
            mix = solved.by_period(orders, "contract", "amount", solved.problem.contracts.values)
            charts += self._by_period("stacked", "Purchases by contract and period", few(mix))
        return charts

    def _largest(self, key: str) -> list[Chart]:
        """The rest get no bar, since theirs would dwarf all others. The title says how much is left out."""
        spend = self._by_member(self._solved["orders"], key, "amount").sum()
        if len(spend) < 2 or not spend.any():
            return []
        largest, title = spend.nlargest(MOST_BARS), f"Purchases by {key.lower()}"
        if len(largest) < len(spend):
            share = largest.sum() / spend.sum()
            title = f"The {len(largest)} largest of {len(spend):,} {key.lower()}s: {share:.0%} of purchases"
        return self.data.chart("bar", title, key, largest.sort_values().to_frame("Purchases"))

    def _comparisons(self) -> list[tuple[ChartKind, str, pd.DataFrame, dict[str, str]]]:
        """For each pair of columns that is worth comparing: the chart's kind and title, rows and series."""
        stock, production = self._solved["stock"], self._solved["production"]
        found: list[tuple[ChartKind, str, pd.DataFrame, dict[str, str]]] = []
        if stock["target"].notna().any():
            found.append(("line", "Stock against target", stock[stock["target"].notna()], _TRACKED))
        if production["started"].any():
            found.append(("column", "Production against demand", production, _MADE))
        return found

    def _in_units(self) -> tuple[list[Chart], list[Chart]]:
        """The chart of orders, and the others."""
        solved, orders = self._solved, self._solved["orders"]
        units, spend = (few(self._by_member(orders, SUPPLIER, value)) for value in ("quantity", "amount"))
        ordered = self._by_period("stacked", "Orders by supplier and period (units)", units)
        what, totals = ("purchases", spend.sum()) if spend.any(axis=None) else ("units", units.sum())
        shares = (totals / totals.sum()).sort_values().to_frame("Share")
        others: list[Chart] = []
        share_chart = self.data.chart("bar", f"Supplier shares of {what}", "Supplier", shares, shares=True)
        (others if len(shares) > 1 else self.lesser).extend(share_chart)
        for comparison in self._comparisons():
            others += self._per_item(*comparison)
        if solved.problem.contracts:
            mix = solved.by_period(orders, "contract", "quantity", solved.problem.contracts.values)
            others += self._by_period("stacked", "Contract mix by period (units)", few(mix))
        closing = few(self._by_member(solved["stock"], ITEM, "closing"))
        return ordered, others + self._by_period("stacked", "Closing stock by item (units)", closing)

    def _per_item(
        self, kind: ChartKind, title: str, frame: pd.DataFrame, series: dict[str, str]
    ) -> list[Chart]:
        """Returns the chart of all items together, and adds a lesser one for each of the largest."""
        solved = self._solved
        by_item = {
            name: solved.by_period(frame, "item", column, solved.problem.items.values)
            for column, name in series.items()
        }
        together = pd.DataFrame({name: data.sum(axis=1) for name, data in by_item.items()})
        periods = [solved.period_name(period) for period in dict.fromkeys(frame["period"])]
        overall = self._by_period(kind, f"{title} (units)", together.loc[periods])
        sizes = pd.concat(by_item.values()).sum()
        largest = sizes.index[sizes.index.isin(sizes.nlargest(MOST_ITEM_CHARTS).index)]
        for item in largest if len(sizes) > 1 else ():
            own = [solved.period_name(period) for period in frame["period"][frame["item"].map(label) == item]]
            data = pd.DataFrame({name: values[item] for name, values in by_item.items()}).loc[own]
            self.lesser += self._by_period(kind, f"{title}: {short(solved.captioner.name(ITEM, item))}", data)
        return overall


def charts_sheet(solved: Solved, charts: Charts) -> Sheet:
    page = solved.page("charts", "Charts", [12.0] * 10)
    page.row += 1
    page.charts(charts.overall + charts.lesser)
    if not charts.overall:
        page.paragraph("This plan has nothing to chart.")
    page.sheet.one_page = True
    return page.finish()
