"""The `emberline` command, with this interpreter for Python functions."""

import os
import signal
import subprocess
import sys

from ._bundle_paths import command_line


def main() -> None:
    command = [*command_line(), *sys.argv[1:]]
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if sys.platform == "win32":
        from ._windows_job import end_children_with_this_process

        end_children_with_this_process()
        # These reach every process of the console, and the command decides what to make of them.
        for number in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(number, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
