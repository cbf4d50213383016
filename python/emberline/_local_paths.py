"""Between this system's paths and Hadoop's. On Windows, `C:\\data` is `file:/C:/data`."""

import os
import re


def file_uri(local: str) -> str:
    """As Hadoop prints it, with nothing percent-encoded."""
    path = os.path.abspath(local).replace(os.path.sep, "/")
    return "file:" + ("/" if not path.startswith("/") else "//" if path.startswith("//") else "") + path


def local_of(written: str) -> str:
    """The absolute path that a plain path or a `file:` URI stands for."""
    path = re.sub(r"^file:(//(?=/))?", "", written)
    return os.path.abspath(re.sub(r"^/+(?=[A-Za-z]:)", "", path) if is_windows() else path)


def in_hadoop_form(written: str) -> str:
    """On Windows, a local path gets forward slashes, and one before its drive, which would else pass for a scheme."""
    if not is_windows() or re.match(r"(?!file:)[A-Za-z][\w+.-]+:/", written):
        return written
    return re.sub(r"^(file:(?://)?)?/?(?=[A-Za-z]:(/|$))", r"\1/", written.replace("\\", "/"))


def without_slash_before_drive(path: str) -> str:
    return re.sub(r"^/(?=[A-Za-z]:)", "", path) if is_windows() else path


def is_windows() -> bool:
    return os.path.sep == "\\"
