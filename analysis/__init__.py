"""Checks a record against its recording, and makes machine drafts of a film's shots. It needs the analyse extra.

Start with ``analyse.py``.
"""
