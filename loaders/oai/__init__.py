"""Harvests another repository's OAI-PMH feed, as a batch.

Start with ``harvest.py``. ``feed.py`` speaks the protocol.
"""
