"""A record's page: its fields, its player, and its timelines.

Start with ``view.py``, which puts them together.
"""
