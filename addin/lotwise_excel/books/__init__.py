"""Two thin back ends, a saved file and a live book, behind one interface."""
