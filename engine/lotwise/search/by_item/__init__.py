"""Plans and a bound for large buying problems, without the model: each item is a small dynamic programme.

Items meet only in their suppliers' fixed costs and trucks. Pricing those gives a Lagrangian bound, and
letting items respond to each other gives plans.
"""
