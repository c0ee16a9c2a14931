"""A module for each command, or family of commands.

Each imports the code that it runs only when it runs, so that --help is quick. Start with ``history.py``.
"""
