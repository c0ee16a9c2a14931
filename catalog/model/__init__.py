"""What a record is, and the profiles that define which fields each kind of record has. No RDF is made here.

Start with ``record.py`` and then ``profile.py``.
"""
