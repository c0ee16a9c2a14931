"""The processes in which queries run. Oxigraph has no time limit, so a runaway query is stopped by ending one.

Start with ``pool.py``, which lends them out. ``process.py`` is the parent's side, and ``worker.py`` the child's.
"""
