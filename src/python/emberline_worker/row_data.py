"""Columns as lists of Python values, for functions that are called once for each row."""

from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql.types import DataType, Row, StringType

from .pickled_results import pickled_result
from .pyspark_internals import arrow_to_python, python_to_arrow
from .task import Task

Reader = Callable[[pa.Array], list[Any]]
Writer = Callable[[list[Any]], pa.Array]

PLAIN = {"boolean", "byte", "short", "integer", "long", "float", "double", "string"}


def column_reader(data_type: DataType, task: Task) -> Reader:
    if data_type.typeName() in PLAIN:
        return _plain_values
    convert = arrow_to_python(data_type, task.binary_as_bytes)
    return lambda column: [convert(value) for value in column.to_pylist()]


def python_rows(task: Task, batches: Iterator[pa.RecordBatch]) -> Iterator[Row]:
    readers, names = [column_reader(field.dataType, task) for field in task.output], task.output.names
    for batch in batches:
        for values in zip(*(read(column) for read, column in zip(readers, batch.columns, strict=True)), strict=True):
            row = Row(*values)
            row.__fields__ = names
            yield row


def _plain_values(column: pa.Array) -> list[Any]:
    """Going through NumPy is many times faster than `to_pylist`, but would turn a NULL number into NaN."""
    values: list[Any]
    if column.null_count == 0 or pa.types.is_string(column.type):
        values = column.to_numpy(zero_copy_only=False).tolist()
    else:
        present = iter(_plain_values(column.drop_null()))
        values = [next(present) if valid else None for valid in _plain_values(column.is_valid())]
    return values


def column_writer(data_type: DataType, arrow_type: pa.DataType, task: Task) -> Writer:
    is_pickled = task.data == "pickle"
    convert = pickled_result(data_type) if is_pickled else python_to_arrow(data_type, task.ints_as_decimals)
    # Columns that hold only values of these classes need no conversion.
    ready = {type(None), str} if isinstance(data_type, StringType) else set()

    def write(results: list[Any]) -> pa.Array:
        values = results if ready and set(map(type, results)) <= ready else list(map(convert, results))
        try:
            return pa.array(values, arrow_type)
        except pa.ArrowInvalid:
            if task.mode != "scalar":  # Spark casts the results of no other function.
                raise
            return pa.array(values).cast(arrow_type, safe=task.safe_casts)

    return write
