"""Puts what the data sources say in place of what a roll assumes. `taking` is the way in."""
