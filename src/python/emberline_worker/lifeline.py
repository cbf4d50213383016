"""Ends the worker, and the processes that users' functions started, when the server dies."""

import contextlib
import os
import select
import signal
import sys
import threading
from typing import NoReturn


def end_with_server() -> None:
    """Standard input closes when the server dies, however it dies. Users' code gets an empty one."""
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if sys.platform == "win32":
        # Ctrl-C reaches every process of a console. Elsewhere the worker has a process group of its own.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import fcntl

        # SIGIO ends the group even while native code holds the interpreter's lock. It comes only if nobody reads.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if select.select([lifeline], [], [], 0)[0]:
            end_process_group()
    else:
        threading.Thread(target=_end_when_closed, args=[lifeline], daemon=True).start()


def end_process_group() -> NoReturn:
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def _end_when_closed(descriptor: int) -> None:
    with contextlib.suppress(OSError):
        os.read(descriptor, 1)
    end_process_group()
