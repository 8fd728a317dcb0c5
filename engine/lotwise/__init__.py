"""The Lotwise engine: DataFrames in, DataFrames out.

The names below are the public interface, described in docs/library.md. Submodules are internal.
"""

from lotwise.problem import Problem
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.results.result import Result
from lotwise.search.clock import Progress
from lotwise.solving import read_problem, solve
from lotwise.studies.compare import Comparison, compare
from lotwise.studies.explaining import Explanation, explain
from lotwise.studies.hedge import Hedge, hedge
from lotwise.studies.replay import Replay, replay
from lotwise.studies.rolling import Rolled, roll_forward
from lotwise.studies.stress import Stress, stress
from lotwise.studies.sweep import Sweep, sweep

__all__ = [
    "Comparison",
    "Explanation",
    "Fault",
    "Hedge",
    "InputError",
    "Place",
    "Problem",
    "Progress",
    "Replay",
    "Result",
    "Rolled",
    "Stress",
    "Sweep",
    "compare",
    "explain",
    "hedge",
    "read_problem",
    "replay",
    "roll_forward",
    "solve",
    "stress",
    "sweep",
]
