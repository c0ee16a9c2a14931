"""Records and collections in the IIIF Presentation API 3, with captions in WebVTT.

Start with ``manifest.py``.
"""
