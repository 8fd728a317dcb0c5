"""A plan that holds still: what is remembered of the last plan, and how a new one keeps to it.

- `memory.py` remembers a plan by the names of its members, and `archive.py` turns that into text.
- `anchor.py` lays the remembered lines onto the new problem, and `repair.py` adds what they lack.
- `holding.py` searches from there, and `recombining.py` takes back each move that is not worth making.
- `line_changes.py` and `input_changes.py` say what differs from the last plan.
"""
