"""Records in the forms that other systems take, with a package for each standard. None knows of HTTP requests.

Start with ``exports.py``, which lists the public export formats.
"""
