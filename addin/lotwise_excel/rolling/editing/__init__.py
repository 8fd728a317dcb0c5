"""Moves cells and sets values in a saved workbook, as Excel would, without calculating any formula.

A formula keeps its saved value only where that is provably still its value. `applying` is the way in.
"""
