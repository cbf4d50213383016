"""Spark's data types as the JVM has them. The server parses and prints them."""

import json
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import functions as F
from pyspark.sql import types
from pyspark.sql.connect.session import SparkSession

from .._type_text import parse_ddl, to_ddl
from .objects import JavaObject, Option, Value, active_session, java_class

ANSI = "spark.sql.ansi.enabled"


@java_class("org.apache.spark.sql.types.DataType")
class DataType(Value):
    def __init__(self, python_type: types.DataType) -> None:
        self._type = python_type

    @staticmethod
    def fromJson(text: str) -> "DataType":
        return java_type(types._parse_datatype_json_string(text))

    @staticmethod
    def fromDDL(text: str) -> "DataType":
        return java_type(parse_ddl(text))

    def json(self) -> str:
        return json.dumps(_in_java_order(self._type.jsonValue()), separators=(",", ":"), ensure_ascii=False)

    def simpleString(self) -> str:
        return self._type.simpleString()

    catalogString = simpleString

    def typeName(self) -> str:
        return self._type.simpleString() if isinstance(self._type, types.DecimalType) else self._type.typeName()

    def sql(self) -> str:
        return to_ddl(types.StructType().add("c", self._type)).removeprefix("c ")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DataType) and other._type == self._type

    def __hash__(self) -> int:
        return hash(self._type.json())


@java_class("org.apache.spark.sql.types.StructType")
class StructType(DataType):
    _type: types.StructType

    def treeString(self, level: int | None = None) -> str:
        if hasattr(self._type, "treeString"):  # Since PySpark 4.
            return self._type.treeString(level or 0)
        frame: Any = active_session().createDataFrame([], self._type)
        return str(frame._tree_string(level))

    def toDDL(self) -> str:
        return to_ddl(self._type)

    def fieldNames(self) -> list[str]:
        return self._type.fieldNames()

    def size(self) -> int:
        return len(self._type)

    names, length = fieldNames, size


def java_type(python_type: types.DataType) -> DataType:
    return StructType(python_type) if isinstance(python_type, types.StructType) else DataType(python_type)


#: The order in which the JVM writes the keys of a type.
KEYS = ["name", "type", "elementType", "containsNull", "keyType", "valueType", "valueContainsNull", "nullable"]


def _in_java_order(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_in_java_order, value))
    if not isinstance(value, dict):
        return value
    known = {key: _in_java_order(value[key]) for key in KEYS if key in value}
    return known | {key: _in_java_order(member) for key, member in value.items() if key not in known}


@java_class("org.apache.spark.sql.catalyst.parser.CatalystSqlParser")
class SqlParser(JavaObject):
    def __init__(self) -> None:
        pass

    parseDataType = parseTableSchema = staticmethod(DataType.fromDDL)


@java_class("org.apache.spark.sql.catalyst.analysis.TypeCoercion")
class TypeCoercion(JavaObject):
    @staticmethod
    def findWiderTypeForTwo(first: DataType, second: DataType) -> Option[DataType]:
        """This is the type of their union with ANSI mode off."""
        spark = _without_ansi(active_session())
        left, right = (spark.range(0).select(F.lit(None).cast(each._type)) for each in (first, second))
        try:
            return Option(java_type(left.union(right).schema[0].dataType))
        except AnalysisException:
            return Option(None)


def _without_ansi(spark: Any) -> SparkSession:
    if "_emberline_without_ansi" not in vars(spark):
        spark._emberline_without_ansi = spark.newSession()
        spark._emberline_without_ansi.conf.set(ANSI, "false")
    other: SparkSession = spark._emberline_without_ansi
    return other
