"""The collections in which PySpark hands values to the JVM."""

from collections.abc import Iterable
from typing import Any

from .objects import JavaObject, java_class


@java_class("java.util.HashMap")
class HashMap(dict[Any, Any], JavaObject):
    def put(self, key: object, value: object) -> object:
        previous, self[key] = self.get(key), value
        return previous


@java_class("org.apache.spark.api.python.PythonUtils")
class PythonUtils(JavaObject):
    @staticmethod
    def toSeq(items: Iterable[object]) -> list[object]:
        return list(items)
