"""Finds orders that do well across outcomes, by sample average approximation.

Every candidate is simulated on the same sample of outcomes (`objective`). A `local_search` over small `moves`
takes turns with a `sourcing_model`. It is a heuristic, and proves no bound.
"""
