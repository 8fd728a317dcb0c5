"""The Pyomo model as plain arrays, which HiGHS can be given many times over."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from lotwise.levels import Array
from lotwise.model.ledger import Block, Expression


class SolverError(RuntimeError):
    """HiGHS refused the model or an option, or stopped for a reason of its own."""


class Linear(NamedTuple):
    coefficients: Array
    constant: float

    def at(self, point: Array) -> float:
        return float(self.coefficients @ point + self.constant)


@dataclass
class Matrix:
    columns: dict[int, int]  # by the id of the Pyomo variable
    lower: Array
    upper: Array
    whole: Array
    net_cost: Linear
    gross_cost: Linear
    row_lower: list[float]
    row_upper: list[float]
    row_starts: list[int]
    entry_columns: list[int]
    entry_values: list[float]

    def column(self, variable: Expression) -> int:
        return self.columns[id(variable)]

    def add_row(self, lower: float, columns: list[int], values: list[float], upper: float = inf) -> None:
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.row_starts.append(len(self.entry_columns))
        self.entry_columns += columns
        self.entry_values += values

    def to_highs(self, whole_values: Array | None = None, **options: float | str | bool) -> highspy.Highs:
        """Load a solver. With `whole_values`, whole variables are fixed there and a linear model is left."""
        highs = highspy.Highs()
        for name, value in {"output_flag": False, **options}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(f"HiGHS refused the option {name} = {value}.")
        lower, upper, whole = self.lower, self.upper, self.whole
        if whole_values is not None:
            lower, upper = np.where(whole, whole_values, lower), np.where(whole, whole_values, upper)
            whole = np.zeros_like(whole)
        status = highs.passModel(
            len(lower), len(self.row_lower), len(self.entry_values),
            int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize),
            self.net_cost.constant, self.net_cost.coefficients, lower, upper,
            np.array(self.row_lower), np.array(self.row_upper), np.array(self.row_starts, np.int32),
            np.array(self.entry_columns, np.int32), np.array(self.entry_values), whole.astype(np.int32),
        )  # fmt: skip
        if status == highspy.HighsStatus.kError or highs.getNumRow() != len(self.row_lower):
            raise SolverError("HiGHS refused the model: its numbers differ too much in size.")
        return highs


def compile_model(model: Block) -> Matrix:
    variables = list(model.component_data_objects(pyo.Var))
    columns = {id(variable): column for column, variable in enumerate(variables)}

    def terms(expression: Expression) -> tuple[list[int], list[float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        return (
            [columns[id(variable)] for variable in form.linear_vars],
            list(form.linear_coefs),
            form.constant,
        )

    def linear(expression: Expression) -> Linear:
        positions, values, constant = terms(expression)
        coefficients = np.zeros(len(variables))
        coefficients[positions] = values
        return Linear(coefficients, float(constant))

    matrix = Matrix(
        columns,
        np.array([variable.lb for variable in variables], float),
        np.array([inf if variable.ub is None else variable.ub for variable in variables], float),
        np.array([variable.is_integer() for variable in variables]),
        linear(model.net_cost.expr),
        linear(model.gross_cost.expr),
        [], [], [], [], [],
    )  # fmt: skip
    for constraint in model.component_data_objects(pyo.Constraint):
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        positions, values, constant = terms(body)
        matrix.add_row(
            -inf if lower is None else lower - constant,
            positions,
            values,
            inf if upper is None else upper - constant,
        )
    return matrix
