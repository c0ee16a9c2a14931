"""Loading files from the browser: a dry run and then the load, each in a process of its own.

Start with ``views.py``. ``job.py`` is an upload's folder, and ``runner.py`` the process.
"""
