"""Writes an RDD as a folder with one file for each partition."""

import os
import shutil
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from .._local_paths import file_uri
from .errors import java_error
from .paths import ending_of, local_path, open_file

#: Writes the items of one partition.
Writer = Callable[[BinaryIO, Iterable[Any]], None]


def save(rdd: Any, path: str, write: Writer, name: str = "part-{:05}") -> None:
    """A failed job leaves nothing behind."""
    __tracebackhide__ = True
    folder = Path(local_path(path))
    staging = folder / "_temporary"
    existed = folder.exists()
    if existed and rdd.ctx._conf.get("spark.hadoop.validateOutputSpecs", "true").lower() != "false":
        message = f"Output directory {file_uri(str(folder))} already exists"
        raise java_error("org.apache.hadoop.mapred.FileAlreadyExistsException", message)
    staging.mkdir(parents=True)
    try:
        rdd.mapPartitionsWithIndex(partial(_write_part, str(staging), name, write)).collect()
        for part in staging.iterdir():
            part.replace(folder / part.name)
    except BaseException:
        shutil.rmtree(staging if existed else folder)
        raise
    staging.rmdir()
    (folder / "_SUCCESS").touch()


def _write_part(folder: str, name: str, write: Writer, index: int, items: Iterable[Any]) -> list[None]:
    with open_file(os.path.join(folder, name.format(index)), "wb") as file:
        write(file, items)
    return []


def save_as_text_file(rdd: Any, path: str, compressionCodecClass: str | None = None) -> None:
    __tracebackhide__ = True
    save(rdd, path, _write_lines, "part-{:05}" + ending_of(compressionCodecClass))


def _write_lines(file: BinaryIO, items: Iterable[Any]) -> None:
    texts = (item.decode(errors="replace") if isinstance(item, bytes) else str(item) for item in items)
    file.writelines(f"{text}\n".encode() for text in texts)
