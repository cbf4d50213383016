"""One run of one function, and the Arrow that it reads and writes."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa
from pyspark.errors import PySparkRuntimeError
from pyspark.sql.types import ArrayType, StructType

from .channel import Message
from .pyspark_internals import parse_schema, worded_by_pyspark


def result_error(condition: str, detail: str, **parameters: object) -> Exception:
    """A function gave something that its declaration does not allow. The class and condition are PySpark's, and so are
    the words where the installed version has them, since tests match on those."""
    return PySparkRuntimeError(f"[{condition}] {worded_by_pyspark(condition, parameters) or detail}")


class UnexpectedNullError(ValueError):
    def __init__(self, name: str) -> None:
        super().__init__(f"The function gave None for '{name}', which is declared as not nullable.")


class Task:
    def __init__(self, request: Message) -> None:
        header = request.header
        command, layout, *analysis = request.parts
        loaded = pickle.loads(command)
        self.function: Any = loaded[0] if isinstance(loaded, tuple) else loaded
        #: What a table function's `analyze` method returned.
        self.analysis: Any = pickle.loads(analysis[0]) if analysis else None
        self.name: str = header["name"]
        self.mode: str = header["mode"]
        self.data: str = header["data"]
        self.iterates: bool = header["iterates"]
        self.inputs = [parse_schema(text) for text in header["inputs"]]
        self.output = parse_schema(header["output"])
        self.arrow_output: pa.Schema = pa.ipc.open_stream(layout).schema
        #: How many of the first columns of each input are grouping keys.
        self.key_count: int = header["keyCount"]
        self.arguments: list[dict[str, Any]] = header["arguments"]
        self.time_zone: str = header["timeZone"]
        self.batch_rows: int = header["batchRows"]
        self.safe_casts: bool = header["safeCasts"]
        self.binary_as_bytes: bool = header["binaryAsBytes"]
        self.large_types: bool = header["largeTypes"]
        self.nullable_ints: bool = header["nullableInts"]
        self.ints_as_decimals: bool = header["intsAsDecimals"]
        self.columns_by_name: bool = header["columnsByName"]

    def by_position(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Makes a function take all of the call's arguments by position, the named ones too."""
        names = [argument["name"] for argument in self.arguments if "name" in argument]
        if not names:
            return function
        count = len(self.arguments) - len(names)
        return lambda *values: function(*values[:count], **dict(zip(names, values[count:], strict=True)))

    def slices(self, batch: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
        for start in range(0, batch.num_rows, self.batch_rows):
            yield batch.slice(start, self.batch_rows)

    def batches(self, messages: Iterable[Message]) -> Iterator[pa.RecordBatch]:
        for message in messages:
            yield from self.slices(read_batch(message))

    def batch_of(self, columns: Sequence[pa.Array]) -> pa.RecordBatch:
        for column, field in zip(columns, self.arrow_output, strict=True):
            check_nulls(column, field)
        return pa.RecordBatch.from_arrays(columns, schema=self.arrow_output)

    def answer(self, batches: Iterable[pa.RecordBatch]) -> Message:
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, self.arrow_output) as writer:
            # A table with no columns would lose its rows.
            if self.arrow_output.names:
                batches = pa.Table.from_batches(batches, self.arrow_output).combine_chunks().to_batches()
            for batch in batches:
                writer.write_batch(batch)
        return Message({"kind": "rows"}, [memoryview(sink.getvalue())])


def by_partition(task: Task, messages: Iterable[Message]) -> Iterator[tuple[int, pa.RecordBatch]]:
    """If the rows have a key, it is the number of their partition, and they are sorted by it."""
    for batch in task.batches(messages):
        if not task.key_count:
            yield 0, batch
            continue
        rows = batch.select(range(1, batch.num_columns))
        for run in batch.column(0).value_counts().to_pylist():
            yield run["values"], rows.slice(0, run["counts"])
            rows = rows.slice(run["counts"])


def row_type(lists: StructType) -> StructType:
    """The type of the rows in a schema whose only column holds lists of them."""
    column = lists[0].dataType
    assert isinstance(column, ArrayType) and isinstance(column.elementType, StructType)
    return column.elementType


def read_batch(message: Message, index: int = 0) -> pa.RecordBatch:
    return pa.ipc.open_stream(message.parts[index]).read_next_batch()


def struct_batch(structs: pa.StructArray) -> pa.RecordBatch:
    """`from_struct_array` alone overlooks the end of a slice that starts at the first row."""
    return pa.RecordBatch.from_struct_array(pa.concat_arrays([structs]))


def groups_of(message: Message, index: int = 0) -> Iterator[pa.RecordBatch]:
    batch, start = read_batch(message, index), 0
    for size in message.header["groups"][index]:
        yield batch.slice(start, size)
        start += size


def check_nulls(array: pa.Array, field: pa.Field) -> None:
    if array.null_count and not field.nullable:
        raise UnexpectedNullError(field.name)
    if pa.types.is_map(field.type):
        try:
            array = array.view(pa.list_(field.type.field(0)))
        except pa.ArrowInvalid:  # The view makes the same check of the keys.
            raise UnexpectedNullError(field.name) from None
    if pa.types.is_list(array.type):
        check_nulls(array.flatten(), field.type.field(0))
    elif pa.types.is_struct(field.type) and field.type.num_fields:
        for member, member_field in zip(array.drop_null().flatten(), field.type, strict=True):
            check_nulls(member, member_field)


def expect(value: Any, kind: type, wanted: str) -> Any:
    if not isinstance(value, kind):
        raise _wrong_type(wanted, type(value).__name__)
    return value


def each_of(results: Any, kind: type, wanted: str) -> Iterator[Any]:
    """The items of what a function that iterates has given."""
    for result in expect(results, Iterable, f"iterator of {wanted}"):
        if not isinstance(result, kind):
            raise _wrong_type(f"iterator of {wanted}", f"iterator of {type(result).__name__}")
        yield result


def _wrong_type(expected: str, actual: str) -> Exception:
    detail = f"The function must give {expected}, but gave {actual}."
    return result_error("UDF_RETURN_TYPE", detail, expected=expected, actual=actual)


def wrong_width(actual: int, expected: int) -> Exception:
    detail = f"The result has {actual} columns, and {expected} are declared."
    return result_error("RESULT_COLUMN_SCHEMA_MISMATCH", detail, expected=expected, actual=actual)


def check_names(given: Iterable[Any], declared: Iterable[str]) -> None:
    actual, wanted = set(map(str, given)), set(declared)
    faults = {"Missing": wanted - actual, "Unexpected": actual - wanted}
    missing, extra = (f" {label}: {', '.join(sorted(names))}." if names else "" for label, names in faults.items())
    if missing or extra:
        detail = f"The result's columns are not the declared ones.{missing}{extra}"
        raise result_error("RESULT_COLUMN_NAMES_MISMATCH", detail, missing=missing, extra=extra)
