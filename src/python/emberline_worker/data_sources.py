"""Python data sources. Each task is one step of a read or a write, and what later steps need goes back pickled."""

import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa
from pyspark import cloudpickle
from pyspark.errors import PySparkAssertionError, PySparkRuntimeError, PySparkValueError
from pyspark.sql import datasource as api
from pyspark.sql.types import VariantVal

from .channel import Message
from .pyspark_internals import read_as_arrow, start_task_context, stream_reader
from .row_data import python_rows
from .task import Task, by_partition

Messages = Iterator[Message]


@dataclass
class Reading:
    source: Any
    reader: Any


def result(value: Any = None, *objects: Any) -> Message:
    return Message({"kind": "result", "value": value}, [cloudpickle.dumps(each) for each in objects])


def mismatch(expected: str, actual: Any) -> Exception:
    parameters = {"expected": expected, "actual": f"'{type(actual).__name__}'"}
    return PySparkAssertionError(errorClass="DATA_SOURCE_TYPE_MISMATCH", messageParameters=parameters)


def require(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise mismatch(f"an instance of {kind.__name__}", value)
    return value


def source_of(task: Task, call: Message) -> Any:
    """The task's function is the user's class until a step has made an object of it."""
    if isinstance(task.function, api.DataSource):
        return task.function
    if not (isinstance(task.function, type) and issubclass(task.function, api.DataSource)):
        raise mismatch("a subclass of DataSource", task.function)
    return task.function(options=api.CaseInsensitiveDict(call.header["options"]))


def describe(task: Task, call: Message, _: Messages) -> Messages:
    source = source_of(task, call)
    schema = source.schema()
    yield result({"ddl": schema} if isinstance(schema, str) else {"json": schema.json()}, source)


def plan_read(task: Task, call: Message, _: Messages) -> Messages:
    source = source_of(task, call)
    reader = require(source.reader(schema=task.output), api.DataSourceReader)
    left = _push_filters(reader, call)
    # As on Spark, `read` does not see what `partitions` changes in the reader.
    reading = cloudpickle.dumps(Reading(source, reader))
    try:
        partitions = reader.partitions()
    except NotImplementedError:
        partitions = []
    if not isinstance(partitions, list):
        raise mismatch("'partitions' to return a list", partitions)
    planned = result(left, *(require(each, api.InputPartition) for each in partitions or [api.InputPartition(None)]))
    yield Message(planned.header, [reading, *planned.parts])


def _push_filters(reader: Any, call: Message) -> list[int]:
    """Gives the places of the filters that the reader leaves to the query."""
    name, described = type(reader).__name__, call.header.get("filters")
    if getattr(type(reader), "pushFilters", None) is getattr(api.DataSourceReader, "pushFilters", None):
        return list(range(len(described or ())))
    if described is None:
        parameters = {"type": name, "conf": "spark.sql.python.filterPushdown.enabled"}
        raise PySparkAssertionError(errorClass="DATA_SOURCE_PUSHDOWN_DISABLED", messageParameters=parameters)
    filters = [_filter(each) for each in described]
    left = list(reader.pushFilters(list(filters))) if filters else []
    places = {id(each): place for place, each in enumerate(filters)}
    if extraneous := [each for each in left if id(each) not in places]:
        parameters = {"type": name, "input": str(filters), "extraneous": str(extraneous)}
        raise PySparkValueError(errorClass="DATA_SOURCE_EXTRANEOUS_FILTERS", messageParameters=parameters)
    return [places[id(each)] for each in left]


def _filter(described: dict[str, Any]) -> Any:
    operands = [tuple(described["path"])]
    if variant := described.get("value"):
        operands.append(VariantVal(*map(bytes.fromhex, variant)).toPython())
    made = getattr(api, described["name"])(*operands)
    return api.Not(made) if described["isNegated"] else made


def plan_stream_read(task: Task, call: Message, _: Messages) -> Messages:
    source = source_of(task, call)
    yield result(None, Reading(source, stream_reader(source, task.output)))


def read(task: Task, call: Message, _: Messages) -> Messages:
    start_task_context(call.header["partition"])
    source = task.function.source
    rows = task.function.reader.read(pickle.loads(call.parts[0]))
    if not isinstance(rows, Iterator):
        parameters = {"type": type(rows).__name__, "name": source.name(), "supported_types": "iterator"}
        raise PySparkRuntimeError(errorClass="DATA_SOURCE_INVALID_RETURN_TYPE", messageParameters=parameters)
    return row_answers(task, source, rows)


def row_answers(task: Task, source: Any, rows: Iterator[Any]) -> Messages:
    for batch in read_as_arrow(rows, task.batch_rows, task.output, source):
        columns = zip(batch.columns, task.arrow_output.types, strict=True)
        yield task.answer([task.batch_of([own if own.type == wanted else own.cast(wanted) for own, wanted in columns])])


def plan_write(task: Task, call: Message, _: Messages) -> Messages:
    source, arguments = source_of(task, call), (task.output, call.header["overwrite"])
    if call.header["isStream"]:
        yield result(None, require(source.streamWriter(*arguments), api.DataSourceStreamWriter))
    else:
        yield result(None, require(source.writer(*arguments), api.DataSourceWriter))


def write(task: Task, call: Message, messages: Messages) -> Messages:
    """Gives a commit message for each partition, the empty ones too. Each gets a writer of its own."""
    pristine, written = cloudpickle.dumps(task.function), 0
    filled = ((number, map(itemgetter(1), run)) for number, run in groupby(by_partition(task, messages), itemgetter(0)))
    for number, batches in chain(filled, [(call.header["partitions"], None)]):
        for empty in range(written, number):
            yield _write_partition(task, pickle.loads(pristine), empty, iter(()))
        if batches is not None:
            yield _write_partition(task, pickle.loads(pristine), number, batches)
        written = number + 1


def _write_partition(task: Task, writer: Any, number: int, batches: Iterator[pa.RecordBatch]) -> Message:
    start_task_context(number)
    takes_arrow = isinstance(writer, (api.DataSourceArrowWriter, getattr(api, "DataSourceStreamArrowWriter", ())))
    message = writer.write(batches if takes_arrow else python_rows(task, batches))
    if not isinstance(message, api.WriterCommitMessage):
        raise mismatch("'write' to return a WriterCommitMessage", message)
    return result(None, message)


def end_write(task: Task, call: Message, _: Messages) -> Messages:
    """Commits or aborts. A partition that was not written has None for its message."""
    messages = [pickle.loads(part) if part else None for part in call.parts]
    batch = [call.header["batchId"]] if "batchId" in call.header else []
    getattr(task.function, call.header["method"])(messages, *batch)
    yield result()


STEPS: dict[str, Callable[[Task, Message, Messages], Messages]] = {
    "describe": describe,
    "planRead": plan_read,
    "planStreamRead": plan_stream_read,
    "read": read,
    "planWrite": plan_write,
    "write": write,
    "commit": end_write,
    "abort": end_write,
}
