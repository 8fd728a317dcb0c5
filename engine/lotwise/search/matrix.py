"""The Pyomo model as plain arrays, which HiGHS can be given many times over."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from lotwise.model.ledger import Block, Expression
from lotwise.problem.levels import Array


class Linear(NamedTuple):
    coefficients: Array
    constant: float

    def at(self, point: Array) -> float:
        return float(self.coefficients @ point + self.constant)


class Domain(NamedTuple):
    """The range of each variable, and whether it is whole."""

    lower: Array
    upper: Array
    whole: Array

    def around(self, point: Array, reach: Array | int) -> "Domain":
        """Keep the whole variables within `reach` of the point."""
        lower = np.where(self.whole, (point - reach).clip(self.lower, self.upper), self.lower)
        upper = np.where(self.whole, (point + reach).clip(self.lower, self.upper), self.upper)
        return Domain(lower, upper, self.whole)

    def near(self, point: Array, may_move: Array) -> "Domain":
        """Hold the whole variables, but let these move by a few units, or by more if large."""
        return self.around(point.round(), (3 + 0.03 * point).round().clip(max=25) * may_move)

    def relaxing(self, variables: Array) -> "Domain":
        return self._replace(whole=self.whole & ~variables)


@dataclass
class Matrix:
    columns: dict[int, int]  # by the id of the Pyomo variable
    domain: Domain
    net_cost: Linear
    gross_cost: Linear
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    row_starts: list[int] = field(default_factory=list)
    entry_columns: list[int] = field(default_factory=list)
    entry_values: list[float] = field(default_factory=list)

    def column(self, variable: Expression) -> int:
        return self.columns[id(variable)]

    def entry_rows(self) -> Array:
        return np.repeat(
            np.arange(len(self.row_starts)),
            np.diff(np.array([*self.row_starts, len(self.entry_columns)], int)),
        )

    def copy(self) -> "Matrix":
        """For a thread that adds rows of its own."""
        return Matrix(*(value.copy() if isinstance(value, list) else value for value in vars(self).values()))  # type: ignore[arg-type]

    def add_row(self, lower: float, columns: list[int], values: list[float], upper: float = inf) -> None:
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.row_starts.append(len(self.entry_columns))
        self.entry_columns += columns
        self.entry_values += values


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

    domain = Domain(
        np.array([variable.lb for variable in variables], float),
        np.array([inf if variable.ub is None else variable.ub for variable in variables], float),
        np.array([variable.is_integer() for variable in variables]),
    )
    matrix = Matrix(columns, domain, linear(model.net_cost.expr), linear(model.gross_cost.expr))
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
