"""An RDD as a DataFrame, by `createDataFrame` or a reader."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

from pyspark.errors import PySparkValueError
from pyspark.sql import types
from pyspark.sql.connect import plan, proto
from pyspark.sql.connect.types import pyspark_types_to_proto_types
from pyspark.sql.types import DataType, StringType, StructType

from .. import _local_data
from .uploads import frame_of, tasks_of

#: How many rows are searched for the type of a column that starts with None.
ROWS_FOR_INFERENCE = 100


def create_data_frame(spark: Any, rdd: Any, schema: Any, sampling_ratio: float | None, verifies: bool) -> Any:
    __tracebackhide__ = True
    if isinstance(schema, str):
        schema = _parse(spark, schema)
    if isinstance(schema, DataType):
        struct = schema if isinstance(schema, StructType) else StructType().add("value", schema)
        return frame_of(spark, rdd, struct, partial(_declared_rows, schema, verifies))
    inferred = _infer_schema(spark, rdd, list(schema) if schema else None, sampling_ratio)
    struct = StructType.fromJson(inferred.jsonValue())
    for index, name in enumerate(schema or []):
        struct.fields[index].name = struct.names[index] = name
    return frame_of(spark, rdd, struct, partial(_inferred_rows, inferred))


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


def _head(rdd: Any, count: int) -> list[Any]:
    """Like `take`, but starts no worker for an RDD that has no function."""
    if any(task.needs_worker for task in tasks_of(rdd)):
        return list(rdd.take(count))
    return list(islice(rdd.toLocalIterator(), count))


def read_text(reader: Any, format_name: str, rdd: Any, schema: Any) -> Any:
    """Parses each item as one document, with the options that the reader has."""
    __tracebackhide__ = True
    spark = reader._client
    lines = frame_of(spark, rdd, StructType().add("value", StringType()), _as_lines)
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
