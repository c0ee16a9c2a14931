"""The core: what a record is, how it becomes RDF, where it is stored, and what the public may read of it.

Start with ``catalog.py``, the data directory. It opens a snapshot for readers, or the writer.
This is the only package that knows the tables of the ledger and the index. A name with a leading underscore may be
used anywhere inside it, and nowhere outside.
"""
