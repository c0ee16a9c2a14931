"""Turns rows into records: which field each column feeds, what each cell means, and what is filled in.

Start with ``draft.py``, which uses ``headings.py`` for the columns and ``cells.py`` for the values.
"""
