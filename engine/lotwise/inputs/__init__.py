"""Turns tables as people type them into a checked problem."""
