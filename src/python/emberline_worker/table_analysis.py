"""The `analyze` method, by which a table function chooses its columns and how its table is arranged."""

import importlib
import inspect
from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa
from pyspark import cloudpickle
from pyspark.sql.types import StructField, StructType

from .channel import Message
from .row_data import column_reader
from .task import Task, read_batch

# What it holds depends on the version, and `pyspark.sql.functions.udtf` has the same name.
udtf = importlib.import_module("pyspark.sql.udtf")


def analyze(task: Task, messages: Iterator[Message]) -> Iterator[Message]:
    """The input is one row, with NULL for each argument that is not constant."""

    def argument(column: pa.Array, field: StructField, about: dict[str, Any]) -> Any:
        (value,) = column_reader(field.dataType, task)(column)
        return udtf.AnalyzeArgument(field.dataType, value, about["isTable"], about["isConstant"])

    arguments = list(map(argument, read_batch(next(messages)).columns, task.inputs[0], task.arguments))
    try:
        task.by_position(inspect.signature(task.function.analyze).bind)(*arguments)
    except TypeError as error:
        raise TypeError(f"The arguments of {task.name} do not fit its analyze method: {error}.") from None
    result = task.by_position(task.function.analyze)(*arguments)
    _check(result)
    wishes = {
        "schema": result.schema.json(),
        "singlePartition": bool(result.withSinglePartition),
        "partitionBy": [column.name for column in result.partitionBy],
        "orderBy": [
            {"text": key.name, "ascending": key.ascending, "nullsFirst": key.overrideNullsFirst}
            for key in result.orderBy
        ],
        "select": [{"text": column.name, "alias": column.alias} for column in result.select],
    }
    yield Message({"kind": "analysis", **wishes}, [cloudpickle.dumps(result)])


def _check(result: Any) -> None:
    if not isinstance(result, udtf.AnalyzeResult):
        raise TypeError(f"The 'analyze' method must give an AnalyzeResult, but gave {type(result).__name__}.")
    if not isinstance(result.schema, StructType):
        raise TypeError(f"An AnalyzeResult's schema must be a StructType, but is {type(result.schema).__name__}.")
    lists = {"partitionBy": udtf.PartitioningColumn, "orderBy": udtf.OrderingColumn, "select": udtf.SelectedColumn}
    for name, kind in lists.items():
        items = getattr(result, name)
        if not isinstance(items, Sequence) or not all(isinstance(item, kind) for item in items):
            raise TypeError(f"An AnalyzeResult's {name} must be a list of {kind.__name__}, but is {items!r}.")
