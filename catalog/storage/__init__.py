"""What is on disk: the ledger, which is the truth, and the graph and index, which are derived from it.

Start with ``ledger.sql`` and ``index.sql``, and then read ``writer.py``, which keeps the three in step.
"""
