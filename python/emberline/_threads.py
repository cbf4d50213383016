"""PySpark's threads that inherit job labels. Only on Spark Connect must they be given a session."""

import functools
from collections.abc import Callable
from typing import Any

import pyspark
import pyspark.util

from ._context import SparkContext
from ._patching import around, replace, require_parameters
from ._sessions import VERSION


def install() -> None:
    require_parameters(pyspark.InheritableThread, "__init__", "target")
    around(pyspark.InheritableThread, "__init__")(_new_thread)
    around(pyspark.util, "inheritable_thread_target")(_thread_target)
    replace(pyspark, inheritable_thread_target=pyspark.util.inheritable_thread_target)


def _new_thread(
    method: Callable[..., None], thread: object, target: Callable[..., Any], *args: Any, **kwargs: Any
) -> None:
    if context := SparkContext._active_spark_context:
        target = _inheriting(context, target)
        if VERSION >= (4, 0):
            kwargs["session"] = kwargs.get("session") or context._spark
    method(thread, target, *args, **kwargs)


def _thread_target(function: Callable[..., object], f: Any = None) -> object:
    context = SparkContext._active_spark_context
    return _inheriting(context, f) if context and callable(f) else function(f)


def _inheriting(context: SparkContext, target: Callable[..., Any]) -> Callable[..., Any]:
    properties, tags = dict(context._thread.properties), context.getJobTags()

    @functools.wraps(target)
    def run(*args: Any, **kwargs: Any) -> Any:
        context._thread.properties, context._thread.tags = dict(properties), set(tags)
        return target(*args, **kwargs)

    return run
