"""Makes delta-spark behave in a classic session as it does on the JVM, and raises its classes of exceptions.

Version 3 has no other way than `_jvm`. Version 4 would take its path for Spark Connect, which differs: `forPath` does
not fail for a missing table, and what it gives is no `delta.tables.DeltaTable`.
"""

import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

import pyspark.sql.column
from pyspark.errors import PySparkException
from pyspark.sql.connect.client import core
from pyspark.sql.connect.session import SparkSession

from ._context import is_classic
from ._launch import _AroundImport
from ._patching import add, around

#: PySpark starts the message of an exception that it does not know with the name of the JVM's class.
CONFLICT = re.compile(r"\(io\.delta\.exceptions\.(\w+)\)")


def install() -> None:
    around(core.SparkConnectClient, "_handle_error")(_handle_error)
    if "delta.tables" in sys.modules:
        _prefer_jvm_path()
    else:
        sys.meta_path.insert(0, _AroundImport("delta.tables", _load_and_patch))


def _load_and_patch(load: Callable[[], None]) -> None:
    load()
    _prefer_jvm_path()


def _prefer_jvm_path() -> None:
    tables = sys.modules["delta.tables"]
    if not hasattr(tables, "is_remote"):
        return

    @around(tables, "is_remote")
    def is_remote(method: Callable[[], bool]) -> bool:
        return method() and not is_classic(SparkSession.getActiveSession() or SparkSession._default_session)

    # It looks here first, and next in a module that pyspark-client lacks.
    add(pyspark.sql.column, _to_seq=_to_seq)


def _to_seq(_: object, items: Any, converter: Callable[[Any], object] | None = None) -> list[object]:
    return list(map(converter, items) if converter else items)


def _handle_error(method: Callable[..., NoReturn], *args: object) -> NoReturn:
    __tracebackhide__ = True
    try:
        method(*args)
    except PySparkException as error:
        conflict = CONFLICT.match(str(error))
        deltas = conflict and getattr(sys.modules.get("delta.exceptions"), conflict[1], None)
        if deltas and not isinstance(error, deltas):
            cls: type = type(error)
            error.__class__ = _as_delta_error(cls, deltas)
        raise


@cache
def _as_delta_error(cls: type, deltas: type) -> type:
    """In version 3 Delta's classes would ask the JVM for each of these members."""
    names = ("__str__", "getErrorClass", "getMessageParameters", "getSqlState")
    members = {name: getattr(cls, name) for name in names} | {"__module__": deltas.__module__}
    return type(deltas.__name__, (cls, deltas), members)
