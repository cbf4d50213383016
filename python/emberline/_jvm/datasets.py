"""`DataFrame._jdf`."""

import re
from typing import Any

from pyspark.sql.connect.dataframe import DataFrame

from .data_types import DataType, StructType
from .objects import JavaObject, java_class


@java_class("org.apache.spark.sql.Dataset")
class Dataset(JavaObject):
    def __init__(self, frame: DataFrame) -> None:
        self._frame = frame

    def schema(self) -> StructType:
        return StructType(self._frame.schema)

    def showString(self, rows: int, truncate: int = 20, vertical: bool = False) -> str:
        return self._frame._show_string(rows, truncate, vertical)

    def queryExecution(self) -> "QueryExecution":
        return QueryExecution(self._frame)

    def columns(self) -> list[str]:
        return self._frame.columns

    def count(self) -> int:
        return self._frame.count()

    def isEmpty(self) -> bool:
        return self._frame.isEmpty()

    def inputFiles(self) -> list[str]:
        return self._frame.inputFiles()

    def sparkSession(self) -> Any:
        return self._frame._session._jsparkSession

    def toDF(self) -> "Dataset":
        return self

    def toJavaRDD(self) -> "Rows":
        return Rows(self._frame)

    rdd = javaRDD = toJavaRDD


@java_class("org.apache.spark.api.java.JavaRDD")
class Rows(JavaObject):
    """Programs cut a long plan short by making a new DataFrame of its cached rows."""

    def __init__(self, frame: DataFrame) -> None:
        self._rows = frame

    def cache(self) -> "Rows":
        self._rows = self._rows.localCheckpoint(eager=False)  # type: ignore[assignment]
        return self

    def count(self) -> int:
        return self._rows.count()

    def isEmpty(self) -> bool:
        return self._rows.isEmpty()

    def getNumPartitions(self) -> int:
        return int(self._rows.rdd.getNumPartitions())


@java_class("org.apache.spark.sql.catalyst.plans.QueryPlan")
class Plan(JavaObject):
    def __init__(self, text: str) -> None:
        self._text = text

    def toString(self) -> str:
        return self._text

    treeString = toString


@java_class("org.apache.spark.sql.execution.QueryExecution")
class QueryExecution(JavaObject):
    """Its plans are the sections of what `explain` prints."""

    def __init__(self, frame: DataFrame) -> None:
        self._explained = frame
        self._texts: dict[str, str] = {}

    def explainString(self, mode: str) -> str:
        """Each text is kept, since the numbers in it change from one call to the next."""
        if mode not in self._texts:
            self._texts[mode] = self._explained._explain_string(mode=mode)
        return self._texts[mode]

    def toString(self) -> str:
        return self.explainString("extended")

    def simpleString(self) -> str:
        return self.explainString("simple")

    def logical(self) -> Plan:
        return Plan(self._section("Parsed Logical Plan"))

    def analyzed(self) -> Plan:
        _columns, _, plan = self._section("Analyzed Logical Plan").partition("\n")
        return Plan(plan)

    def optimizedPlan(self) -> Plan:
        return Plan(self._section("Optimized Logical Plan"))

    def executedPlan(self) -> Plan:
        return Plan(self._section("Physical Plan"))

    sparkPlan = executedPlan

    def _section(self, heading: str) -> str:
        _, *parts = re.split(r"^== (.+ Plan) ==\n", self.toString(), flags=re.MULTILINE)
        return dict(zip(parts[::2], parts[1::2], strict=True))[heading].rstrip("\n") + "\n"


@java_class("org.apache.spark.sql.execution.ExplainMode")
class ExplainMode(JavaObject):
    fromString = staticmethod(str.lower)


@java_class("org.apache.spark.sql.api.python.PythonSQLUtils")
class PythonSQLUtils(JavaObject):
    explainString = staticmethod(QueryExecution.explainString)
    parseDataType = staticmethod(DataType.fromDDL)
