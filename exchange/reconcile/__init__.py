"""The Reconciliation Service API, by which OpenRefine matches names to our shared nodes.

Start with ``messages.py`` for the protocol, and ``matching.py`` for the scores.
"""
