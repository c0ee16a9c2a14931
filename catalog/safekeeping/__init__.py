"""Keeps the only copy of the catalogue safe: backing it up, checking it, mending it and restoring it.

Start with ``backup.py`` and ``restore.py``. No public surface may import this package.
"""
