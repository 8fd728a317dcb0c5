"""What the steps of an import hand to each other: the choices, a file's table, and the known members."""
