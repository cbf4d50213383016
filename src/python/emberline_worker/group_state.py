"""`applyInPandasWithState`. The messages are described in `group-state.ts`."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql.types import StructType

from .channel import Message
from .columnar_data import columnar_data
from .pickled_results import pickled_result
from .pyspark_internals import group_state, group_state_change
from .row_data import column_reader
from .task import Task, expect, groups_of, read_batch, result_error


def call_with_state(task: Task, messages: Iterator[Message]) -> Iterator[Message]:
    import pandas as pd

    data, count = columnar_data(task), task.key_count
    key_fields, fields = task.inputs[0].fields[:count], task.inputs[0].fields[count:]
    schema = task.inputs[1].fields[count].dataType
    assert isinstance(schema, StructType)
    read, write = column_reader(schema, task), pickled_result(schema)

    def call(key: pa.RecordBatch, group: pa.RecordBatch, state: Any) -> list[pa.RecordBatch]:
        rows = group.select(range(count, group.num_columns))
        frames: Iterable[Any] = (data.table(part, fields) for part in task.slices(rows))
        if state.hasTimedOut:
            frames = [pd.DataFrame(columns=[field.name for field in fields])]
        result = task.function(data.key(key, key_fields), frames, state)
        if isinstance(result, pd.DataFrame):
            raise result_error("UDF_RETURN_TYPE", "The function must give an iterator of data frames, but gave one.")
        return [batch for frame in expect(result, Iterable, "an iterator") for batch in data.from_table(frame)]

    for message in messages:
        stored = read_batch(message, 1)
        keys, results, changes = stored.select(range(count)), [], []
        for i, (group, value) in enumerate(zip(groups_of(message), read(stored.column(count)), strict=True)):
            state = group_state(value, schema, group.num_rows == 0, message.header["groupState"])
            results += call(keys.slice(i, 1), group, state)
            changes.append((write(state.getOption), *group_state_change(state)))
        types = [stored.schema.field(count).type, pa.int64(), pa.bool_()]
        columns = list(map(pa.array, zip(*changes, strict=True), types))
        answer = task.answer(results)
        yield Message(answer.header, [*answer.parts, _stream_of(pa.record_batch(columns, ["state", "timeout", "new"]))])


def _stream_of(batch: pa.RecordBatch) -> memoryview:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return memoryview(sink.getvalue())
