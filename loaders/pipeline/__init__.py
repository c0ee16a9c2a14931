"""The steps of a batch between reading and storing: its rows are staged, and then each record is checked.

Start with ``staging.py`` and then ``checker.py``. The other modules are the checks, and the wording of their problems.
"""
