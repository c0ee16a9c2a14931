"""What can be seen in a film's frames: cuts, camera movements, colours and faces. It knows nothing of records.

Start with ``footage.py``, which runs the others over a film.
"""
