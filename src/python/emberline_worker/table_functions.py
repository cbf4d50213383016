"""User-defined table functions: classes with `eval`, and perhaps `analyze`, `terminate` and `cleanup`."""

import contextlib
import inspect
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, repeat
from typing import Any

import pyarrow as pa
from pyspark.sql.types import StructType

from .channel import Message
from .columnar_data import ArrowData
from .pyspark_internals import raise_arrow_error
from .row_data import column_reader, column_writer
from .table_analysis import udtf
from .task import Task, UnexpectedNullError, groups_of, result_error, row_type, struct_batch

SKIP_REST = getattr(udtf, "SkipRestOfInputTableException", ())


class Instance:
    """One object of the user's class, which sees one partition."""

    def __init__(self, task: Task) -> None:
        arguments = _constructor_arguments(task)
        with _failing_in("__init__"):
            self._object = task.function(*arguments)
        try:
            task.by_position(inspect.signature(self._object.eval).bind)(*task.arguments)
        except TypeError as error:
            detail = f"The arguments of {task.name} do not fit its eval method: {error}."
            raise result_error(
                "UDTF_EVAL_METHOD_ARGUMENTS_DO_NOT_MATCH_SIGNATURE", detail, name=task.name, reason=error
            ) from None
        self._eval = task.by_position(self._object.eval)
        self.skips_rest = False

    def eval(self, arguments: Iterable[Any]) -> Iterator[Any]:
        try:
            if not self.skips_rest:
                with _failing_in("eval"):
                    results = self._eval(*arguments)
                yield from _results(results, "eval")
        except SKIP_REST:
            self.skips_rest = True

    def terminate(self) -> Iterator[Any]:
        with _failing_in("terminate"):
            results = self._object.terminate() if hasattr(self._object, "terminate") else None
        return iter(_results(results, "terminate"))

    def close(self) -> None:
        if hasattr(self._object, "cleanup"):
            self._object.cleanup()


def _constructor_arguments(task: Task) -> list[Any]:
    """A constructor may take the result of `analyze`, and nothing else."""
    offered = [] if task.analysis is None else [task.analysis]
    count = len(inspect.getfullargspec(task.function).args[1:])
    if count > len(offered):
        condition = f"UDTF_CONSTRUCTOR_INVALID_{'IMPLEMENTS' if offered else 'NO'}_ANALYZE_METHOD"
        detail = f"The constructor of {task.name} may take only the result of its analyze method, if it has one."
        raise result_error(condition, detail, name=task.name)
    return offered[:count]


@contextlib.contextmanager
def _failing_in(method: str, kind: type[Exception] = Exception) -> Iterator[None]:
    try:
        yield
    except SKIP_REST:
        raise
    except kind as error:
        detail = f"The table function failed in its '{method}' method: {error}"
        raise result_error("UDTF_EXEC_ERROR", detail, method_name=method, error=error) from error


def _results(results: object, method: str) -> Iterable[Any]:
    if results is None or isinstance(results, Iterable):
        return results or ()
    detail = f"The '{method}' method must give an iterable, but gave {type(results).__name__}."
    raise result_error("UDTF_RETURN_NOT_ITERABLE", detail, func=method, type=type(results).__name__)


class RowCalls:
    """Calls `eval` for each row, and takes rows from it."""

    def __init__(self, task: Task, output: StructType, arrow_output: pa.StructType) -> None:
        self.task, self.width = task, len(output)
        self._readers = [column_reader(field.dataType, task) for field in task.inputs[0].fields[task.key_count :]]
        self._write = column_writer(output, arrow_output, task)
        self._schemas = {"schema": output.simpleString(), "arrow_schema": arrow_output}

    def write(self, rows: list[Any]) -> pa.Array:
        try:
            return self._write(rows)
        except (AssertionError, TypeError, ValueError, pa.ArrowException) as error:
            if self.task.data != "values":
                raise
            detail = f"A row does not fit the declared columns: {error}"
            raise result_error("UDTF_ARROW_DATA_CONVERSION_ERROR", detail, data=rows[:3], **self._schemas) from error

    def arguments(self, batch: pa.RecordBatch) -> Iterable[Iterable[Any]]:
        columns = [
            read(column) for read, column in zip(self._readers, batch.columns[self.task.key_count :], strict=True)
        ]
        return zip(*columns, strict=True) if columns else repeat((), batch.num_rows)

    def row(self, result: Any) -> Any:
        if self.task.data == "values" and self.width == 1 and not isinstance(result, tuple):
            return (result,)
        if result is None:
            return (None,) * self.width
        if isinstance(result, list | tuple):
            _check_width(len(result), self.width)
            return tuple(result)
        is_record = isinstance(result, dict) or (hasattr(result, "__dict__") and not hasattr(result, "__UDT__"))
        if is_record or self.task.data == "values":  # With Arrow, a bad row fails when it is converted.
            return result
        raise result_error("UDTF_INVALID_OUTPUT_ROW_TYPE", f"A row cannot be of type {type(result).__name__}.")

    def batches(self, results: Iterator[Any]) -> Iterator[pa.RecordBatch]:
        while rows := [self.row(result) for result in islice(results, self.task.batch_rows)]:
            with _failing_in("eval", UnexpectedNullError):
                structs = self.write(rows)
                batch = self.task.batch_of(structs.flatten()) if self.width else struct_batch(structs)
            yield batch


class BatchCalls:
    """Calls `eval` for each batch, and takes Arrow tables from it."""

    def __init__(self, task: Task) -> None:
        self.task = task

    def arguments(self, batch: pa.RecordBatch) -> Iterable[Iterable[Any]]:
        given = list(map(ArrowData(self.task).column, batch.columns, self.task.inputs[0]))
        columns = zip(given[self.task.key_count :], self.task.arguments, strict=True)
        return [[struct_batch(column) if about["isTable"] else column for column, about in columns]]

    def batches(self, results: Iterator[Any]) -> Iterator[pa.RecordBatch]:
        declared = self.task.arrow_output
        for result in results:
            if not isinstance(result, pa.Table | pa.RecordBatch):
                raise result_error(
                    "UDTF_ARROW_TYPE_CONVERSION_ERROR", "The function must yield Arrow tables or batches."
                )
            _check_width(result.num_columns, len(declared))
            for batch in result.to_batches() if isinstance(result, pa.Table) else [result]:
                try:
                    columns = [batch.column(field.name).cast(field.type) for field in declared]
                except (KeyError, pa.ArrowException):
                    raise_arrow_error(batch, declared)
                    raise
                yield self.task.batch_of(columns) if columns else batch


def _check_width(actual: int, declared: int) -> None:
    if actual != declared:
        raise result_error(
            "UDTF_RETURN_SCHEMA_MISMATCH", f"A result has {actual} columns, and {declared} are declared."
        )


def call_table_function(task: Task, messages: Iterator[Message]) -> Iterator[Message]:
    calls = BatchCalls(task) if task.data == "arrow" else RowCalls(task, task.output, pa.struct(task.arrow_output))
    partitions: Iterable[Iterable[pa.RecordBatch]] = [task.batches(messages)]
    if task.key_count:
        partitions = (task.slices(group) for message in messages for group in groups_of(message))

    def results() -> Iterator[Any]:
        for partition in partitions:
            with contextlib.closing(Instance(task)) as instance:
                for arguments in (arguments for batch in partition for arguments in calls.arguments(batch)):
                    yield from instance.eval(arguments)
                    if instance.skips_rest:
                        break
                yield from instance.terminate()

    return (task.answer([batch]) for batch in calls.batches(results()))


def call_laterally(task: Task, messages: Iterator[Message]) -> Iterator[Message]:
    """Gives a list of rows for each row. As in Spark, what `terminate` gives is joined with the last one."""
    calls = RowCalls(task, row_type(task.output), task.arrow_output[0].type.value_type)

    def answer(lists: list[list[Any]]) -> Message:
        offsets = pa.array([0, *accumulate(map(len, lists))], pa.int32())
        with _failing_in("eval", UnexpectedNullError):
            rows = calls.write([row for rows in lists for row in rows])
            return task.answer([task.batch_of([pa.ListArray.from_arrays(offsets, rows, task.arrow_output[0].type)])])

    with contextlib.closing(Instance(task)) as instance:
        lists: list[list[Any]] = []
        for batch in task.batches(messages):
            if lists:
                yield answer(lists)
            lists = [list(map(calls.row, instance.eval(arguments))) for arguments in calls.arguments(batch)]
        lists[-1].extend(map(calls.row, instance.terminate()))
        yield answer(lists)
