"""Files for staff, which load back unchanged: whole exports, empty templates, and rejected rows.

They hold private records and staff-only fields, so no public surface may import this. Start with ``tables.py``.
"""
