"""From grids of cells to tables, keeping the address of each value."""
