"""Files that belong to records: recordings under the media folder, and pictures in the data directory.

Start with ``record_files.py``, which decides which of them the public may have.
"""
