"""The model in Pyomo: one block per concern, each with its constraints and its cost lines."""
