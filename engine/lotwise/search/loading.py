"""Hands a matrix to HiGHS, in units of a size that it can handle.

HiGHS's tolerances are absolute. Given quantities in the tens of millions, its branch and bound proves
bounds that are false. So large fractional variables are counted in larger units, all powers of two.
"""

from typing import NamedTuple

import highspy
import numpy as np

from lotwise.problem.levels import Array
from lotwise.search.matrix import Domain, Matrix

LARGEST_RANGE, LARGEST_COST = 2.0**12, 2.0**16
# The search has a thread for each core already. Left alone, HiGHS starts workers for every one of them.
_ALWAYS: dict[str, float | str] = {"output_flag": False, "small_matrix_value": 1e-12, "threads": 1}


class SolverError(RuntimeError):
    """HiGHS refused the model or an option, or stopped for a reason of its own."""


class Units(NamedTuple):
    """What HiGHS's 1 stands for, in each variable, in each row and in the cost."""

    columns: Array
    rows: Array
    cost: float

    @classmethod
    def plain(cls, matrix: Matrix) -> "Units":
        """Units of 1 throughout, so that nothing is scaled."""
        return cls(np.ones(len(matrix.domain.lower)), np.ones(len(matrix.row_lower)), 1.0)

    @classmethod
    def fitted(cls, matrix: Matrix, domain: Domain) -> "Units":
        """Units in which no fractional variable's range exceeds LARGEST_RANGE."""
        unbounded = np.isinf(domain.upper)
        columns = _power_of_two(np.where(domain.whole | unbounded, 1.0, domain.upper / LARGEST_RANGE))
        row_at, column_at = matrix.entry_rows(), np.array(matrix.entry_columns, int)

        def row_units() -> Array:
            largest = np.ones(len(matrix.row_starts))
            sizes = np.abs(matrix.entry_values) * columns[column_at]
            np.maximum.at(largest, row_at, np.where(columns[column_at] > 1, sizes, 1.0))
            return _power_of_two(largest)

        # A variable without a bound takes the size of the rows that it stands in.
        np.maximum.at(columns, column_at, np.where(unbounded[column_at], row_units()[row_at], 1.0))
        cost = min(np.abs(matrix.net_cost.coefficients * columns).max() / LARGEST_COST, columns.max())
        return cls(columns, row_units(), float(_power_of_two(np.array(cost))))


def _power_of_two(sizes: Array) -> Array:
    """Each size rounded up to a power of two, and to at least 1. Scaling by these loses no digits."""
    return 2.0 ** np.ceil(np.log2(np.maximum(sizes, 1.0)))


def load(matrix: Matrix, domain: Domain, units: Units, **options: float | str) -> highspy.Highs:
    """A HiGHS instance that holds the scaled matrix. Raises SolverError if it refuses that or an option."""
    highs = highspy.Highs()
    for name, value in (_ALWAYS | options).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused the option {name} = {value}.")
    starts, column_at = np.array(matrix.row_starts, np.int32), np.array(matrix.entry_columns, np.int32)
    status = highs.passModel(
        len(units.columns),
        len(units.rows),
        len(column_at),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        matrix.net_cost.constant / units.cost,
        matrix.net_cost.coefficients * units.columns / units.cost,
        domain.lower / units.columns,
        domain.upper / units.columns,
        np.array(matrix.row_lower) / units.rows,
        np.array(matrix.row_upper) / units.rows,
        starts,
        column_at,
        np.array(matrix.entry_values) * units.columns[column_at] / units.rows[matrix.entry_rows()],
        domain.whole.astype(np.int32),
    )
    # HiGHS can drop every row and go on to call what is left optimal.
    if status == highspy.HighsStatus.kError or highs.getNumRow() != len(units.rows):
        raise SolverError("HiGHS refused the model: its numbers differ too much in size.")
    return highs


def run_highs(highs: highspy.Highs) -> None:
    """Runs with a scheduler of its own. HiGHS keeps one for each thread that calls it.

    One that is left from the caller's own use of HiGHS would refuse our number of threads. One that we
    leave would refuse theirs, and on Windows it can deadlock when its thread ends.
    """
    highspy.Highs.resetThreadScheduler(False)
    try:
        highs.run()
    finally:
        highspy.Highs.resetThreadScheduler(False)


def solve_linear(matrix: Matrix, domain: Domain) -> Array | None:
    """The optimal value of each variable of a linear program, or None if HiGHS finds none."""
    highs = load(matrix, domain, Units.plain(matrix))
    run_highs(highs)
    return (
        np.array(highs.getSolution().col_value)
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        else None
    )
