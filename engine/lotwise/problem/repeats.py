"""Rows that give the same quantity twice. They count once, though they may be two lines of one total."""

from collections.abc import Sequence

from lotwise.problem.catalogue import PERIOD
from lotwise.problem.faults import Findings
from lotwise.problem.members import Members, Rank
from lotwise.problem.row import Row

MOST_NAMED = 20
_ADD_UP = "If they are two lines, add them up in one row. If not, remove one."
_DATED = " Rows under a Date add up by themselves."


def warn_of_repeats(
    name: str, pairs: Sequence[tuple[Row, Row]], axes: Sequence[Members], findings: Findings
) -> None:
    """Each pair has the earlier row first. A repeated 0 changes nothing either way."""
    pairs = [pair for pair in pairs if pair[0].expected and pair[0].place != pair[1].place]
    remedy = _ADD_UP + (_DATED if any(axis.key == PERIOD for axis in axes) else "")
    for first, second in pairs[:MOST_NAMED]:
        case = _case(first, second, axes)
        message = f"Two rows give the same {name} of {first.expected:,.10g}{case}, and it counts once."
        findings.warn(message, remedy, second.place, first.place)
    if rest := pairs[MOST_NAMED:]:
        message = f"More rows repeat a value of {name} that counts once: {len(rest):,}, from this one on."
        findings.warn(message, remedy, rest[0][1].place, rest[0][0].place)


def _case(first: Row, second: Row, axes: Sequence[Members]) -> str:
    """The first members that both rows select, as in " for period 1, item Resin"."""
    named = []
    for axis, one, other in zip(axes, first.selections, second.selections, strict=False):
        if max(one.rank, other.rank) > Rank.ALL:
            position = max(one.span.start or 0, other.span.start or 0)
            named.append(f"{axis.key.lower()} {axis.labels[position]}")
    return f" for {', '.join(named)}" if named else ""
