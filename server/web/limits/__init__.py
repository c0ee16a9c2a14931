"""What keeps one visitor from stalling the site: bounds on a request's size, time and rate, and on work at once.

Start with ``admission.py``, which stands before every route, and then ``places.py``.
"""
