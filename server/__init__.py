"""The web front: one Flask app, with a blueprint for each surface.

Start with ``app.py``, which lists them. ``api`` and ``pages`` are public, ``staff`` needs an account, and ``web`` is
what all three share.
"""
