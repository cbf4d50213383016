"""An RDD as a DataFrame, by `createDataFrame` or a reader."""

import os
import pickle
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import pyarrow as pa
from pyspark.errors import PySparkValueError
from pyspark.sql import types
from pyspark.sql.connect import plan, proto
from pyspark.sql.connect.types import pyspark_types_to_proto_types
from pyspark.sql.types import DataType, StringType, StructType

from .. import _local_data
from . import records
from .lineage import Task

ROWS_PER_BATCH = 10_000
#: How many rows are searched for the type of a column that starts with None.
ROWS_FOR_INFERENCE = 100


def create_data_frame(spark: Any, rdd: Any, schema: Any, sampling_ratio: float | None, verifies: bool) -> Any:
    __tracebackhide__ = True
    if isinstance(schema, str):
        schema = _parse(spark, schema)
    if isinstance(schema, DataType):
        prepare = partial(_declared_rows, schema, verifies)
        return _frame(
            spark, rdd, schema if isinstance(schema, StructType) else StructType().add("value", schema), prepare
        )
    inferred = _infer_schema(spark, rdd, list(schema) if schema else None, sampling_ratio)
    struct = StructType.fromJson(inferred.jsonValue())
    for index, name in enumerate(schema or []):
        struct.fields[index].name = struct.names[index] = name
    return _frame(spark, rdd, struct, partial(_inferred_rows, inferred))


def _parse(spark: Any, ddl: str) -> Any:
    return spark.client._analyze(method="ddl_parse", ddl_string=ddl).parsed


def _declared_rows(schema: DataType, verifies: bool, items: list[Any]) -> list[Any]:
    return _local_data._with_declared_schema(items, schema, verifies)[1]


def _inferred_rows(struct: StructType, items: list[Any]) -> list[Any]:
    return list(map(types._create_converter(struct), items))


def _infer_schema(spark: Any, rdd: Any, names: list[str] | None, sampling_ratio: float | None) -> StructType:
    """Unlike that of a list, it comes from the first row that shows every type, unless a sample is asked for."""
    __tracebackhide__ = True
    settings = _local_data.INFERENCE_SETTINGS
    are_on = (value in ("true", "TIMESTAMP_NTZ") for value in spark.client.get_configs(*settings.values()))
    infer: Callable[[Any], StructType] = partial(
        types._infer_schema, names=names, **dict(zip(settings, are_on, strict=True))
    )
    first = _head(rdd, 1)
    if not first:
        raise ValueError("RDD is empty")
    if hasattr(first[0], "__len__") and len(first[0]) == 0:
        raise PySparkValueError(None, "CANNOT_INFER_EMPTY_SCHEMA", {})
    if sampling_ratio is not None:
        sample = rdd.sample(False, float(sampling_ratio)) if sampling_ratio < 0.99 else rdd
        merged: StructType = sample.map(infer).reduce(types._merge_type)
        return merged
    struct = infer(first[0])
    if not types._has_nulltype(struct):
        return struct
    for row in _head(rdd, ROWS_FOR_INFERENCE)[1:]:
        struct = types._merge_type(struct, infer(row))
        if not types._has_nulltype(struct):
            return struct
    raise PySparkValueError(None, "CANNOT_DETERMINE_TYPE", {})


def _tasks(rdd: Any) -> list[Task]:
    return [rdd._jrdd.task(index) for index in range(rdd._jrdd.count)]


def _head(rdd: Any, count: int) -> list[Any]:
    """Like `take`, but starts no worker for an RDD that has no function."""
    if any(task.needs_worker for task in _tasks(rdd)):
        return list(rdd.take(count))
    return list(islice(rdd.toLocalIterator(), count))


def _frame(spark: Any, rdd: Any, struct: StructType, prepare: Callable[[list[Any]], list[Any]]) -> Any:
    tasks = _tasks(rdd)
    if (items := _few_items(tasks, rdd._jrdd_deserializer)) is not None:
        # A row that does not fit the schema fails an action, not this call. The lazy way below sees to that.
        with suppress(TypeError, ValueError, AttributeError, ArithmeticError):
            return spark.createDataFrame(prepare(items), struct, verifySchema=False)
    return _lazy_frame(spark, rdd, tasks, struct, prepare)


def _few_items(tasks: Sequence[Task], deserializer: Any) -> list[Any] | None:
    """The items, if they are few and it takes no function to get them."""
    if any(task.needs_worker for task in tasks):
        return None
    held, size = [], 0
    for record in (record for task in tasks for record in task.partition()):
        held.append(record)
        if (size := size + len(record)) > _local_data.INLINE_BYTES:
            return None
    return list(records.deserialize(held, deserializer))


def _lazy_frame(spark: Any, rdd: Any, tasks: Sequence[Task], struct: StructType, prepare: Any) -> Any:
    """The server's workers run the RDD's tasks whenever a query needs the rows."""
    rdd._jrdd.scheduler.kept.append(rdd._jrdd)
    stem = os.path.join(rdd._jrdd.folder, f"task-{uuid.uuid4().hex}")
    for index, task in enumerate(tasks):
        with open(f"{stem}-{index}", "wb") as file:
            pickle.dump(task.partition, file)
    numbers = spark.range(0, len(tasks), 1, max(len(tasks), 1))
    return numbers.mapInArrow(partial(_batches, stem, rdd._jrdd_deserializer, struct, prepare), struct)


def _batches(
    stem: str, deserializer: Any, struct: StructType, prepare: Any, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for index in (index for batch in numbers for index in batch.column(0).to_pylist()):
        with open(f"{stem}-{index}", "rb") as file:
            items = records.deserialize(pickle.load(file)(), deserializer)
        while batch := list(islice(items, ROWS_PER_BATCH)):
            try:
                table = _local_data._table(prepare(batch), struct)
            except (TypeError, ValueError) as error:
                raise error.with_traceback(None) from None  # The message names the field, and the frames only bury it.
            yield from table.to_batches()


def read_text(reader: Any, format_name: str, rdd: Any, schema: Any) -> Any:
    """Parses each item as one document, with the options that the reader has."""
    __tracebackhide__ = True
    spark = reader._client
    lines = _frame(spark, rdd, StructType().add("value", StringType()), _as_lines)
    schema = schema or reader._schema
    if schema and isinstance(schema, str):
        schema = types._parse_datatype_json_string(schema) if schema.startswith("{") else _parse(spark, schema)
    return reader._df(_Parse(lines._plan, format_name, schema, dict(reader._options)))


def _as_lines(items: list[Any]) -> list[tuple[str]]:
    return [(item if isinstance(item, str) else str(item),) for item in items]


class _Parse(plan.LogicalPlan):
    """PySpark has this only from 4.2."""

    def __init__(self, child: plan.LogicalPlan, format_name: str, schema: Any, options: dict[str, str]) -> None:
        super().__init__(child)
        self._format_name, self._schema, self._options = format_name, schema, options

    def plan(self, session: Any) -> proto.Relation:
        assert self._child
        relation = self._create_proto_relation()
        relation.parse.input.CopyFrom(self._child.plan(session))
        relation.parse.format = proto.Parse.ParseFormat.Value(f"PARSE_FORMAT_{self._format_name.upper()}")
        relation.parse.options.update(self._options)
        if self._schema:
            relation.parse.schema.CopyFrom(pyspark_types_to_proto_types(self._schema))
        return relation

    def print(self, indent: int = 0) -> str:
        return f"{' ' * indent}<Parse format={self._format_name}>"
