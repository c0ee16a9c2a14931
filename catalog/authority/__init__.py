"""Staff's work on shared nodes: merging, splitting and linking them, and finding likely duplicates.

Start with ``actions.py``. Each action stores a decision, and ``rdf/decisions.py`` applies decisions to the graph.
"""
