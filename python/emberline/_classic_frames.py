"""Gives Connect's DataFrames and literals the members and types that they have on classic Spark."""

from collections.abc import Callable
from copy import deepcopy
from decimal import Decimal
from typing import cast

from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import LiteralExpression
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.types import DataType, DecimalType, StructType

from ._context import is_classic
from ._patching import add, around, replace, require
from ._sql_context import SQLContext


def install() -> None:
    require(DataFrame, "schema")
    connect_schema = vars(DataFrame)["schema"].fget

    def schema(frame: DataFrame) -> StructType:
        """A classic DataFrame gives the same object each time, and libraries write to it."""
        state = vars(frame)
        if "_emberline_schema" in state:
            kept: StructType = state["_emberline_schema"]
            return kept
        if not is_classic(frame._session):
            return cast(StructType, connect_schema(frame))
        known = state.get("_cached_schema")
        state["_emberline_schema"] = connect_schema(frame) if known is None else deepcopy(known)
        return schema(frame)

    replace(DataFrame, schema=property(schema))
    add(
        DataFrame,
        _sc=property(lambda frame: frame._session.sparkContext),
        sql_ctx=property(lambda frame: SQLContext(frame._sc, frame._session)),
    )
    around(LiteralExpression, "__init__")(_exact_literal)


def _exact_literal(method: Callable[..., None], literal: LiteralExpression, value: object, dataType: DataType) -> None:
    """Connect gives a decimal at least ten digits, and a classic session only those that it has."""
    is_inferred = isinstance(value, Decimal) and value.is_finite() and dataType == DecimalType()
    if is_inferred and is_classic(SparkSession.getActiveSession() or SparkSession._default_session):
        whole, _, fraction = f"{value:f}".lstrip("-0").partition(".")
        dataType = DecimalType(max(len(whole + fraction), 1), len(fraction))
    method(literal, value, dataType)
