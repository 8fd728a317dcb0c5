"""Step 3: from rows of cells to lines of members, periods and numbers."""
