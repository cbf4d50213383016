"""With `verifySchema=False`, a classic session takes rows of the wrong length, and fails only when they are read."""

from collections.abc import Callable
from typing import Any

from pyspark.sql.connect import functions as F
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.types import StructType

from ._context import is_classic
from ._patching import around


def install() -> None:
    around(SparkSession, "createDataFrame")(_create_data_frame)


def _create_data_frame(
    method: Callable[..., DataFrame],
    spark: SparkSession,
    data: Any,
    schema: Any = None,
    samplingRatio: float | None = None,
    verifySchema: bool = True,
) -> Any:
    __tracebackhide__ = True
    if not verifySchema and isinstance(schema, StructType) and isinstance(data, list) and is_classic(spark):
        width = len(schema)
        uneven = next((row for row in data if type(row) in (tuple, list) and len(row) != width), None)
        if uneven is not None:
            failure = F.raise_error(f"A row has {len(uneven)} values, and the schema has {width} fields.")
            return method(spark, [(None,) * width], schema, None, False).where(failure.cast("boolean"))
    return method(spark, data, schema, samplingRatio, verifySchema)
