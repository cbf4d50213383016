"""Lets an error name the line that made the failing Column, for `getQueryContext()`.

PySpark's own way walks the stack through generators and tries to import IPython at every call, so the server has
plain clients turn it off. This one is quick enough to leave on.
"""

import os
import sys
from types import FrameType

import pyspark
from pyspark.errors import utils

from ._patching import replace

OWN_FOLDERS = (os.path.dirname(pyspark.__file__) + os.sep, os.path.dirname(__file__) + os.sep)


def install() -> None:
    if not pyspark.__version__.startswith("3."):
        replace(utils, _capture_call_site=_call_site)


def _call_site(*_: object) -> str:
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_code.co_filename.startswith(OWN_FOLDERS):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}" if frame else ""
