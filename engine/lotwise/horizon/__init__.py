"""The setting horizon_end = "carry on": plan some look-ahead periods too, and show only the listed ones.

`extrapolation` gives the assumed demand, `length` its span, and `sustaining` cuts it to what can be had.
`extending` makes the longer problem, `searching` finds its plan, and `notes` says what was assumed.
`ending` values what any plan leaves behind, so that two plans can be compared like with like.
"""
