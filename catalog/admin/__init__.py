"""What only staff may see or do: private records, history, accounts, sessions, backups and checks.

No public surface may import this package. Start with ``history.py``, the shortest example of changing the ledger.
"""
