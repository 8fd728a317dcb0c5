"""From a planner's extracts to the tables of a workbook: `new --from`, `import` and `refresh`.

The steps are, in order: opening, joining, recognising, judging, converting, shaping, merging and placing.
`pipeline` runs them.
"""
