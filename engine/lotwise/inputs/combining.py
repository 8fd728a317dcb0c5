"""Rows of one table that belong together: lines that add up, and prices whose levels follow their breaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby

from lotwise.inputs.timing import Validity
from lotwise.problem.faults import Findings, Place
from lotwise.problem.members import MOST_LEVELS, Members, Rank, Selection, one_member
from lotwise.problem.row import Row
from lotwise.problem.uncertainty import Uncertain

Validities = Sequence[Validity | None]


def _members(selections: Sequence[Selection]) -> tuple[object, ...]:
    """The selections in a form that can be a dictionary's key."""
    return tuple((rank, span.start, span.stop) for rank, span in selections)


def _grouped(rows: Sequence[Row], keys: slice = slice(None)) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[_members(row.selections[keys])].append(row)
    return list(groups.values())


def _validity(row: Row, validities: Validities) -> Validity | None:
    assert row.place.row is not None
    return validities[row.place.row]


def _sum(rows: Sequence[Row], findings: Findings) -> float | Uncertain:
    if len(rows) == 1:
        return rows[0].value
    if any(isinstance(row.value, Uncertain) for row in rows):
        message = "These rows would add up, but an uncertain value cannot be added to another."
        findings.fault(message, "Give one row for both.", rows[1].place, rows[0].place)
    return round(sum(row.expected for row in rows), 9)


def added_up(rows: Sequence[Row], findings: Findings) -> list[Row]:
    """One row for each set of members, with their sum, at the place of the first."""
    return [group[0]._replace(value=_sum(group, findings)) for group in _grouped(rows)]


def dated_bill(rows: Sequence[Row], validities: Validities, periods: int, findings: Findings) -> list[Row]:
    """One row for each material and item, with its largest quantity. Lines that hold together add up."""
    joined = []
    for group in _grouped(rows):
        spans = [
            (row, valid.periods if (valid := _validity(row, validities)) else range(periods)) for row in group
        ]
        holding = [[row for row, span in spans if period in span] for period in range(periods)]
        usage = [sum(row.expected for row in lines) for lines in holding]
        peak = holding[usage.index(max(usage))] or group
        if len(peak) > 1 and len({_validity(row, validities) for row in peak}) > 1:
            message = "These two lines of the bill of materials hold at the same time, and were added up."
            findings.warn(
                message, "If one replaces the other, end the old one.", peak[1].place, peak[0].place
            )
        profile = tuple(units / max(usage) for units in usage) if len(set(usage)) > 1 else None
        joined.append(peak[0]._replace(value=_sum(peak, findings), profile=profile))
    return joined


class PeriodRuns:
    """Spreads rows that are valid at different times over runs of periods in which the same rows hold.

    Of two rows for the same thing, one for a single period wins, and then the one that is valid from later.
    """

    def __init__(self, validities: Validities, periods: int) -> None:
        self._validities, self._periods = validities, periods
        self.superseded: dict[Place, Place] = {}  # Each row that lost somewhere, with one that beat it.

    def _precedence(self, row: Row) -> tuple[Rank, date]:
        valid = _validity(row, self._validities)
        return row.selections[0].rank, valid.since if valid else date.min

    def _holds(self, row: Row, period: int) -> bool:
        valid = _validity(row, self._validities)
        return period in range(self._periods)[row.selections[0].span] and (
            not valid or period in valid.periods
        )

    def _winners(self, rows: Sequence[Row], things: Mapping[Place, float]) -> list[Row]:
        """Rows that tie are all kept, so that they are reported if they disagree."""
        best: dict[float, Row] = {}
        for row in sorted(rows, key=self._precedence):
            best[things.get(row.place, 0.0)] = row
        kept = []
        for row in rows:
            winner = best[things.get(row.place, 0.0)]
            if self._precedence(row) == self._precedence(winner):
                kept.append(row)
            elif _validity(row, self._validities) and row.value != winner.value:
                self.superseded.setdefault(row.place, winner.place)
        return kept

    def runs(self, rows: Sequence[Row], things: Mapping[Place, float]) -> list[list[Row]]:
        """`rows` differ in their periods alone. `things` has the break of each, where they have breaks."""
        is_dated = any(_validity(row, self._validities) for row in rows)
        if not is_dated and len(_grouped(rows, slice(1))) == 1:
            return [list(rows)]
        by_period = [
            self._winners([row for row in rows if self._holds(row, period)], things)
            for period in range(self._periods)
        ]
        found, start = [], 0
        for holding, run in groupby(by_period):
            stop = start + len(list(run))
            when = Selection(Rank.RANGE, slice(start, stop))
            if stop - start == self._periods:
                when = Selection(Rank.ALL, slice(None))
            found.append([row._replace(selections=(when, *row.selections[1:])) for row in holding])
            start = stop
        return found

    def in_time(self, rows: Sequence[Row]) -> list[Row]:
        """For a parameter whose first key is Period."""
        groups = _grouped(rows, slice(1, None))
        return [row for group in groups for run in self.runs(group, {}) for row in run]


def levels_from_breaks(
    prices: Sequence[Row], breaks: Sequence[Row], runs: PeriodRuns, levels: Members, findings: Findings
) -> tuple[list[Row], list[Row]]:
    """The prices and breaks with their levels, which count up the breaks of each offer. No break is 0."""
    beside = {row.place.row: row for row in breaks}
    starts = {row.place: beside[row.place.row].expected for row in prices if row.place.row in beside}
    new_prices, new_breaks = [], []
    for offer in _grouped(prices, slice(1, 3)):
        for run in runs.runs(offer, starts):
            ladder = sorted({starts.get(row.place, 0.0) for row in run})
            if len(ladder) > MOST_LEVELS:
                message = f"This offer has {len(ladder)} price breaks. Lotwise takes up to {MOST_LEVELS}."
                findings.fault(message, "Remove some.", run[-1].place)
                continue
            for row in run:
                level = ladder.index(starts.get(row.place, 0.0))
                levels.select(level + 1)  # This lists the level, if it is new.
                selections = (*row.selections[:3], one_member(level), *row.selections[4:])
                new_prices.append(row._replace(selections=selections))
                if own := beside.get(row.place.row):
                    new_breaks.append(own._replace(selections=selections))
    return new_prices, new_breaks
