"""The back end for a saved file. It reads the zip itself, and grafts rendered sheets into it."""
