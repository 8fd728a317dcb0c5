"""The Summary: one printed page for a manager."""

from collections.abc import Sequence

from lotwise_excel.report import findings
from lotwise_excel.report.exceptions import counts_by_kind, shortage_line, top_exceptions
from lotwise_excel.report.key_figures import key_figures
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import NAVY, PALE, RED, SUMMARY, Chart, Formula, Sheet, Style
from lotwise_excel.sheet.page import COUNT, MONEY, NOTE, SHARE, Column, Page, Tile, quantity_style

MOST_SUPPLIERS, MOST_EXCEPTIONS, MOST_WARNINGS, MOST_CHARTS = 8, 5, 6, 4
BULLET = "\u2022 "
_WIDTHS = (25.0, 13.0, 13.0, 22.0, 20.0, 14.0)


def summary_sheet(solved: Solved, charts: Sequence[Chart], banner: Formula, has_first_layout: bool) -> Sheet:
    """In the first layout, the newer parts come last and as text, so that no column's sum changes."""
    page = Page(SUMMARY, "Summary", _WIDTHS, solved.captioner)
    _headline(page, solved, banner)
    if has_first_layout:
        _suppliers(page, solved)
        _warnings(page, solved)
        _figures_as_text(page, key_figures(solved))
        _attention(page, solved)
        _charts(page, charts)
    else:
        page.row += 1
        page.tiles(key_figures(solved))
        _attention(page, solved)
        _warnings(page, solved)
        _charts(page, charts)
        _suppliers(page, solved)
    page.sheet.one_page = True
    return page.finish()


def _headline(page: Page, solved: Solved, banner: Formula) -> None:
    periods = solved.problem.periods.values
    first, last = solved.period_name(periods[0]), solved.period_name(periods[-1])
    horizon = f"period {first}" if first == last else f"periods {first} to {last}"
    page.title(
        "Plan summary",
        f"For {horizon}. Solved on {moment(solved.when)}, in {solved.result.seconds:.1f} seconds.",
    )

    name, figure = findings.headline(solved)
    page.add([[banner]], [Style(size=12, bold=True, color=RED)])
    page.paragraph(name, Style(size=12, bold=True, color=NAVY, fill=PALE))
    page.paragraph(figure, Style("#,##0.00", size=24, bold=True, color=NAVY, fill=PALE))
    if short := shortage_line(solved):
        page.paragraph(short, Style(bold=True, color=RED, fill=PALE))
    if stress := findings.stress_line(solved):
        page.paragraph(stress, Style(bold=True, color=NAVY, fill=PALE))
    page.paragraph(findings.closeness(solved.result), Style(fill=PALE))
    if solved.result.notes:
        page.paragraph(" ".join(solved.result.notes), Style(fill=PALE))
    if notional := findings.notional_costs(solved.result):
        page.paragraph(notional, Style(fill=PALE))


def _figures_as_text(page: Page, tiles: Sequence[Tile]) -> None:
    page.heading("This period, and the stock")
    for tile in tiles:
        decimals = len(tile.number.partition(".")[2])
        page.paragraph(f"{BULLET}{tile.name}: {tile.figure:,.{decimals}f}. {tile.note}")


def _attention(page: Page, solved: Solved) -> None:
    top = top_exceptions(solved, MOST_EXCEPTIONS + 1)
    if not top:
        return
    page.heading("Needs attention")
    for each in top[:MOST_EXCEPTIONS]:
        stake = f" At stake: {findings.money(each.money)}." if each.money else ""
        page.paragraph(f"{BULLET}{each.sentence}{stake}")
    if len(top) > MOST_EXCEPTIONS:
        page.paragraph(f"The sheet Exceptions lists them all, with reasons. {counts_by_kind(solved)}", NOTE)


def _charts(page: Page, charts: Sequence[Chart]) -> None:
    page.row += 1
    page.charts(charts[:MOST_CHARTS])


def _suppliers(page: Page, solved: Solved) -> None:
    orders = solved["orders"]
    chosen = (
        orders.groupby("supplier", sort=False)
        .agg(
            periods=("period", "nunique"),
            lines=("item", "size"),
            units=("quantity", "sum"),
            spend=("amount", "sum"),
        )
        .sort_values("spend", ascending=False, kind="stable")
        .reset_index()
    )
    page.heading(f"Chosen suppliers: {len(chosen)} of {len(solved.problem.suppliers)}")
    if chosen.empty:
        page.paragraph("This plan places no orders.")
        return
    spend = float(chosen["spend"].sum())
    chosen["share"] = chosen["spend"] / spend if spend else float("nan")
    shown = chosen if len(chosen) <= MOST_SUPPLIERS else chosen[: MOST_SUPPLIERS - 1]
    rows = solved.rows(shown, chosen.columns)
    sums = ["lines", "units", "spend", "share"]
    if len(rest := chosen[len(shown) :]):
        rows.append([f"{len(rest)} others", None, *rest[sums].sum().tolist()])
    columns = [
        Column("Supplier"),
        Column("Periods", COUNT),
        Column("Order lines", COUNT),
        Column("Units", quantity_style(chosen["units"])),
        Column("Purchases", MONEY),
        Column("Share", SHARE),
    ]
    page.table(columns, rows, [["Total", None, *chosen[sums].sum().tolist()]])


def _warnings(page: Page, solved: Solved) -> None:
    warnings = findings.sheet_warnings(solved, BULLET)
    page.heading("Warnings")
    for warning in warnings[:MOST_WARNINGS] or ["None."]:
        page.paragraph(warning)
    if len(warnings) > MOST_WARNINGS:
        page.paragraph(f"{BULLET}And {len(warnings) - MOST_WARNINGS} more, on the sheet Inputs read.")
