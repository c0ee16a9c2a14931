"""Search in Chinese and other languages: matching words, ranking records, counting facets and marking hits.

Start with ``results.py``, whose ``find`` runs a search. What is indexed is in ``storage/derived/fulltext.py``.
"""
