"""Rolling forward names the next period as the list would, or adds none."""

from datetime import date, datetime, timedelta

import pandas as pd
import pytest

import lotwise
from lotwise.problem.members import Members
from lotwise.studies.rolling.shifting import next_period, shifted
from support import books
from support.cases import ROOT, frames, small

MONTHS = [date(2026 + n // 12, n % 12 + 1, 1) for n in range(30)]
MONDAYS = [date(2026, 11, 2) + timedelta(weeks=n) for n in range(70)]  # 2026 has 53 weeks, and 2027 has 52.
MONTH_ENDS = [day - timedelta(1) for day in MONTHS]
QUARTERS = [(2026 + n // 4, n % 4 + 1) for n in range(12)]
WORKING_DAYS = [day.date() for day in pd.bdate_range("2027-02-01", periods=30)]
BY_MONTH = (
    "%b %Y", "%B %Y", "%b-%y", "%b'%y", "%b%y", "%Y-%m", "%m/%Y", "%m.%Y", "%m/%y", "%y-%m", "%Y%m", "%Y %b",
    "%YM%m", "M %m.%Y", "%b", "%B", "FY%y P%m", "P%m/%Y", "%Y-%m-%d", "%d.%m.%Y", "%d %b %Y",
)  # fmt: skip
BY_WEEK = (
    "%G-W%V", "W%V %G", "KW%V/%G", "CW%V-%g", "%GW%V", "%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y",
    "%d-%b-%y", "%Y%m%d", "w/c %d/%m/%Y", "%a %d/%m/%Y", "%Y-%m-%d 00:00:00",
)  # fmt: skip
BY_QUARTER = ("Q{1} {0}", "{0}-Q{1}", "{0}Q{1}", "Q{1}/{2}", "{1}Q{2}", "FY{2} Q{1}", "Q{1} {0}/{3}")
SERIES = [
    *([day.strftime(style) for day in MONTHS] for style in BY_MONTH),
    *([day.strftime(style) for day in MONDAYS] for style in BY_WEEK),
    *([day.strftime(style) for day in MONTH_ENDS] for style in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y")),
    *([style.format(y, n, y % 100, y % 100 + 1) for y, n in QUARTERS] for style in BY_QUARTER),
    [day.strftime("%a %d.%m.%Y") for day in WORKING_DAYS],
    [day.strftime("%b-%y").upper() for day in MONTHS],
    [f"{day.month}/{day.year}" for day in MONTHS],
    [f"H{n % 2 + 1} {2026 + n // 2}" for n in range(10)],
    [f"{year}/{year % 100 + 1}" for year in range(2024, 2034)],
    [int(day.strftime("%Y%m")) for day in MONTHS],
    [datetime(day.year, day.month, day.day) for day in MONDAYS],
    MONTHS,
    MONTHS[::3],
    MONTH_ENDS,
    WORKING_DAYS,
    [date(2027, 1, 4) + timedelta(weeks=4 * n) for n in range(15)],
    [day.replace(day=n) for day in MONTHS for n in (1, 16)],
    list(range(1, 20)),
]


def following(periods):
    return next_period(Members("Period", periods))


@pytest.mark.parametrize("series", SERIES, ids=lambda series: ascii(series[0]))
def test_six_periods_are_followed_by_the_seventh(series):
    for start in range(len(series) - 6):
        assert following(series[start : start + 6]) == series[start + 6]


@pytest.mark.parametrize(
    ("periods", "name"),
    [
        ("Okt 2026; Nov 2026", "Dez 2026"),
        ("Dez 26; Jan 27; Feb 27", "Mär 27"),
        ("Mrz 27; Apr 27", "Mai 27"),
        ("Januar 2027; Februar 2027", "März 2027"),
        ("janv. 2027; févr. 2027", "mars 2027"),
        ("févr.-27; mars-27", "avr.-27"),
        ("noviembre de 2027; diciembre de 2027", "enero de 2028"),
        ("lug-27; ago-27", "set-27"),
        ("mrt; apr", "mei"),
        ("April; May", "June"),
        ("Jan 2027; Apr 2027; Jul 2027; Oct 2027", "Jan 2028"),
        ("2027年8月; 2027年9月", "2027年10月"),
        ("Week 51, 2027; Week 52, 2027", "Week 1, 2028"),
        ("2026-W52", "2026-W53"),
        ("2027-W52; 2027-W53", "2028-W01"),
        ("2027-W49; 2027-W51", "2028-W01"),
        ("2026-51; 2026-52", "2026-53"),
        ("W52; W53", "W01"),
        ("W51; W52; W01", "W02"),
        ("Week 59; Week 60", "Week 61"),
        ("FY27 P11; FY27 P12", "FY28 P01"),
        ("FY27 P12; FY27 P13", "FY28 P01"),
        ("FY27 W50; FY27 W51", "FY27 W52"),
        ("FY27 W52; FY28 W01", "FY28 W02"),
        ("Mar FY27; Apr FY28", "May FY28"),
        ("FY27; FY28", "FY29"),
        ("Y1 Q3; Y1 Q4", "Y2 Q1"),
        ("1st Quarter 2027; 2nd Quarter 2027", "3rd Quarter 2027"),
        ("T4 2026; T1 2027", "T2 2027"),
        ("Period 11; Period 12", "Period 13"),
        ("P-1; P-2", "P-3"),
        ("P008; P009", "P010"),
        ("Mar 22; Mar 29", "Apr 5"),
        ("20 Dec; 27 Dec", "3 Jan"),
        ("30/03; 31/03", "01/04"),
        ("01/01/2027; 01/02/2027", "01/03/2027"),
        ("2027-W11; 2027-W12; Apr 2027; May 2027", "Jun 2027"),
        ("Opening; Jan; Feb", "Mar"),
    ],
)
def test_the_next_name_is_in_the_style_of_the_list(periods, name):
    assert following(periods.split("; ")) == name


@pytest.mark.parametrize(
    "periods",
    [
        "Q3; Q4",  # Q1 or Q5
        "W51; W52",  # week 53 or week 1
        "FY27 W51; FY27 W52",
        "T3 2027; T4 2027",  # a trimestre, or any period
        "Nov FY27; Dec FY27",  # The fiscal year may end here.
        "01/11/2027; 01/12/2027",  # months, or days in January
        "15 Feb; 22 Feb",  # It may be a leap year.
        "Nov 15; Dec 15",  # days, or years
        "28/11; 28/12",
        "Jan W3; Jan W4",
        "Jan-Mar; Apr-Jun",
        "Jan-Mar 2027; Apr-Jun 2027",
        "Weeks 1-4; Weeks 5-8",
        "T-3; T-2; T-1",
        "P1; P2; P4; P8",
        "2027-01-04; 2027-01-11; 2027-02-20",
        "Jan; Feb; Mar; Apr; May; Jun; Jul; Aug; Sep; Oct; Nov; Dec",  # Jan is taken.
        "Jan 2027; Feb 2027; Rest",
    ],
)
def test_a_name_that_is_not_certain_is_not_given(periods):
    assert following(periods.split("; ")) is None


@pytest.mark.parametrize(
    ("periods", "day"),
    [
        ("2027-01-30 2027-02-28 2027-03-30", "2027-04-30"),
        ("2027-03-15 2027-03-22 2027-04-01 2027-05-01", "2027-06-01"),
        ("2027-01-04 2027-02-01 2027-03-01 2027-04-05 2027-05-03 2027-05-31 2027-07-05", "2027-08-02"),
        ("2026-12-14 2026-12-21 2027-01-04 2027-01-11 2027-01-18", "2027-01-25"),
    ],
)
def test_dates_with_uneven_steps(periods, day):
    assert following(list(map(date.fromisoformat, periods.split()))) == date.fromisoformat(day)


def test_dated_lines_are_repeated_on_the_new_periods_own_day():
    periods, monday = Members("Period", WORKING_DAYS[:10]), WORKING_DAYS[10]
    lines = pd.DataFrame({"Date": [WORKING_DAYS[9]], "Value": [5]})
    rolled, _ = shifted("demand", lines, periods, next_period(periods))
    assert rolled.values.tolist() == [[WORKING_DAYS[9], 5], [monday, 5]]


def test_a_roll_says_that_it_added_no_period():
    tables = frames(small() | {"periods": [["Period"], ["W51"], ["W52"]]})
    rolled = lotwise.roll_forward(lotwise.solve(lotwise.read_problem(tables)), tables)
    assert rolled.added is None
    assert "after W52 could not be named" in " ".join(rolled.notes)


@pytest.mark.parametrize(("book", "name"), [("month_slash_year", "04/2027"), ("quarters", "Q4 2027")])
def test_workbooks_with_the_year_last(book, name):
    assert next_period(books.read(ROOT / f"tests/faults/routine/{book}.xlsx").problem.periods) == name
