"""The names of periods, and of dates in text.

`names.read_name` is the one place that takes a name apart. Its readings give the order of the periods
(`inputs.chronology`), the days that they hold (`problem.dates`), other ways to write them (`problem.aliases`)
and the name of the next one (`successor`).
"""
