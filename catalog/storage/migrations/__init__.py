"""Makes new ledgers, and brings those of earlier releases up to the present format.

Start with ``steps.py``, which lists the changes in order. ``runner.py`` applies them safely.
"""
