"""The functions of `writeStream.foreach` and `foreachBatch`."""

import pickle
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from .channel import Message
from .pyspark_internals import joined_session, start_task_context
from .row_data import python_rows
from .task import Task, by_partition

Messages = Iterator[Message]

DONE = Message({"kind": "result", "value": None})


def write_rows(task: Task, call: Message, messages: Messages) -> Messages:
    for partition, pieces in groupby(by_partition(task, messages), itemgetter(0)):
        start_task_context(partition, {"streaming.sql.batchId": str(call.header["batchId"])})
        # PySpark has wrapped the user's writer in a function of a partition's number and rows.
        for _ in task.function(partition, python_rows(task, map(itemgetter(1), pieces))):
            pass
    yield DONE


def serve_batches(_: Task, first: Message, calls: Messages) -> Messages:
    with joined_session(first.header["url"]) as frame_named:
        function = pickle.loads(first.parts[0])
        yield DONE
        for call in calls:
            function(frame_named(call.header["relationId"]), call.header["batchId"])
            yield DONE


SINKS: dict[str, Callable[[Task, Message, Messages], Messages]] = {
    "foreach": write_rows,
    "foreachBatch": serve_batches,
}
