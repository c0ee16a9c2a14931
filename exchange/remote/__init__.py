"""Pushes the published graph to another SPARQL store, for ``reelgraph publish``.

Start with ``push.py``. ``state.py`` remembers what was sent, in a small database of its own.
"""
