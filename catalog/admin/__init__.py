"""What only staff may see or do: private records, history, accounts, sessions and the audit log.

No public surface may import this package. Start with ``withdrawal.py``, the shortest example of changing the ledger.
"""
