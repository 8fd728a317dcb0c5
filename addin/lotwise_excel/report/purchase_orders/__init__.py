"""A plan's orders as files to send: by supplier, and all together for an ERP's import.

`lines` chooses and prices the lines. `csv_files` and `printable` lay them out, and `folder` saves them.
"""
