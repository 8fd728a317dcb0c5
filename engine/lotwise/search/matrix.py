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
    """A cost as a coefficient for each variable, and a constant."""

    coefficients: Array
    constant: float

    def at(self, point: Array) -> float:
        """The cost at these values of the variables."""
        return float(self.coefficients @ point + self.constant)


class Domain(NamedTuple):
    """The range of each variable, and whether it is whole."""

    lower: Array
    upper: Array
    whole: Array

    def around(self, point: Array, reach: Array | int) -> "Domain":
        """The domain with the whole variables kept within `reach` of the point."""
        lower = np.where(self.whole, (point - reach).clip(self.lower, self.upper), self.lower)
        upper = np.where(self.whole, (point + reach).clip(self.lower, self.upper), self.upper)
        return Domain(lower, upper, self.whole)

    def near(self, point: Array, may_move: Array) -> "Domain":
        """The domain with the whole variables fixed at the point, but for those that `may_move` a little.

        They get 3 units and 3% of their value either way, and at most 25 units.
        """
        return self.around(point.round(), (3 + 0.03 * point).round().clip(max=25) * may_move)

    def relaxing(self, variables: Array) -> "Domain":
        """The domain in which the variables of this mask may be fractional."""
        return self._replace(whole=self.whole & ~variables)


@dataclass
class Matrix:
    """A mixed-integer linear program, with its rows in compressed sparse row form."""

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
        """The position of a Pyomo variable."""
        return self.columns[id(variable)]

    def entry_rows(self) -> Array:
        """The row of each entry."""
        return np.repeat(
            np.arange(len(self.row_starts)),
            np.diff(np.array([*self.row_starts, len(self.entry_columns)], int)),
        )

    def copy(self) -> "Matrix":
        """A matrix with rows of its own, for a thread that adds cuts."""
        return Matrix(*(value.copy() if isinstance(value, list) else value for value in vars(self).values()))  # type: ignore[arg-type]

    def add_row(self, lower: float, columns: list[int], values: list[float], upper: float = inf) -> None:
        """Adds the row lower <= values x columns <= upper."""
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.row_starts.append(len(self.entry_columns))
        self.entry_columns += columns
        self.entry_values += values


def compile_model(model: Block) -> Matrix:
    """The matrix of a built Pyomo model."""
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
