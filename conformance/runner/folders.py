"""Temporary folders for cases that read and write files. The server must share this machine's disk."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow
import pyarrow.parquet
from pyspark.sql import DataFrameWriter

_made: list[str] = []


def folder(files: dict[str, str | bytes]) -> str:
    """A new folder that holds these files."""
    # Cases put the path in SQL strings, where the backslashes of Windows would be escapes.
    _made.append(Path(tempfile.mkdtemp(prefix="conformance-")).as_posix())
    for name, content in files.items():
        path = Path(_made[-1], name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return _made[-1]


def written(*writers: DataFrameWriter) -> str:
    """A new path to which each writer has saved in turn."""
    path = folder({}) + "/out"
    for writer in writers:
        writer.save(path)
    return path


def part_files(path: str) -> list[tuple[str]]:
    """A row with the name of each data file under a folder, less the random id of its job."""
    names = (file.relative_to(path).as_posix() for file in Path(path).rglob("part-*"))
    return [(re.sub(r"-\w{8}(-\w{4}){3}-\w{12}", "", name),) for name in names]


def sample(name: str) -> str:
    """The path of a file that Spark wrote in a way that Emberline does not. `write_samples.py` makes them."""
    return (Path(__file__).parents[1] / "samples" / (name if "." in name else f"{name}.parquet")).as_posix()


def parquet_file(columns: dict[str, object]) -> str:
    """A new Parquet file of these columns, as pyarrow writes it."""
    path = folder({}) + "/data.parquet"
    pyarrow.parquet.write_table(pyarrow.table(columns), path)
    return path


@contextmanager
def removing_folders() -> Iterator[None]:
    try:
        yield
    finally:
        while _made:
            shutil.rmtree(_made.pop())
