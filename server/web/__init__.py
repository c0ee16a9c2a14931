"""What every surface shares: the request's snapshot, links, languages, paging, errors and responses.

Start with ``context.py``.
"""
