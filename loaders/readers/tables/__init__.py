"""Readers of tables: CSV, workbooks and HTML. Each yields a ``Table``, in which ``layout.py`` finds the rows.

Start with ``delimited.py``, the reader of CSV.
"""
