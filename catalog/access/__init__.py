"""Who may see what of a record, in every profile: private, under embargo, restricted, or open.

Start with ``closure.py``. ``views.py`` gives the record as the public sees it, and ``openings.py`` tells when a
change makes something more public.
"""
