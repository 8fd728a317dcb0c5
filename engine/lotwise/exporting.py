"""The model as an MPS or LP file, for another solver."""

from pathlib import Path

import highspy
import pyomo.environ as pyo

from lotwise.audit import audit
from lotwise.horizon.extending import extended
from lotwise.horizon.searching import has_shared_limits
from lotwise.inputs.dust import without_dust
from lotwise.model.bounds import Bounds, bounds_below, derive_bounds, wide_bounds
from lotwise.model.build import build_model
from lotwise.problem import Problem
from lotwise.search.first_plan import first_plan
from lotwise.search.loading import Units, load
from lotwise.search.matrix import compile_model
from lotwise.shortages.easing import Eased, WithoutScarceMaterials
from lotwise.shortages.supply import Supply

FORMATS = (".mps", ".lp")


def write_model(problem: Problem, path: Path) -> bool:
    """The objective is the net cost. False if it is only close to that, as with stock tracking.

    Under "plan anyway", what each item is short of on its own is put off first. Under "carry on", the model
    and its objective include the look-ahead periods, whose demand may be lost if items share a limit.
    """
    if problem.settings.carries_on:
        problem = extended(problem, "priced" if has_shared_limits(problem) else "firm")
    if problem.settings.plans_anyway:
        problem = WithoutScarceMaterials(problem).problem
        problem = Eased(problem, Supply(problem).shortfall).problem
    problem = without_dust(problem)
    model = build_model(problem, _bounds_without_a_search(problem))
    matrix = compile_model(model.pyomo)
    highs = load(matrix, matrix.domain, Units.plain(matrix))
    for name_at, kind in ((highs.passColName, pyo.Var), (highs.passRowName, pyo.Constraint)):
        for position, part in enumerate(model.pyomo.component_data_objects(kind)):
            index = part.index() if isinstance(part.index(), tuple) else (part.index(),)
            name_at(
                position,
                "_".join([part.parent_component().local_name, *map(str, index)]).replace("-1", "all"),
            )
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError(0, "HiGHS could not write it", str(path))
    return not model.tracked


def _bounds_without_a_search(problem: Problem) -> Bounds:
    """Where the usual bounds need a plan's cost to be proven, that of the first plan serves."""
    if (usual := derive_bounds(problem)).is_proven:
        return usual
    checked = audit(problem, first_plan(problem))
    return wide_bounds(problem) if checked.violations else bounds_below(problem, checked.pricing.net_cost)
