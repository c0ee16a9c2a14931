"""Who is running a command."""

import getpass
import os


def system_user() -> str:
    """Under sudo it is the real user, and not the service's account."""
    try:
        return os.environ.get("SUDO_USER") or getpass.getuser()
    except (KeyError, OSError):  # A container may run under a number that has no name.
        return "reelgraph"
