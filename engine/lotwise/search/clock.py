"""The time limit of a search, with its reports of progress and the user's wish to stop."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic

PROGRESS_EVERY = 0.5  # seconds
GRACE_SHARE = 0.03  # of the time limit: so far past it may a search run to finish its last step


@dataclass(frozen=True)
class Progress:
    """How a search stands: the cost and gap are None until it has a plan. A study counts its parts."""

    seconds: float
    net_cost: float | None
    gap: float | None
    done: int | None = None
    total: int | None = None


class Clock:
    """Starts when it is made, so that building the model counts toward the time limit."""

    def __init__(
        self,
        time_limit: float,
        progress: Callable[[Progress], None] | None,
        cancel: Callable[[], bool] | None,
        is_over: Callable[[], bool] = lambda: False,
    ) -> None:
        """`cancel` is asked twice a second, and `is_over` every time."""
        self._is_over = is_over
        self.time_limit, self._progress, self._cancel = time_limit, progress, cancel
        self._started, self._next_report = monotonic(), 0.0
        self.cancelled = False
        self._figures: tuple[float | None, float | None] = (None, None)

    @property
    def seconds(self) -> float:
        """The seconds since the clock was made."""
        return monotonic() - self._started

    @property
    def left(self) -> float:
        """The seconds until the time limit. It is 0 once the search is cancelled or over."""
        return 0.0 if self.cancelled or self._is_over() else max(self.time_limit - self.seconds, 0.0)

    def part(self, seconds: float) -> "Clock":
        """A clock for one step of the work. It ends no later than this one, and is cancelled with it."""
        return Clock(
            min(seconds, self.left),
            lambda _: self.tick(*self._figures),
            lambda: self.cancelled,
            self._is_over,
        )

    def ending_early(self, share: float, *, with_plan: bool, hides_gap: bool = False) -> "Clock":
        """A clock for all the time that is left, which may stop once this share of it has passed.

        From then on it stops as soon as the search has a plan, or else as long as it has none, as `with_plan`
        says. With `hides_gap` it reports the gap as inf, for a search whose bound is not yet proven.
        """
        has_plan, patience = False, share * self.left

        def note(progress: Progress) -> None:
            nonlocal has_plan
            has_plan = progress.net_cost is not None
            self.tick(progress.net_cost, inf if hides_gap and progress.gap is not None else progress.gap)

        def should_stop() -> bool:
            return self.cancelled or (has_plan == with_plan and early.seconds > patience)

        early = Clock(self.left, note, should_stop)
        return early

    def tick(
        self,
        net_cost: float | None = None,
        gap: float | None = None,
        done: int | None = None,
        total: int | None = None,
    ) -> None:
        """Report progress and ask whether to stop, if it is time to."""
        self._figures = (net_cost, gap)
        if (seconds := self.seconds) >= self._next_report:
            self._next_report = seconds + PROGRESS_EVERY
            if self._progress:
                self._progress(Progress(seconds, net_cost, gap, done, total))
            self.cancelled = self.cancelled or bool(self._cancel and self._cancel())
