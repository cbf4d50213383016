"""Finds and opens files as Hadoop does."""

import bz2
import glob
import gzip
import os
import re
from collections.abc import Callable
from typing import Any, BinaryIO, cast

from .._local_paths import file_uri, local_of
from .errors import java_error

#: By the ending of a file's name: the class that users name, and how to open it.
CODECS: dict[str, tuple[str, Callable[..., Any]]] = {
    ".gz": ("org.apache.hadoop.io.compress.GzipCodec", gzip.open),
    ".bz2": ("org.apache.hadoop.io.compress.BZip2Codec", bz2.open),
}
OTHER_CODECS = (".deflate", ".lz4", ".snappy", ".zst")


def refuse(what: str) -> Any:
    from .._context import refuse  # Workers import this module, and have no use for the Connect client.

    refuse(what)


def local_path(path: str) -> str:
    from .._jvm.mounts import mounted_path
    from .._jvm.paths import Path

    if mounted := mounted_path(Path(path)):
        return mounted
    scheme = re.match(r"([a-zA-Z][\w+.-]+):/", path)
    if scheme and scheme[1] != "file":
        refuse(f"RDDs on {scheme[1]}:// paths")
    return local_of(path)


def list_files(paths: str, skips_folders: bool = False) -> list[str]:
    """Takes paths and glob patterns, with commas between them. A folder stands for the files directly in it."""
    files: list[str] = []
    for pattern in map(local_path, re.split(r",(?![^{]*\})", paths)):
        matches = [match for plain in _without_braces(pattern) for match in sorted(glob.glob(plain))]
        if not (matches := list(filter(_is_visible, matches))):
            raise java_error(
                "org.apache.hadoop.mapred.InvalidInputException", f"Input path does not exist: {file_uri(pattern)}"
            )
        for match in matches:
            inside = (os.path.join(match, name) for name in sorted(os.listdir(match))) if os.path.isdir(match) else None
            files += filter(_is_visible, inside) if inside else [match]
    folders = [file for file in files if os.path.isdir(file)]
    if folders and not skips_folders:
        raise java_error("java.io.IOException", f"{file_uri(folders[0])} is a folder inside a folder of input files.")
    return [file for file in files if file not in folders]


def _without_braces(pattern: str) -> list[str]:
    if not (choice := re.search(r"\{([^{}]*)\}", pattern)):
        return [pattern.replace("[^", "[!")]
    before, after = pattern[: choice.start()], pattern[choice.end() :]
    return [plain for option in choice[1].split(",") for plain in _without_braces(before + option + after)]


def _is_visible(path: str) -> bool:
    return not os.path.basename(path).startswith(("_", "."))


def is_compressed(path: str) -> bool:
    ending = os.path.splitext(path)[1]
    if ending in OTHER_CODECS:
        refuse(f"RDDs of {ending} files")
    return ending in CODECS


def ending_of(codec_class: str | None) -> str:
    endings = {name: ending for ending, (name, _) in CODECS.items()}
    return "" if not codec_class else endings.get(codec_class) or str(refuse(f"saving an RDD with {codec_class}"))


def open_file(path: str, mode: str) -> BinaryIO:
    _, opener = CODECS.get(os.path.splitext(path)[1], (None, open))
    return cast(BinaryIO, opener(path, mode))
