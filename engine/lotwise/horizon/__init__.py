"""The setting horizon_end = "carry on": plan some look-ahead periods too, and show only the listed ones.

`outlook` says what demand is assumed, `length` for how long, and `sustaining` cuts it to what can be had.
`extending` makes the longer problem, `searching` finds its plan, and `notes` says what was assumed.
`ending` values what any plan leaves behind, so that two plans can be compared like with like.
"""
