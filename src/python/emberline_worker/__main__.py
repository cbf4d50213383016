"""Takes one task after another until the server goes away."""

import contextlib
import itertools
import os
import sys
import traceback

from . import shared_variables
from .channel import Channel, Message, Stopped
from .lifeline import end_with_server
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

            shared_variables.start_task()
            for answer in run(request, messages):
                # The query may end with this answer, and the client then reads its accumulators.
                shared_variables.post_updates()
                channel.send(answer)
            shared_variables.post_updates()
            outcome = {"kind": "done"}
        except Stopped:
            outcome = {"kind": "done"}
        except (Exception, SystemExit) as error:
            outcome = {"kind": "failed", "traceback": users_traceback(error)}
        with contextlib.suppress(OSError, ValueError):
            sys.stdout.flush()
        channel.send(Message(outcome))
        with contextlib.suppress(Stopped):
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


main()
