"""The limits that a worker process puts on itself: no sockets, bounded memory, no outliving its parent."""

import ctypes
import fcntl
import os
import resource
import signal
import struct
import sys
from errno import EPERM

PR_SET_SECCOMP, PR_SET_NO_NEW_PRIVS, SECCOMP_MODE_FILTER = 22, 38, 2
LOAD_NUMBER, JUMP_IF_EQUAL, RETURN = 0x20, 0x15, 0x06
FAIL_WITH, ALLOW = 0x00050000, 0x7FFF0000
SOCKET_CALL = {"x86_64": 41, "aarch64": 198}


def confine(lifeline: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _die_with_parent(lifeline)
    if sys.platform == "linux" and os.uname().machine in SOCKET_CALL:
        _forbid_sockets(SOCKET_CALL[os.uname().machine])


def limit_memory(size: int | None) -> None:
    """Make allocations past ``size`` bytes fail. Address space that is only reserved does not count."""
    _, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
    if size is None or (ceiling != resource.RLIM_INFINITY and size > ceiling):
        size = ceiling
    resource.setrlimit(resource.RLIMIT_DATA, (size, ceiling))


def _die_with_parent(lifeline: int) -> None:
    """Have the kernel end this process, even in mid-query, when the other end of the pipe closes.

    PR_SET_PDEATHSIG would not do: it follows the thread that started us, and a server retires idle threads.
    """
    for fatal in (signal.SIGIO, signal.SIGALRM):
        signal.signal(fatal, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _forbid_sockets(socket_call: int) -> None:
    """Install a seccomp filter under which socket(2) fails. A kernel without seccomp declines it."""
    steps = [
        (LOAD_NUMBER, 0, 0, 0),
        (JUMP_IF_EQUAL, 0, 1, socket_call),
        (RETURN, 0, 0, FAIL_WITH | EPERM),
        (RETURN, 0, 0, ALLOW),
    ]
    instructions = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = ctypes.create_string_buffer(struct.pack("HP", len(steps), ctypes.addressof(instructions)))
    prctl = ctypes.CDLL(None).prctl
    prctl.argtypes = [ctypes.c_int, *[ctypes.c_ulong] * 4]
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, ctypes.addressof(program), 0, 0)
