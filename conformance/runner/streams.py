"""Runs streaming queries to their end for cases, and gives what they wrote or reported as DataFrames."""

import os
import uuid
from pathlib import Path

from folders import folder
from pyspark.sql import DataFrame
from pyspark.sql.streaming import DataStreamWriter, StreamingQuery


def arrived(files: dict[str, str], into: str | None = None) -> str:
    """A folder in which these files have arrived, one second apart."""
    root = Path(into or folder({}))
    start = max((path.stat().st_mtime for path in root.rglob("*") if path.is_file()), default=1.7e9)
    for i, (name, text) in enumerate(files.items(), 1):
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        os.utime(path, (start + i, start + i))
    return str(root)


def drained(writer: DataStreamWriter, table: str | None = None, once: bool = False, **options: str) -> StreamingQuery:
    """The query, once it has taken all the input that there is."""
    writer = writer.trigger(once=True) if once else writer.trigger(availableNow=True)
    query = writer.toTable(table, **options) if table else writer.start(**options)
    query.awaitTermination()
    return query


def in_memory(stream: DataFrame, once: bool = False) -> DataFrame:
    """The table of a memory sink, with the number of rows that each batch read."""
    query = drained(stream.writeStream.format("memory").queryName(f"case_{uuid.uuid4().hex}"), once=once)
    counts = ",".join(str(progress.numInputRows) for progress in query.recentProgress)
    return stream.sparkSession.table(query.name).selectExpr("*", f"'{counts}' AS batches")


def output(*writers: DataStreamWriter) -> str:
    """A new path to which each writer has run in turn, from one checkpoint."""
    root = folder({})
    for writer in writers:
        drained(writer, path=f"{root}/out", checkpointLocation=f"{root}/checkpoint")
    return f"{root}/out"
