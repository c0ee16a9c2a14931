"""Forms that are made from a profile, and saved as a batch of one row.

Start with ``form_data.py``, which holds what is typed, and then ``form.py``. The pages are in ``staff/editing.py``.
"""
