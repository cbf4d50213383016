"""The classes of exceptions that classic code catches, and the next step after a refusal."""

import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

import pyspark.errors
from pyspark.errors.exceptions import captured, connect
from pyspark.sql.connect.client import core
from pyspark.sql.connect.session import SparkSession

from ._context import is_classic
from ._layer import current_route
from ._next_steps import next_step
from ._patching import around, replace
from ._sessions import VERSION

REFUSAL = re.compile(r"\[EMBERLINE_UNSUPPORTED\] Emberline does not support (.*?)\.(?: SQLSTATE|$)", re.MULTILINE)
#: Classic PySpark has no class of its own for these, and lets Py4J's through.
UNCONVERTED = ("SparkConnectGrpcException", "SparkException", "UnknownException")


def install() -> None:
    # Tests import the JVM's kind of exception, and must catch Connect's kind with it.
    shared = vars(captured).keys() & pyspark.errors.__all__
    replace(captured, **{name: getattr(pyspark.errors, name) for name in shared})
    around(core.SparkConnectClient, "_handle_error")(_handle_error)
    if VERSION < (4, 0):
        connect.SparkConnectGrpcException.desc = property(str)  # type: ignore[attr-defined]


def _handle_error(method: Callable[..., NoReturn], *args: object) -> NoReturn:
    __tracebackhide__ = True
    try:
        method(*args)
    except connect.SparkConnectGrpcException as error:
        if refusal := REFUSAL.search(str(error)):
            _advise(error, refusal[1])
        elif _is_left_to_py4j(error):
            cls: type = type(error)
            error.__class__ = _as_py4j_error(cls)
        raise


def _advise(error: Any, feature: str) -> None:
    """An error may pass through several handlers."""
    if "_emberline_advised" not in vars(error):
        current_route().on_refusal(feature)
        attribute = "_message" if VERSION >= (4, 0) else "message"
        setattr(error, attribute, f"{getattr(error, attribute)}\n{next_step(feature)}")
        error._emberline_advised = True


def _is_left_to_py4j(error: Exception) -> bool:
    if "py4j.protocol" not in sys.modules or not is_classic(SparkSession._default_session):
        return False
    # Before Spark 4, `raise_error` and `assert_true` throw one of Java's own exceptions.
    is_raised = VERSION < (4, 0) and "[USER_RAISED_EXCEPTION]" in str(error)
    is_converted = isinstance(error, sys.modules["py4j.protocol"].Py4JJavaError)
    return (is_raised or type(error).__name__ in UNCONVERTED) and not is_converted


@cache
def _as_py4j_error(cls: type) -> type:
    from ._jvm.objects import Throwable

    members = {
        "java_exception": property(lambda error: Throwable("org.apache.spark.SparkException", str(error))),
        "errmsg": property(str),
        "__module__": cls.__module__,
    }
    return type(cls.__name__, (cls, sys.modules["py4j.protocol"].Py4JJavaError), members)
