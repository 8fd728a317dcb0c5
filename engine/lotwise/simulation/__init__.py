"""Simulates a plan under outcomes of the uncertain inputs, many at a time.

`outcomes` draws them, and `simulate` runs each `period`: first the `shop_floor`, then the `stock`. With the
one expected outcome, the same rules make a whole plan from orders alone (`completing`).
"""
