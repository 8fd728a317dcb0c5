"""One file for each thing that a planner can do. The terminal and the ribbon run the same files.

A command's file has these parts:
- A docstring, whose first line is what `lotwise --help` says of the command.
- `run(door, ...)`, which does the work. It reaches the workbook and the user only through the `Door`.
- `add_options(parser)`, for the terminal. Each option that the user gives is a keyword argument of `run`.
- `BUTTONS`, for the ribbon.

One line in `terminal/table.py` makes it a command, and one line in `ribbon/tab.py` puts it on the ribbon.
`shared/` has what the commands are built from.
"""
