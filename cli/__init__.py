"""The ``reelgraph`` command.

Start with ``main.py``, which lists the commands. ``context.py`` has what they share.
"""
