"""Our own OAI-PMH repository. Harvesting another is in ``loaders/oai``.

Start with ``repository.py``, which answers the six verbs.
"""
