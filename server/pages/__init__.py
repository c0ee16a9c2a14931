"""The public pages for people. Their templates are in ``server/templates``.

Start with ``browse.py``. ``record/``, ``node.py`` and ``collection.py`` have no routes: ``api/linked_data.py``
calls them when a client prefers HTML.
"""
