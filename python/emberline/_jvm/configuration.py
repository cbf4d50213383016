"""Hadoop's `Configuration`."""

from typing import Any

from pyspark.sql.connect.session import SparkSession

from .objects import JavaObject, java_class

PREFIX = "spark.hadoop."
DEFAULTS = {"fs.defaultFS": "file:///"}


@java_class("org.apache.hadoop.conf.Configuration")
class Configuration(JavaObject):
    def __init__(self, other: "Configuration | bool" = True) -> None:
        self._values = other._entries() if isinstance(other, Configuration) else {}

    def _entries(self) -> dict[str, str]:
        return dict(self._values)

    def get(self, name: str, default: str | None = None) -> str | None:
        return (DEFAULTS | self._entries()).get(name, default)

    def set(self, name: str, value: str) -> None:
        self._values[name] = value

    def unset(self, name: str) -> None:
        self._values.pop(name, None)

    def getBoolean(self, name: str, default: bool) -> bool:
        return {"true": True, "false": False}.get(str(self.get(name)).strip().lower(), default)

    def getInt(self, name: str, default: int) -> int:
        return int(self.get(name) or default)

    def setBoolean(self, name: str, value: bool | int) -> None:
        self.set(name, str(value).lower())

    getLong, setInt, setLong = getInt, setBoolean, setBoolean


class SessionConfiguration(Configuration):
    """A context's own, whose entries are the session's settings that start with `spark.hadoop.`."""

    def __init__(self, spark: SparkSession) -> None:
        self._spark: Any = spark

    def _entries(self) -> dict[str, str]:
        from pyspark.sql.connect.proto import ConfigRequest

        question = ConfigRequest.Operation(get_all=ConfigRequest.GetAll(prefix=PREFIX))
        return {key.removeprefix(PREFIX): value for key, value in self._spark.client.config(question).pairs}

    def set(self, name: str, value: str) -> None:
        self._spark.conf.set(PREFIX + name, value)

    def unset(self, name: str) -> None:
        self._spark.conf.unset(PREFIX + name)
