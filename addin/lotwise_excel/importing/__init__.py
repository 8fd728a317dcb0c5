"""From a planner's extracts to the tables of a workbook: `new --from`, `import` and `refresh`.

`workbooks` is the way in, and `pipeline` runs the steps:
1. `opening` and `joining` make a table of each file.
2. `recognising` and `judging` say what each column means, or `asking` says what is in doubt.
3. `converting` turns the rows into members, periods and numbers.
4. `shaping` and `offers` gather them by parameter, and `merging` puts them into a `draft` of the workbook.
5. `placing` finds the cells for what has changed.
"""
