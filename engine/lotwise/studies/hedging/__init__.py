"""Finds orders that do well across outcomes. Every candidate is judged in play."""
