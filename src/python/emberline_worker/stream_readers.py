"""The reader that tells a streaming query its offsets. It lives as long as the query."""

import inspect
import json
from typing import Any

from .channel import Message
from .data_sources import Messages, result, row_answers, source_of
from .pyspark_internals import stream_reader
from .task import Task


def serve_stream(task: Task, first: Message, calls: Messages) -> Messages:
    source = source_of(task, first)
    reader = stream_reader(source, task.output)
    # PySpark wraps a simple reader in a full one, which keeps the rows that it read to find the latest offset.
    own = getattr(reader, "simple_reader", reader)
    try:
        yield result({"canPrepare": hasattr(own, "prepareForTriggerAvailableNow"), "className": type(source).__name__})
        for call in calls:
            method = call.header["method"]
            start, end = (json.loads(call.header.get(name, "null")) for name in ("start", "end"))
            if method == "initialOffset":
                yield result(json.dumps(reader.initialOffset()))
            elif method == "latestOffset":
                latest = _latest_offset(reader, start, call.header["isUnlimited"])
                reported = reader.reportLatestOffset() if hasattr(reader, "reportLatestOffset") else None
                yield result({"latest": json.dumps(latest), "reported": reported and json.dumps(reported)})
            elif method == "partitions":
                partitions = reader.partitions(start, end)
                kept = None if own is reader else reader.getCache(start, end)
                yield from row_answers(task, source, kept or iter(()))
                yield result({"hasRows": kept is not None}, *partitions)
            elif method == "prepare":
                own.prepareForTriggerAvailableNow()
                yield result()
            else:
                reader.commit(end)
                yield result()
    finally:
        reader.stop()


def _latest_offset(reader: Any, start: Any, is_unlimited: bool) -> Any:
    """Before PySpark 4.2 the method had no arguments, and readers may still be written so."""
    if not inspect.signature(reader.latestOffset).parameters:
        return reader.latestOffset()
    from pyspark.sql.streaming.datasource import ReadAllAvailable

    return reader.latestOffset(start, ReadAllAvailable() if is_unlimited else reader.getDefaultReadLimit())
