"""How an answer is sent: choosing its format, and sending documents, files and long streams.

Start with ``negotiation.py``, which reads ``Accept``.
"""
