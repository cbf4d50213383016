"""Makes code that was written for a classic SparkSession open one on our server."""

import importlib
import os

import pyspark.sql
import pyspark.sql.streaming
from pyspark.sql import functions
from pyspark.sql.connect.session import SparkSession

from ._builder import Builder
from ._patching import install_subject, replace, require
from ._sessions import VERSION

#: Classes that users name in `isinstance`, annotations and mocks, by their module in both implementations.
CLASSES = {
    "catalog": ["Catalog"],
    "column": ["Column"],
    "dataframe": ["DataFrame", "DataFrameNaFunctions", "DataFrameStatFunctions"],
    "group": ["GroupedData"],
    "readwriter": ["DataFrameReader", "DataFrameWriter", "DataFrameWriterV2"],
    "session": ["SparkSession"],
    "streaming.query": ["StreamingQuery", "StreamingQueryManager"],
    "streaming.readwriter": ["DataStreamReader", "DataStreamWriter"],
    "udf": ["UDFRegistration", "UserDefinedFunction"],
    "window": ["Window", "WindowSpec"],
}

#: The modules that patch PySpark, in the order of their `install()`. Later ones wrap earlier ones.
SUBJECTS = [
    "_classic_sessions",
    "_classic_frames",
    "_exceptions",
    "_column_text",
    "_eager",
    "_arguments",
    "_call_sites",
    "_local_data",
    "_pandas",
    "_type_text",
    "_jvm",
    "_rdd_entry",
    "_threads",
    "_streaming",
    "_ml",
    "_delta",
]


class _NewBuilder:
    def __get__(self, instance: object, owner: type) -> Builder:
        return Builder()


def redirect() -> None:
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    os.environ.pop("MASTER", None)
    for session_class in (pyspark.sql.SparkSession, SparkSession):
        replace(session_class, builder=_NewBuilder(), Builder=Builder)
    _use_connect_classes()
    for subject in SUBJECTS:
        install_subject(subject)
    if VERSION < (4, 0):
        install_subject("_version_3_5")
        install_subject("_observations_3_5")


def _use_connect_classes() -> None:
    """Where a Connect class does not derive from the public one, it takes that one's place."""
    for module_name, names in CLASSES.items():
        public = importlib.import_module(f"pyspark.sql.{module_name}")
        connect = importlib.import_module(f"pyspark.sql.connect.{module_name}")
        require(connect, *names)
        for name in names:
            if not issubclass(getattr(connect, name), getattr(public, name)):
                for module in (public, pyspark.sql, pyspark.sql.streaming, functions):
                    if name in vars(module):
                        replace(module, **{name: getattr(connect, name)})
