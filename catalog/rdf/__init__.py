"""Turns records into triples, and validates those with SHACL. Nothing here reads or writes the data directory.

Start with ``lift.py``. ``nodes.py`` works out which shared node a value names.
"""
