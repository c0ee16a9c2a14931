"""The graph and the index, which are derived from the ledger and can be remade at will.

Start with ``record.py``, which says what they take from one record. ``publication.py`` files that.
"""
