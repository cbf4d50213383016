"""The ways in which a function is called. Those that do not iterate give one answer for each message."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa

from .channel import Message
from .columnar_data import ColumnarData, columnar_data
from .group_state import call_with_state
from .pyspark_internals import start_task_context
from .row_data import column_reader, column_writer
from .stream_sinks import SINKS
from .table_analysis import analyze
from .table_functions import call_laterally, call_table_function
from .task import Task, by_partition, each_of, expect, groups_of, read_batch, result_error, row_type, struct_batch

Messages = Iterator[Message]


def run(request: Message, messages: Messages) -> Messages:
    start_task_context()
    task = Task(request)
    return MODES[task.mode](task, messages)


def call_scalar(task: Task, messages: Messages) -> Messages:
    if task.iterates:
        return _iterate_over_columns(task, messages)
    call = _by_row(task) if task.data in ("pickle", "values") else _by_column(task)
    return (task.answer(task.batch_of([call(batch)]) for batch in task.slices(read_batch(m))) for m in messages)


def _by_row(task: Task) -> Callable[[pa.RecordBatch], pa.Array]:
    function = task.by_position(task.function)
    readers = [column_reader(field.dataType, task) for field in task.inputs[0]]
    write = column_writer(task.output[0].dataType, task.arrow_output[0].type, task)

    def call(batch: pa.RecordBatch) -> pa.Array:
        columns = [read(column) for read, column in zip(readers, batch.columns, strict=True)]
        results = list(map(function, *columns)) if columns else [function() for _ in range(batch.num_rows)]
        if len(results) < batch.num_rows:
            raise RuntimeError("[STOP_ITERATION_OCCURRED] The function raised StopIteration.")
        return write(results)

    return call


def _by_column(task: Task) -> Callable[[pa.RecordBatch], pa.Array]:
    function, data = task.by_position(task.function), columnar_data(task)

    def call(batch: pa.RecordBatch) -> pa.Array:
        result = function(*map(data.column, batch.columns, task.inputs[0]))
        array = data.from_column(result, task.output[0].dataType, task.arrow_output[0].type)
        if len(array) != batch.num_rows:
            detail = f"The function gave {len(array)} rows for {batch.num_rows}."
            counts = {"expected": batch.num_rows, "actual": len(array)}
            raise result_error("SCHEMA_MISMATCH_FOR_PANDAS_UDF", detail, udf_type=f"{task.data}_udf", **counts)
        return array

    return call


def _columns(task: Task, data: ColumnarData, batch: pa.RecordBatch) -> Any:
    """What an iterator gives for a batch of arguments: the only column, or a tuple of them."""
    columns = tuple(map(data.column, batch.columns, task.inputs[0]))
    return columns[0] if len(columns) == 1 else columns


def _iterate_over_columns(task: Task, messages: Messages) -> Messages:
    data = columnar_data(task)
    taken = given = 0

    def arguments() -> Iterator[Any]:
        nonlocal taken
        for batch in task.batches(messages):
            taken += batch.num_rows
            yield _columns(task, data, batch)

    rest = arguments()
    for result in expect(task.function(rest), Iterable, "iterator"):
        array = data.from_column(result, task.output[0].dataType, task.arrow_output[0].type)
        given += len(array)
        if given > taken:
            raise result_error("OUTPUT_EXCEEDS_INPUT_ROWS", "The function gave more rows than it had taken.")
        yield task.answer([task.batch_of([array])])
    if next(rest, None) is not None:
        raise result_error("INPUT_NOT_FULLY_CONSUMED", "The function ended before its input did.")
    if given != taken:
        detail = f"The function gave {given} rows for {taken}."
        raise result_error("RESULT_ROWS_MISMATCH", detail, output_length=given, input_length=taken)


def call_aggregate(task: Task, messages: Messages) -> Messages:
    """Each row holds one group, as a list of structs of the arguments."""
    task.inputs = [row_type(task.inputs[0])]
    function, data = task.by_position(task.function), columnar_data(task)

    def call(group: pa.RecordBatch) -> Any:
        if task.iterates:
            return function(_columns(task, data, part) for part in task.slices(group))
        return function(*map(data.column, group.columns, task.inputs[0]))

    for message in messages:
        yield _answer_with(task, data, [call(struct_batch(group.values)) for group in read_batch(message).column(0)])


def call_over_window(task: Task, messages: Messages) -> Messages:
    """As in Spark, a partition is converted whole, so all its frames have one dtype."""
    function, data = task.by_position(task.function), columnar_data(task)

    def call(partition: pa.RecordBatch, frames: list[tuple[int, int]]) -> Iterator[Any]:
        columns = list(map(data.column, partition.columns, task.inputs[0]))
        for start, size in frames:
            arguments = tuple(data.slice(column, start, size) for column in columns)
            if task.iterates:
                yield function(iter([arguments[0] if len(arguments) == 1 else arguments]))
            else:
                yield function(*arguments)

    for message in messages:
        results = chain.from_iterable(map(call, groups_of(message), message.header["frames"]))
        yield _answer_with(task, data, list(results))


def _answer_with(task: Task, data: ColumnarData, results: list[Any]) -> Message:
    array = data.from_values(results, task.output[0].dataType, task.arrow_output[0].type)
    return task.answer([task.batch_of([array])])


def call_map(task: Task, messages: Messages) -> Messages:
    data, fields = columnar_data(task), task.inputs[0].fields[task.key_count :]
    for partition, pieces in groupby(by_partition(task, messages), itemgetter(0)):
        start_task_context(partition)
        tables = (data.table(batch, fields) for _, batch in pieces)
        for result in each_of(task.function(tables), *data.table_type):
            yield task.answer(data.from_table(result))
        if not task.key_count:
            return  # Looking for another partition would read all that the function has left.


def call_for_groups(task: Task, messages: Messages) -> Messages:
    data, count = columnar_data(task), task.key_count
    takes_key = len(inspect.getfullargspec(task.function).args) > len(task.inputs)

    def argument(group: pa.RecordBatch, side: int) -> Any:
        rows, fields = group.select(range(count, group.num_columns)), task.inputs[side].fields[count:]
        return (data.table(part, fields) for part in task.slices(rows)) if task.iterates else data.table(rows, fields)

    def call(groups: tuple[pa.RecordBatch, ...]) -> list[pa.RecordBatch]:
        arguments = [argument(group, side) for side, group in enumerate(groups)]
        if takes_key:
            side = 0 if groups[0].num_rows else 1
            arguments.insert(0, data.key(groups[side].select(range(count)), task.inputs[side].fields[:count]))
        result = task.function(*arguments)
        tables = expect(result, Iterable, f"iterator of {data.table_type[1]}") if task.iterates else [result]
        return [batch for table in tables for batch in data.from_table(table)]

    for message in messages:
        sides = [groups_of(message, side) for side in range(len(task.inputs))]
        yield task.answer([batch for groups in zip(*sides, strict=True) for batch in call(groups)])


def call_data_source(task: Task, messages: Messages) -> Messages:
    call = next(messages)
    if sink := SINKS.get(call.header["method"]):
        return sink(task, call, messages)
    # PySpark 3.5 has no data sources.
    from .data_sources import STEPS
    from .stream_readers import serve_stream

    return {**STEPS, "serveStream": serve_stream}[call.header["method"]](task, call, messages)


MODES: dict[str, Callable[[Task, Messages], Messages]] = {
    "scalar": call_scalar,
    "aggregate": call_aggregate,
    "window": call_over_window,
    "map": call_map,
    "group": call_for_groups,
    "state": call_with_state,
    "table": call_table_function,
    "lateral": call_laterally,
    "analyze": analyze,
    "source": call_data_source,
}
