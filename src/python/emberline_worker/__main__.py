"""Takes one task after another until the server goes away."""

import contextlib
import itertools
import os
import select
import signal
import sys
import threading
import traceback

from .channel import Channel, Message
from .surroundings import enter


def main() -> None:
    end_with_server()
    channel = Channel()
    while True:
        request = channel.receive()
        messages = channel.receive_input()
        try:
            if wrong := version_mismatch(request.header["pythonVersion"]):
                raise RuntimeError(wrong)
            enter(request.header)
            # Imported late, so that a missing PySpark or PyArrow is reported like any other failure.
            from .modes import run

            for answer in run(request, messages):
                channel.send(answer)
            outcome = {"kind": "done"}
        except (Exception, SystemExit) as error:
            outcome = {"kind": "failed", "traceback": users_traceback(error)}
        with contextlib.suppress(OSError, ValueError):
            sys.stdout.flush()
        channel.send(Message(outcome))
        for _ in messages:
            pass


def version_mismatch(wanted: str) -> str | None:
    actual = f"{sys.version_info.major}.{sys.version_info.minor}"
    if wanted == actual:
        return None
    return (
        f"[PYTHON_VERSION_MISMATCH] The client runs Python {wanted}, but the server's workers run Python {actual}"
        f" ({sys.executable}). Start the server with --python and the client's interpreter."
    )


def users_traceback(error: BaseException) -> str:
    """The traceback without this package's own frames, nor those of PyArrow's through which it called the user."""
    report = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = report
    while link:
        frames = (frame for frame in link.stack if os.path.dirname(frame.filename) != os.path.dirname(__file__))
        link.stack[:] = itertools.dropwhile(lambda frame: frame.filename.startswith("pyarrow/"), frames)
        link = link.__cause__ or link.__context__
    return "".join(report.format())


def end_with_server() -> None:
    """Standard input closes when the server dies, however it dies. Users' code gets an empty one."""
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import fcntl

        # SIGIO ends the process even while native code holds the interpreter's lock. It comes only if nobody reads.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if select.select([lifeline], [], [], 0)[0]:
            os._exit(0)
    else:
        threading.Thread(target=exit_when_closed, args=[lifeline], daemon=True).start()


def exit_when_closed(descriptor: int) -> None:
    with contextlib.suppress(OSError):
        os.read(descriptor, 1)
    os._exit(0)


main()
