"""A classic session analyses each DataFrame as it is made, and Spark Connect only at an action. Tests can tell."""

import inspect
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from pyspark.errors import AnalysisException, PySparkAttributeError, PySparkException
from pyspark.sql.connect import dataframe, group, readwriter
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.connect.streaming.readwriter import DataStreamReader
from pyspark.sql.types import StructType

from ._context import is_classic
from ._known_schemas import schema_after
from ._patching import around

OWNERS = [
    DataFrame,
    dataframe.DataFrameNaFunctions,
    dataframe.DataFrameStatFunctions,
    group.GroupedData,
    readwriter.DataFrameReader,
    DataStreamReader,
]
#: These cannot fail, or they run the user's code, whose own calls are the ones to check.
UNCHECKED = {"cache", "persist", "unpersist", "transform"}
#: A mistake that Connect's client finds itself, and raises as something other than an AnalysisException.
NOT_NUMERIC = "[NOT_NUMERIC_COLUMNS]"


class _Calls(threading.local):
    #: DataFrames that PySpark makes on the way to something else need no check.
    is_inside = False


_calls = _Calls()


def install() -> None:
    for owner in OWNERS:
        for name, member in list(vars(owner).items()):
            if inspect.isfunction(member) and not name.startswith("_") and name not in UNCHECKED:
                around(owner, name)(partial(_analysing, name))
    for name in ("sql", "table"):
        around(SparkSession, name)(partial(_analysing, name))
    around(DataFrame, "__getitem__")(_checking_item)
    around(DataFrame, "__getattr__")(_checking_attribute)


def _analysing(name: str, method: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    __tracebackhide__ = True
    if _calls.is_inside:
        return method(*args, **kwargs)
    _calls.is_inside = True
    try:
        result = method(*args, **kwargs)
        if isinstance(result, DataFrame) and is_classic(result._session):
            if (known := _known_schema(name, args, kwargs)) is not None:
                vars(result).update(_cached_schema=known, _cached_schema_serialized=None, _emberline_unsent=True)
            else:
                _analyse(result)
        return result
    except PySparkException as error:
        if NOT_NUMERIC in str(error) and is_classic(SparkSession.getActiveSession()):
            raise AnalysisException(str(error)) from None
        raise
    finally:
        _calls.is_inside = False


def _known_schema(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> StructType | None:
    frame = args[0] if args and isinstance(args[0], DataFrame) and not kwargs else None
    schema = None if frame is None else vars(frame).get("_cached_schema")
    return None if schema is None else schema_after(name, schema, args[1:])


def _analyse(frame: DataFrame) -> None:
    """Asks the server even for a filter or a sort, whose schema PySpark copies from their input."""
    __tracebackhide__ = True
    if "_emberline_analysed" not in vars(frame):
        _keep_message(frame)
        client = frame._session.client
        schema = client.schema(frame._plan.to_proto(client))
        vars(frame).update(_cached_schema=schema, _cached_schema_serialized=None, _emberline_analysed=True)


def _keep_message(frame: DataFrame) -> None:
    """PySpark builds a plan's message anew from the bottom, copying it at each step. Done for every DataFrame of a
    chain, that takes the cube of its length. So the last plan of each chain keeps its message."""
    plan = frame._plan
    vars(plan)["plan"] = partial(_copy_of, plan.plan(frame._session.client))
    getattr(plan._child, "__dict__", {}).pop("plan", None)


def _copy_of(message: Any, session: object) -> Any:
    copy = type(message)()
    copy.CopyFrom(message)
    return copy


def _checking_item(method: Callable[..., Any], frame: DataFrame, item: object) -> Any:
    __tracebackhide__ = True
    checks = isinstance(item, str) and item != "*" and not _calls.is_inside and is_classic(frame._session)
    if checks:
        _trace_columns(frame)
    if checks and frame.columns.count(str(item)) != 1:
        frame.select(str(item))
    return method(frame, item)


def _checking_attribute(method: Callable[..., Any], frame: DataFrame, name: str) -> Any:
    __tracebackhide__ = True
    if "_session" not in vars(frame):  # It is being copied.
        raise AttributeError(name)
    column = method(frame, name)
    if is_classic(frame._session) and name not in frame.columns:
        raise PySparkAttributeError(None, "ATTRIBUTE_NOT_SUPPORTED", {"attr_name": name})
    _trace_columns(frame)
    return column


def _trace_columns(frame: DataFrame) -> None:
    """The server learns where a DataFrame's columns first appeared as it analyses it, and `df["x"]` depends on that."""
    __tracebackhide__ = True
    if "_emberline_unsent" in vars(frame):
        _analyse(frame)
