"""Makes code that was written for a classic SparkSession open one on our server."""

import importlib
import os
from collections.abc import Callable, Mapping
from typing import Any

import pyspark.sql
from pyspark.sql.connect.session import SparkSession

from . import _context, _sessions
from ._patching import install_subject
from ._server import Server

#: Classes that users name in `isinstance`, annotations and mocks, by their module in both implementations.
CLASSES = {
    "catalog": ["Catalog"],
    "column": ["Column"],
    "dataframe": ["DataFrame", "DataFrameNaFunctions", "DataFrameStatFunctions"],
    "group": ["GroupedData"],
    "readwriter": ["DataFrameReader", "DataFrameWriter", "DataFrameWriterV2"],
    "session": ["SparkSession"],
    "window": ["Window", "WindowSpec"],
}

#: The modules that patch PySpark, in the order of their `install()`. Later ones wrap earlier ones.
SUBJECTS = [
    "_eager",
    "_arguments",
    "_call_sites",
    "_local_data",
    "_pandas",
    "_type_text",
    "_jvm",
    "_rdd_entry",
    "_threads",
    "_ml",
]


class Builder:
    """Stands in for `SparkSession.Builder`, and accepts whatever that of a classic or a Connect session does."""

    server: Server

    def __init__(self) -> None:
        self._options: dict[str, object] = {}

    def config(
        self, key: str | None = None, value: object = None, conf: Any = None, *, map: Mapping[str, object] | None = None
    ) -> "Builder":
        self._options.update(conf.getAll() if conf is not None else map if map is not None else {str(key): value})
        return self

    def master(self, master: str) -> "Builder":
        return self.config("spark.master", master)

    def remote(self, url: str = "sc://localhost") -> "Builder":
        return self.config("spark.remote", url)

    def appName(self, name: str) -> "Builder":
        return self.config("spark.app.name", name)

    def enableHiveSupport(self) -> "Builder":
        return self.config("spark.sql.catalogImplementation", "hive")

    def getOrCreate(self) -> SparkSession:
        return self._adopt(_sessions.get_or_create(self.server, self._options))

    def create(self) -> SparkSession:
        return self._adopt(_sessions.create(self.server, self._options))

    def _adopt(self, spark: SparkSession) -> SparkSession:
        # Some fixtures pass on SPARK_REMOTE if it is set, and would have made a classic session but for us.
        remote, mode = self._options.get("spark.remote"), self._options.get("spark.api.mode")
        asks_for_connect = not self.server.owns(str(remote)) if remote else mode == "connect"
        os.environ["SPARK_REMOTE"] = self.server.url()
        _context.adopt(spark, self._options, is_classic=not asks_for_connect)
        return spark


class _NewBuilder:
    def __get__(self, instance: object, owner: type) -> Builder:
        return Builder()


def redirect(server: Server, on_refusal: Callable[[str], None]) -> None:
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    os.environ.pop("MASTER", None)
    Builder.server = server
    session_classes: tuple[Any, ...] = (pyspark.sql.SparkSession, SparkSession)
    for session_class in session_classes:
        session_class.builder, session_class.Builder = _NewBuilder(), Builder
    _use_connect_classes()
    install_subject("_classic", Builder, on_refusal)
    for subject in SUBJECTS:
        install_subject(subject)
    if _sessions.VERSION < (4, 0):
        install_subject("_version_3_5")


def _use_connect_classes() -> None:
    """Where a Connect class does not derive from the public one, it takes that one's place."""
    for module_name, names in CLASSES.items():
        public = importlib.import_module(f"pyspark.sql.{module_name}")
        connect = importlib.import_module(f"pyspark.sql.connect.{module_name}")
        for name in names:
            if not issubclass(getattr(connect, name), getattr(public, name)):
                setattr(public, name, getattr(connect, name))
                setattr(pyspark.sql, name, getattr(connect, name))
