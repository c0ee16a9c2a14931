"""The published graph as a whole: its dumps, its VoID and DCAT, and its sitemaps.

Start with ``triples.py``.
"""
