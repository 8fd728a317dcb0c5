"""Finds a plan, and a bound on the cost of any plan. docs/search.md has the overview.

- `proving` runs a search within derived bounds, and makes its verdict hold without them.
- `portfolio` is the default search. Its methods share an `incumbent` and a `clock`.
- `first_plan`, `production_plan`, `decomposition` and `by_item/` work without the model.
- `whole_model` and `fix_and_optimise` run HiGHS on the model's `matrix`, or on a part of it.
"""
