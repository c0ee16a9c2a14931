"""The one way in. Files, forms, feeds and the analyser all load their rows as a batch.

Start with ``batch.py``. ``readers`` turns files into rows, ``mapping`` turns rows into records, and ``pipeline``
checks those against the ledger and the shapes.
"""
