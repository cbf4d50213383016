"""What the classic API of PySpark 3.5 has and its Connect client still lacks."""

import logging
import string
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa
from google.protobuf.wrappers_pb2 import Int64Value
from pyspark.sql import Row
from pyspark.sql.connect import conversion
from pyspark.sql.connect.client import core
from pyspark.sql.connect.column import Column
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import ColumnReference, UnresolvedExtractValue, UnresolvedFunction, UnresolvedStar
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.connect.types import UnparsedDataType
from pyspark.sql.connect.udf import UserDefinedFunction

from ._context import is_classic
from ._patching import add, around, replace
from ._type_text import parse_ddl

#: In protobuf's encoding, this starts the integer field 2. That is `plan_id`, which 3.5 does not know of in a star.
PLAN_ID_TAG = b"\x10"


def install() -> None:
    # It would give the kept schema's own list.
    replace(DataFrame, columns=property(lambda frame: frame.schema.names[:]))
    add(DataFrame, checkpoint=_checkpoint, localCheckpoint=_checkpoint)
    add(DataFrame, foreach=_for_each_row, foreachPartition=_for_each_partition)
    around(Column, "__getitem__")(_extract)
    around(Column, "__neg__")(_negate)
    around(UserDefinedFunction, "__init__")(_parse_return_type)
    around(core.SparkConnectClient, "_proto_to_string")(_text_for_log)
    around(DataFrame, "count")(lambda method, frame: int(method(frame)))
    around(DataFrame, "__getitem__")(_item)
    around(SparkSession, "sql")(_formatted_sql)


class _StarOfFrame(UnresolvedStar):
    def __init__(self, frame: DataFrame) -> None:
        super().__init__(None)
        self._frame_id = frame._plan._plan_id

    def to_plan(self, session: Any) -> Any:
        expression = super().to_plan(session)
        number = Int64Value(value=self._frame_id).SerializeToString()[1:] or b"\0"
        expression.unresolved_star.MergeFromString(PLAN_ID_TAG + number)
        return expression


def _item(method: Callable[..., object], frame: DataFrame, item: object) -> object:
    """`df["*"]` would mean the columns of both sides of a join."""
    __tracebackhide__ = True
    return Column(_StarOfFrame(frame)) if isinstance(item, str) and item == "*" else method(frame, item)


def _extract(method: Callable[..., object], column: Column, key: object) -> object:
    """`df.m[df.k]` would take the key for a literal."""
    return Column(UnresolvedExtractValue(column._expr, key._expr)) if isinstance(key, Column) else method(column, key)


def _negate(method: Callable[..., Column], column: Column) -> Column:
    """The operator names its column `(- x)`, and the function that Connect calls `negative(x)`."""
    if is_classic(SparkSession._default_session):
        return Column(UnresolvedFunction("-", [column._expr]))
    return method(column)


def _parse_return_type(method: Callable[..., None], function: Any, *args: Any, **kwargs: Any) -> None:
    """Connect leaves a type that is given as text unparsed, and programs compare it."""
    method(function, *args, **kwargs)
    if isinstance(function.returnType, UnparsedDataType) and is_classic(SparkSession._default_session):
        function.returnType = parse_ddl(function.returnType.data_type_string)


def _text_for_log(method: Callable[..., str], *args: object) -> str:
    """Every plan is formatted for a log that is off, which takes long and overflows the stack if the plan is deep."""
    return method(*args) if vars(core)["logger"].isEnabledFor(logging.INFO) else ""


def _checkpoint(frame: DataFrame, eager: bool = True) -> object:
    kept = frame.select("*").cache()
    if eager:
        kept.count()
    return kept


def _for_each_partition(frame: DataFrame, f: Callable[[Iterator[Row]], object]) -> None:
    schema, rows_of = frame.schema, vars(conversion)["ArrowTableToRowsConversion"].convert

    def visit(batches: Iterator[pa.RecordBatch]) -> list[pa.RecordBatch]:
        f(row for batch in batches for row in rows_of(pa.Table.from_batches([batch]), schema))
        return []

    visiting: Any = visit
    frame.mapInArrow(visiting, "unused int").collect()


def _for_each_row(frame: DataFrame, f: Callable[[Row], object]) -> None:
    def visit(rows: Iterator[Row]) -> None:
        for row in rows:
            f(row)

    _for_each_partition(frame, visit)


class _Fields(string.Formatter):
    """Writes the values of `spark.sql("… {name}", name=…)` as SQL."""

    def __init__(self) -> None:
        self.views: dict[DataFrame, str] = {}

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> tuple[object, str]:
        value, key = super().get_field(field_name, args, kwargs)
        if isinstance(value, DataFrame):
            value.createOrReplaceTempView(self.views.setdefault(value, f"frame_{uuid.uuid4().hex}"))
            return self.views[value], key
        if isinstance(value, Column):
            if not isinstance(value._expr, ColumnReference):
                raise ValueError(f"The field {field_name} is {value}, and only a plain column can stand in SQL text.")
            return value._expr._unparsed_identifier, key
        if isinstance(value, str):
            return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'", key
        return value, key


def _formatted_sql(
    method: Callable[..., object], spark: SparkSession, /, sqlQuery: str, args: object = None, **values: object
) -> object:
    __tracebackhide__ = True
    fields = _Fields()
    try:
        return method(spark, fields.format(sqlQuery, **values) if values else sqlQuery, args)
    finally:
        for view in fields.views.values():
            spark.catalog.dropTempView(view)
