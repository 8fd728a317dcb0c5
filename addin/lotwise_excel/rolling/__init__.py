"""Makes the next period's workbook out of a copy of the planner's own.

The engine says what the next period's tables hold, and `sources` puts real figures in place of its
assumptions. `in_place` then edits the copy until it reads as those tables:
1. `tables` works out which rows and columns must move, and which cells need new values.
2. `editing` does that in the file, and keeps formulas, names and notes pointing at the same things.
3. `comparing` reads the copy back. A table that differs is written afresh, on a sheet of its own.
"""
