"""From a planner's extracts to the tables of a workbook: `new --from`, `import` and `refresh`.

`workbooks` is the way in, and `pipeline` runs the steps. Each step is a package:
1. `opening` makes a table of each file.
2. `recognising` says what each column means, or what is in doubt.
3. `converting` turns the rows into members, periods and numbers.
4. `drafting` gathers them by parameter, and puts them into a draft of the workbook.
5. `writing` finds the cells for what has changed.

The steps hand each other the `records`. To teach Lotwise a new header, add it to `vocabulary.kinds`.
"""
