"""`createDataFrame` from Python rows, which a classic session checks and converts by other rules than Spark Connect."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, cast

import pyarrow as pa
from emberline_worker.pickled_results import BITS, pickled_result
from pyspark.errors import PySparkValueError
from pyspark.sql import types
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.plan import LocalRelation
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.pandas.types import _deduplicate_field_names, to_arrow_type
from pyspark.sql.types import DataType, StructType

from ._context import is_classic
from ._patching import around
from ._sessions import VERSION

#: More than this is uploaded once, and not sent again with every query.
INLINE_BYTES = 2**20

ZEROS = dict.fromkeys(BITS, 0) | {"float": 0.0, "double": 0.0, "boolean": False}

INFERENCE_SETTINGS = {
    "prefer_timestamp_ntz": "spark.sql.timestampType",
    "infer_dict_as_struct": "spark.sql.pyspark.inferNestedDictAsStruct.enabled",
    "infer_array_from_first_element": "spark.sql.pyspark.legacy.inferArrayTypeFromFirstElement.enabled",
}
if VERSION >= (4, 0):
    INFERENCE_SETTINGS["infer_map_from_first_pair"] = "spark.sql.pyspark.legacy.inferMapTypeFromFirstPair.enabled"


def install() -> None:
    around(SparkSession, "createDataFrame")(_create_data_frame)


def _create_data_frame(
    method: Callable[..., DataFrame],
    spark: SparkSession,
    data: Any,
    schema: Any = None,
    samplingRatio: float | None = None,
    verifySchema: bool = True,
) -> DataFrame:
    __tracebackhide__ = True
    is_columnar = isinstance(data, DataFrame) or hasattr(data, "shape")
    if is_columnar or not is_classic(spark):
        return method(spark, data, schema)
    rows = list(data)
    if isinstance(schema, str):
        schema = spark.client._analyze(method="ddl_parse", ddl_string=schema).parsed
    if isinstance(schema, StructType) and not verifySchema and (failure := _uneven_row_failure(rows, len(schema))):
        placeholder = _create_data_frame(method, spark, [(None,) * len(schema)], schema, None, False)
        return cast(DataFrame, placeholder.where(failure))
    if isinstance(schema, DataType):
        struct, rows = _with_declared_schema(rows, schema, verifySchema)
    elif rows:
        struct, rows = _with_inferred_schema(rows, schema, spark)
    else:
        return method(spark, rows, schema)
    table = _table(rows, struct, is_verified=verifySchema)
    if table.nbytes > INLINE_BYTES and VERSION >= (4, 0):
        return method(spark, table, struct)
    frame_of: Callable[..., DataFrame] = getattr(DataFrame, "withPlan", DataFrame)  # The former in PySpark 3.5.
    frame = frame_of(LocalRelation(table if rows else None, struct.json()), spark)
    # A copy, since the caller may go on to change it.
    vars(frame)["_cached_schema"] = StructType.fromJson(struct.jsonValue())
    return frame


def _with_declared_schema(rows: list[Any], schema: DataType, verifies: bool) -> tuple[StructType, list[Any]]:
    if verifies:
        verify = types._make_type_verifier(schema, name=None if isinstance(schema, StructType) else "field value")
        for row in rows:
            verify(row)
    if isinstance(schema, StructType):
        return schema, list(map(types._create_converter(schema), rows)) if VERSION >= (4, 0) else rows
    return _with_declared_schema([(value,) for value in rows], StructType().add("value", schema), verifies=False)


def _with_inferred_schema(
    rows: list[Any], names: Sequence[str] | None, spark: SparkSession
) -> tuple[StructType, list[Any]]:
    values = spark.client.get_configs(*INFERENCE_SETTINGS.values())
    options = {name: value in ("true", "TIMESTAMP_NTZ") for name, value in zip(INFERENCE_SETTINGS, values, strict=True)}
    known = list(names or [])
    struct = reduce(types._merge_type, (types._infer_schema(row, known or None, **options) for row in rows))
    if types._has_nulltype(struct):
        raise PySparkValueError(None, "CANNOT_DETERMINE_TYPE", {})
    rows = list(map(types._create_converter(struct), rows))
    for i, name in enumerate(known):
        struct.fields[i].name = struct.names[i] = name
    return struct, rows


def _table(rows: list[Any], struct: StructType, is_verified: bool = True) -> pa.Table:
    """A classic session pickles the rows for the JVM, as a worker does a function's results."""
    # Arrow's own names, at any depth, must differ from each other. The schema that travels with them has the real ones.
    zone: dict[str, Any] = {"timezone": "UTC"} if VERSION >= (4, 2) else {}
    layout = to_arrow_type(_deduplicate_field_names(struct), **zone)
    converted = map(pickled_result(struct), rows)
    array = pa.array(converted if is_verified else (_zeroed(row, struct, True) for row in converted), layout)
    return pa.Table.from_batches([pa.RecordBatch.from_struct_array(array)])


def _zeroed(value: Any, data_type: DataType, is_nullable: bool) -> Any:
    """Where the schema allows no NULL, the JVM reads one as the zero of a primitive type."""
    match data_type:
        case _ if value is None:
            return None if is_nullable else ZEROS.get(data_type.typeName())
        case StructType(fields=fields):
            return tuple(_zeroed(item, each.dataType, each.nullable) for item, each in zip(value, fields, strict=True))
        case types.ArrayType():
            return [_zeroed(item, data_type.elementType, data_type.containsNull) for item in value]
        case types.MapType():
            return [(key, _zeroed(item, data_type.valueType, data_type.valueContainsNull)) for key, item in value]
        case _:
            return value


def _uneven_row_failure(rows: Sequence[Any], width: int) -> str | None:
    """Unverified rows of the wrong length fail only when they are read, as does a filter by this condition."""
    uneven = next((row for row in rows if type(row) in (tuple, list) and len(row) != width), None)
    if uneven is None:
        return None
    return f"boolean(raise_error('A row has {len(uneven)} values, and the schema has {width} fields.'))"
