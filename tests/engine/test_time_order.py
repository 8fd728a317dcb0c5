"""Periods must be listed in time order, however they are spelt."""

from datetime import date, datetime, timedelta

import pytest

from lotwise import InputError
from lotwise.inputs.chronology import check_time_order
from lotwise.problem.faults import Findings, Place
from support.cases import problem, small

MONTHS = [date(2026 + (n + 8) // 12, (n + 8) % 12 + 1, 1) for n in range(14)]
MONDAYS = [date(2026, 11, 16) + timedelta(weeks=n) for n in range(14)]
QUARTERS = [(2026 + (n + 2) // 4, (n + 2) % 4 + 1) for n in range(7)]
BY_MONTH = (
    "%b %Y",
    "%B %Y",
    "%b-%y",
    "%b'%y",
    "%b%y",
    "%Y-%m",
    "%m/%Y",
    "%m.%Y",
    "%m/%y",
    "%Y%m",
    "%Y %b",
    "%YM%m",
)
BY_DAY = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d", "w/c %d %b %Y")
BY_WEEK = ("%G-W%V", "W%V %G", "KW %V/%G", "Week %V, %G", "CW%V-%g", "%GW%V", "%a %d/%m/%Y")
WITHOUT_YEAR = ("W%V", "Week %V", "%d %b", "%b %d", "%d.%m.")
BY_QUARTER = ("Q{1} {0}", "{0}-Q{1}", "{0}Q{1}", "Q{1}/{2}", "{1}Q{2}", "FY{2} Q{1}", "Quarter {1} {0}")

SEQUENCES = [
    *([day.strftime(style) for day in MONTHS] for style in BY_MONTH),
    *([day.strftime(style) for day in MONTHS[:12]] for style in ("%b", "%B")),
    *([day.strftime(style) for day in MONDAYS] for style in (*BY_DAY, *BY_WEEK, *WITHOUT_YEAR)),
    *([style.format(year, n, year % 100) for year, n in QUARTERS] for style in BY_QUARTER),
    MONTHS,
    [int(day.strftime("%Y%m")) for day in MONTHS],
    [datetime(2027, 1, 1), "Feb-27", date(2027, 3, 1), "2027-04", "May 2027"],
    ["Okt 2026", "Dez 2026", "J\u00e4nner 2027", "M\u00e4rz 2027", "Mai 2027"],
    ["janv.", "f\u00e9vr.", "mars", "avr.", "juil.", "ao\u00fbt"],
    ["enero", "febrero", "marzo", "abril"],
    [f"2027\u5e74{n}\u6708" for n in range(8, 13)],
    ["Q1", "Q2", "Q3", "Q4"],
    ["Q3 2026/27", "Q4 2026/27", "Q1 2027/28", "Q2 2027/28"],
    ["H2 2026", "H1 2027", "H2 2027", "H1 2028"],
    [2026, 2027, 2028, 2029],
    list(range(1, 13)),
    [f"Period {n}" for n in range(1, 13)],
    [f"Week {n}" for n in range(1, 80)],
]


def findings_for(periods):
    findings = Findings()
    check_time_order(periods, [Place("periods", n, "Period") for n in range(len(periods))], findings)
    return list(findings.faults), list(findings.warnings)


@pytest.mark.parametrize("periods", SEQUENCES, ids=lambda periods: ascii(periods[0]))
def test_periods_in_order_pass_and_any_two_swapped_are_refused(periods):
    assert findings_for(periods) == ([], [])
    for n in range(1, len(periods) - 2):
        swapped = [*periods[:n], periods[n + 1], periods[n], *periods[n + 2 :]]
        assert findings_for(swapped)[0], swapped
    assert findings_for(periods[::-1])[0]
    if (from_a_to_z := sorted(periods, key=str)) != periods:
        assert any(findings_for(from_a_to_z)), from_a_to_z


@pytest.mark.parametrize(
    "periods",
    [
        "Nov, Dec, Jan, Feb",
        "Sep, Mar",
        "Q3, Q4, Q1, Q2",
        "W52, W53, W01",
        "W51 2025, W52 2025, W01 2025, W02 2026",
        "11, 12, 1, 2",
        "P12, P13, P1",
        "Oct FY27, Dec FY27, Jan FY27",
        "Nov, Dec, Jan 2028, Feb",
        "Nov 15, Dec 15, Jan 15",
        "Jan 25, Feb 01, Feb 08",
        "Nov-Jan 2028, Feb-Apr 2028",
        "27-01-11, 27-01-25, 27-02-01",
        "W01 2027, W02 2027, Feb 2027, Q2 2027, 2028",
        "Jan W1, Jan W2, Feb W1",
        "Q1 W1, Q1 W2, Q2 W1",
        "T-2, T-1, T0, T1",
        "Opening, Spring, Autumn, Rest",
    ],
)
def test_what_is_in_order_by_some_usual_reading_passes(periods):
    assert findings_for(periods.split(", ")) == ([], [])


@pytest.mark.parametrize(
    "periods", ["Dec, Jan, Nov", "W01, W02, W51, W52", "3, 1, 2", "Phase 1, Phase 3, Phase 2"]
)
def test_an_order_that_is_only_unlikely_gets_a_warning(periods):
    faults, (warning,) = findings_for(periods.split(", "))
    assert faults == [] and "planned as listed" in warning.message


def test_the_refusal_names_both_periods_and_their_rows():
    with pytest.raises(InputError) as refused:
        problem(small() | {"periods": [["Period"], ["Q1 2027"], ["Q1 2028"], ["Q2 2027"]]})
    (fault,) = refused.value.faults
    assert '"Q2 2027" is listed after "Q1 2028"' in fault.message
    assert (fault.place.row, fault.other.row) == (2, 1)
