"""`_jsparkSession` and `_jsc`."""

from typing import Any

from pyspark.sql.connect.session import SparkSession

from .configuration import Configuration, SessionConfiguration
from .data_types import DataType, SqlParser, StructType
from .datasets import Dataset, Rows
from .objects import JavaObject, java_class, refuse_member


@java_class("org.apache.spark.api.java.JavaSparkContext", "org.apache.spark.SparkContext")
class Context(JavaObject):
    def __init__(self, context: Any) -> None:
        self._context = context

    def sc(self) -> "Context":
        return self

    def hadoopConfiguration(self) -> Configuration:
        return SessionConfiguration(self._context._spark)

    def isStopped(self) -> bool:
        return bool(self._context._spark.is_stopped)

    def isLocal(self) -> bool:
        return True

    def applicationId(self) -> str:
        return str(self._context.applicationId)

    def appName(self) -> str:
        return str(self._context.appName)

    def master(self) -> str:
        return str(self._context.master)

    def version(self) -> str:
        return str(self._context.version)

    def defaultParallelism(self) -> int:
        return int(self._context.defaultParallelism)

    def getConf(self) -> Any:
        return self._context.getConf()

    def setLogLevel(self, level: str) -> None:
        self._context.setLogLevel(level)


def context_for(context: Any) -> Context | None:
    """Programs test for None to learn whether a context has been stopped."""
    return None if context._spark.is_stopped else Context(context)


def context_of_session(spark: SparkSession) -> Context:
    return Context(spark.sparkContext)


@java_class("org.apache.spark.sql.SparkSession")
class Session(JavaObject):
    def __init__(self, spark: Any) -> None:
        self._spark = spark

    parseDataType = staticmethod(DataType.fromJson)

    def sql(self, query: str) -> Dataset:
        return Dataset(self._spark.sql(query))

    def table(self, name: str) -> Dataset:
        return Dataset(self._spark.table(name))

    def createDataFrame(self, rows: Rows, schema: StructType) -> Dataset:
        if not isinstance(rows, Rows) or rows._rows.schema != schema._type:
            refuse_member("SparkSession.createDataFrame of anything but a DataFrame's own rows and schema")
        return Dataset(rows._rows.toDF(*rows._rows.columns))  # type: ignore[arg-type]

    def version(self) -> str:
        return str(self._spark.version)

    def conf(self) -> Any:
        return self._spark.conf

    def catalog(self) -> "Catalog":
        return Catalog(self._spark)

    def sparkContext(self) -> Context:
        return context_of_session(self._spark)

    def cleanupPythonWorkerLogs(self) -> None:
        """PySpark's `ReusedSQLTestCase` calls it after each test. The server keeps no such logs."""

    def sessionState(self) -> "SessionState":
        return SessionState(self._spark)


@java_class("org.apache.spark.sql.catalog.Catalog")
class Catalog(JavaObject):
    def __init__(self, spark: SparkSession) -> None:
        self._catalog = spark.catalog

    def tableExists(self, *database_and_table: str) -> bool:
        return self._catalog.tableExists(*reversed(database_and_table))

    def functionExists(self, *database_and_function: str) -> bool:
        return self._catalog.functionExists(*reversed(database_and_function))

    def databaseExists(self, name: str) -> bool:
        return self._catalog.databaseExists(name)

    def currentDatabase(self) -> str:
        return self._catalog.currentDatabase()


@java_class("org.apache.spark.sql.internal.SessionState")
class SessionState(JavaObject):
    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark

    def newHadoopConf(self) -> Configuration:
        return Configuration(SessionConfiguration(self._spark))

    def sqlParser(self) -> SqlParser:
        return SqlParser()
