"""Plans and a bound for large buying problems, without the model: each item is a small dynamic programme.

An order slot, or slot, is one supplier in one period. A source is one way to get an item in a period. Items
meet in the fixed costs and trucks of the slots, and in limits such as budgets. Relaxing those gives a
Lagrangian bound (`bound`), and letting each item respond to the others gives plans (`best_response`). Both
solve the programme of `grid` on the figures of `terms`.
"""
