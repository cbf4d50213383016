"""The handles through which classic PySpark reaches its JVM, with the few Java classes that ETL code uses behind them.

To add a class, write it in a module that `gateway.py` imports and decorate it with `java_class`.
"""

import importlib
from collections.abc import Callable
from typing import Any

import pyspark.sql.dataframe
from pyspark.sql.connect.column import Column
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.session import SparkSession

from .._context import SparkContext, is_classic, refuse
from .._patching import add, around, replace
from .._sessions import VERSION

#: The levels that have been given to log4j's loggers, by name. The root's name is empty.
log_levels: dict[str, str] = {}


class _Handle:
    """Loads its module on first use. It is no property, since tests assign mocks to it."""

    def __init__(self, module: str, name: str, exists: Callable[[Any], bool] = lambda _: True) -> None:
        self._module, self._name, self._exists = module, name, exists

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return None  # PySpark asks the class whether a JVM runs.
        if not self._exists(instance):
            raise AttributeError  # Which leads to `__getattr__`.
        return getattr(importlib.import_module(f"{__name__}.{self._module}"), self._name)(instance)


def install() -> None:
    add(
        SparkContext,
        _jvm=_Handle("gateway", "view_for"),
        _gateway=_Handle("gateway", "gateway_for"),
        _jsc=_Handle("sessions", "context_for"),
    )
    # Libraries look for these to tell a classic session from one of Spark Connect.
    add(
        SparkSession,
        _jvm=_Handle("gateway", "view_for", is_classic),
        _jsc=_Handle("sessions", "context_of_session", is_classic),
        _jsparkSession=_Handle("sessions", "Session", is_classic),
    )
    add(DataFrame, _jdf=_Handle("datasets", "Dataset", lambda frame: is_classic(frame._session)))
    add(Column, _jc=_Handle("columns", "JavaColumn", lambda _: is_classic(SparkSession._default_session)))
    _refuse_elsewhere(SparkSession, "spark", {"_jvm", "_jsc", "_jconf", "_jsparkSession"})
    _refuse_elsewhere(DataFrame, "DataFrame", {"_jdf"})
    around(SparkContext, "setLogLevel")(_set_log_level)
    _construct_data_frames()


def _refuse_elsewhere(owner: type, label: str, names: set[str]) -> None:
    @around(owner, "__getattr__")
    def get(method: Callable[..., object], instance: Any, name: str) -> object:
        __tracebackhide__ = True
        if name not in names:
            return method(instance, name)
        if is_classic(instance if isinstance(instance, SparkSession) else instance._session):
            refuse(f"{label}.{name}")
        refuse(f"{label}.{name}", "This is a Spark Connect session. For a classic one, give its builder a master.")


def _set_log_level(method: Callable[..., None], context: SparkContext, logLevel: str) -> None:
    method(context, logLevel)
    log_levels[""] = logLevel.upper()


def _construct_data_frames() -> None:
    """`DataFrame(df._jdf, spark)` is how libraries copy a DataFrame, and how their subclasses start."""

    @around(DataFrame, "__init__")
    def initialise(method: Callable[..., None], frame: DataFrame, *args: Any, **kwargs: Any) -> None:
        source = getattr(args[0] if args else kwargs.get("jdf"), "__dict__", {}).get("_frame")
        if isinstance(source, DataFrame):
            vars(frame).update(vars(source))
        else:
            method(frame, *args, **kwargs)

    # Since PySpark 4, the public class only declares its methods.
    if VERSION >= (4, 0):
        replace(pyspark.sql.dataframe.DataFrame, __new__=staticmethod(lambda *_, **__: object.__new__(DataFrame)))
