"""The public routes for programs: linked data, SPARQL, OAI-PMH, IIIF, media, dumps and reconciliation.

Start with ``linked_data.py``. These modules hold only HTTP; the documents are made in ``exchange`` and ``catalog``.
"""
