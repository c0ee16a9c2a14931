"""All that the public reads. Pages, protocols and exports get their data here, and never see a private row.

Start with ``snapshot.py``. The other modules are named queries on a snapshot.
"""
