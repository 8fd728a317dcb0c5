"""The options --quick, which leaves out the slow tests, and --note-slow, which lists them afresh.

A test is slow if it needs LibreOffice, or if slow.txt has it. So a new test is quick until it is noted there.
"""

from collections import defaultdict
from pathlib import Path

LIST = Path(__file__).parents[1] / "slow.txt"
QUICK_SECONDS = 130  # for all quick tests together, on one core
_HEADING = "# --quick runs only so many cases of each of these tests. --note-slow writes this file."


def _function_of(test):
    return test.partition("[")[0]


class Quick:
    def pytest_collection_modifyitems(self, config, items):
        cases_left = {name: int(cases) for cases, name in map(str.split, LIST.read_text().splitlines()[1:])}
        quick, slow = [], []
        for item in items:
            function = _function_of(item.nodeid)
            is_slow = "office" in item.fixturenames or cases_left.get(function, 1) < 1
            (slow if is_slow else quick).append(item)
            if function in cases_left:
                cases_left[function] -= 1
        config.hook.pytest_deselected(items=slow)
        items[:] = quick


class NoteSlow:
    """The cheapest parts get the time. A function's first case is one part, and its others are another."""

    def __init__(self):
        self._seconds = defaultdict(dict)

    def pytest_runtest_logreport(self, report):
        cases = self._seconds[_function_of(report.nodeid)]
        cases[report.nodeid] = cases.get(report.nodeid, 0.0) + report.duration

    def pytest_sessionfinish(self):
        parts = []
        for function, cases in self._seconds.items():
            first, *others = cases.values()
            parts += [(first, first, 0, function), (first + sum(others), sum(others), 1, function)]
        slow, spent = {}, 0.0
        for _, seconds, cases_before, function in sorted(parts):
            if (spent := spent + seconds) > QUICK_SECONDS:
                slow[function] = min(slow.get(function, 1), cases_before)
        LIST.write_text("\n".join([_HEADING, *(f"{slow[name]} {name}" for name in sorted(slow)), ""]))
