"""What every other part works on: the catalogue of terms, checked input, and a plan's arrays."""

from lotwise.problem.checked import Offers, Problem, Settings, Shares

__all__ = ["Offers", "Problem", "Settings", "Shares"]
