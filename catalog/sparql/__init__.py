"""Answers SPARQL queries, from the published graph or from another store, within limits of time and memory.

Start with ``service.py``, which takes a query from its text to its answer.
"""
