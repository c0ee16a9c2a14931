"""From bytes to text: choosing an encoding, noticing garbled text, and parsing XML safely.

Start with ``encoding.py``.
"""
