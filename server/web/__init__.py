"""What every surface shares: the request's snapshot, links, languages, content negotiation, paging and errors.

Start with ``context.py``.
"""
