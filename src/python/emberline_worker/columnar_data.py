"""Columns and tables as pandas and Arrow functions take and give them."""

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
        return array

    def slice(self, column: pa.Array, start: int, size: int) -> pa.Array:
        return column.slice(start, size)

    def table(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> pa.Table | pa.RecordBatch:
        return pa.Table.from_batches([batch]) if self.takes_tables else batch

    def key(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> tuple[pa.Scalar, ...]:
        return tuple(column[0] for column in batch.columns)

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
        return [self.task.batch_of(list(map(_retyped, self._columns(batch), declared))) for batch in batches]

    def _columns(self, batch: pa.RecordBatch) -> Sequence[pa.Array]:
        wanted = len(self.task.arrow_output)
        if batch.num_columns < wanted:
            raise wrong_width(batch.num_columns, wanted)
        columns: Sequence[pa.Array] = batch.columns[:wanted]
        return columns


def _retyped(column: pa.Array, field: pa.Field) -> pa.Array:
    if _shape(column.type) != _shape(field.type):
        detail = f"The column '{field.name}' is declared as {field.type}, but is {column.type}."
        mismatch = f"column '{field.name}' (expected {field.type}, actual {column.type})"
        raise result_error("RESULT_COLUMN_TYPES_MISMATCH", detail, mismatch=mismatch)
    return column.cast(field.type)


def _shape(arrow_type: pa.DataType) -> object:
    """What Spark sees of a type: neither the size of its offsets nor which zone labels a timestamp."""
    if pa.types.is_timestamp(arrow_type):
        return arrow_type.unit, arrow_type.tz is None
    if arrow_type.num_fields:
        return arrow_type.id, [_shape(arrow_type.field(i).type) for i in range(arrow_type.num_fields)]
    return str(arrow_type).removeprefix("large_")
