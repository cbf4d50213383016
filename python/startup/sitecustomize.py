"""`emberline run` and `emberline submit` put this on a program's PYTHONPATH, so Python runs it at start-up.

It is read by whatever Python the command starts, however old, and so keeps to syntax that all of them know.
"""

import importlib.machinery
import importlib.util
import os
import sys


def run_hidden_module() -> None:
    """Runs the `sitecustomize` that Python would have found but for this one."""
    here = os.path.dirname(os.path.abspath(__file__))
    others = [entry for entry in sys.path if os.path.abspath(entry) != here]
    spec = importlib.machinery.PathFinder.find_spec("sitecustomize", others)
    if spec and spec.loader:
        spec.loader.exec_module(importlib.util.module_from_spec(spec))


if "EMBERLINE_LAUNCH" in os.environ and sys.version_info >= (3, 10):
    from emberline._launch import prepare

    prepare()
run_hidden_module()
