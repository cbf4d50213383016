"""Columns and tables as pandas and Arrow functions take and give them."""

import json
from collections.abc import Sequence
from typing import Any, Protocol

import pyarrow as pa
from pyspark.sql.types import DataType, StructField

from .task import Task, check_names, expect, result_error, wrong_width


class ColumnarData(Protocol):
    #: The class of a table that a function gives, and its name.
    table_type: tuple[type, str]

    def column(self, array: pa.Array, field: StructField) -> Any: ...

    def slice(self, column: Any, start: int, size: int) -> Any: ...

    def table(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> Any: ...

    def key(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> tuple[Any, ...]:
        """The values in the first row."""

    def from_column(self, result: Any, data_type: DataType, arrow_type: pa.DataType) -> pa.Array: ...

    def from_values(self, results: list[Any], data_type: DataType, arrow_type: pa.DataType) -> pa.Array: ...

    def from_table(self, result: Any) -> list[pa.RecordBatch]: ...


def columnar_data(task: Task) -> ColumnarData:
    if task.data == "arrow":
        return ArrowData(task)
    from .pandas_data import PandasData

    return PandasData(task)


class ArrowData:
    def __init__(self, task: Task) -> None:
        self.task = task
        #: Functions over a whole group take a table; those over an iterator take record batches.
        self.takes_tables = task.mode == "group" and not task.iterates
        kind = pa.Table if self.takes_tables else pa.RecordBatch
        self.table_type = kind, f"pyarrow.{kind.__name__}"

    def column(self, array: pa.Array, field: StructField) -> pa.Array:
        return array.cast(_with_large_types(array.type)) if self.task.large_types else array

    def slice(self, column: pa.Array, start: int, size: int) -> pa.Array:
        return column.slice(start, size)

    def table(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> pa.Table | pa.RecordBatch:
        if fields and (self.task.large_types or self.task.mode == "map"):
            columns = list(map(self.column, batch.columns, fields))
            schema = pa.schema(map(_described, batch.schema, columns, fields))
            batch = pa.RecordBatch.from_arrays(columns, schema=schema)
        return pa.Table.from_batches([batch]) if self.takes_tables else batch

    def key(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> tuple[pa.Scalar, ...]:
        return tuple(column[0] for column in map(self.column, batch.slice(0, 1).columns, fields))

    def from_column(self, result: Any, data_type: DataType, arrow_type: pa.DataType) -> pa.Array:
        if isinstance(result, pa.ChunkedArray):
            result = result.combine_chunks()
        return (result if isinstance(result, pa.Array) else pa.array(result)).cast(arrow_type)

    def from_values(self, results: list[Any], data_type: DataType, arrow_type: pa.DataType) -> pa.Array:
        return pa.concat_arrays([pa.array([result]).cast(arrow_type) for result in results])

    def from_table(self, result: Any) -> list[pa.RecordBatch]:
        expect(result, *self.table_type)
        if result.num_columns == 0 and result.num_rows == 0:
            return []
        declared = self.task.arrow_output
        if self.task.mode == "group" and self.task.columns_by_name:
            check_names(result.schema.names, declared.names)
            result = result.select(declared.names)
        batches = result.to_batches() if self.takes_tables else [result]
        return [self.task.batch_of(_retyped(batch, declared)) for batch in batches]


def _described(given: pa.Field, column: pa.Array, field: StructField) -> pa.Field:
    """Spark keeps a column's metadata under one key, as JSON."""
    text = json.dumps(field.metadata, separators=(",", ":"), ensure_ascii=False)
    return pa.field(
        given.name, column.type, given.nullable, {"SPARK::metadata::json": text} if field.metadata else None
    )


def _with_large_types(arrow_type: pa.DataType) -> pa.DataType:
    """The same type with 64-bit offsets for its strings and binaries."""
    members = [arrow_type.field(i) for i in range(arrow_type.num_fields)]
    members = [member.with_type(_with_large_types(member.type)) for member in members]
    if pa.types.is_map(arrow_type):
        return pa.map_(*members[0].type)
    if members:
        return pa.list_(members[0]) if pa.types.is_list(arrow_type) else pa.struct(members)
    return {pa.string(): pa.large_string(), pa.binary(): pa.large_binary()}.get(arrow_type, arrow_type)


def _retyped(batch: pa.RecordBatch, declared: pa.Schema) -> list[pa.Array]:
    """Columns beyond the declared ones are dropped."""
    if batch.num_columns < len(declared):
        raise wrong_width(batch.num_columns, len(declared))
    pairs = list(zip(batch.columns, declared, strict=False))
    if wrong := [(column, field) for column, field in pairs if _shape(column.type) != _shape(field.type)]:
        mismatch = ", ".join(f"column '{f.name}' (expected {f.type}, actual {column.type})" for column, f in wrong)
        detail = f"The result does not have the declared types: {mismatch}."
        raise result_error("RESULT_COLUMN_TYPES_MISMATCH", detail, mismatch=mismatch)
    return [column.cast(field.type) for column, field in pairs]


def _shape(arrow_type: pa.DataType) -> object:
    """What Spark sees of a type: neither the size of its offsets nor which zone labels a timestamp."""
    if pa.types.is_timestamp(arrow_type):
        return arrow_type.unit, arrow_type.tz is None
    if arrow_type.num_fields:
        return arrow_type.id, [_shape(arrow_type.field(i).type) for i in range(arrow_type.num_fields)]
    return str(arrow_type).removeprefix("large_")
