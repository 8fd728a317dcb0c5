"""An imitation of pywin32 and Excel, over which xlwings' real Windows back end runs on any system.

It shows which calls Lotwise makes, and what Lotwise does when one is refused. It cannot show what Excel
would really answer.
"""
