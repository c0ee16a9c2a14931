"""The search page, and its results as JSON and CSV.

Start with ``view.py``. ``parameters.py`` reads the address, and ``catalog/search`` does the searching.
"""
