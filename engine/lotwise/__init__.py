"""The Lotwise engine: DataFrames in, DataFrames out.

The names below are the public interface, described in docs/library.md. Submodules are internal.
"""

from lotwise.faults import Fault, InputError, Place
from lotwise.inputs.read import read_problem
from lotwise.problem import Problem
from lotwise.search.standing import Progress
from lotwise.solving import Result, solve

__all__ = ["Fault", "InputError", "Place", "Problem", "Progress", "Result", "read_problem", "solve"]
