"""The builders of a new table and of its columns."""

import json
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from pyspark.sql import types
from pyspark.sql.connect.types import pyspark_types_to_proto_types

from ..._type_text import parse_ddl
from ..data_types import DataType, StructType
from ..objects import JavaObject, java_class
from .messages import Message, map_entries, run_command


class Mode(IntEnum):
    CREATE = 1
    CREATE_IF_NOT_EXISTS = 2
    REPLACE = 3
    CREATE_OR_REPLACE = 4


def _unparsed(text: str) -> Message:
    return {24: {1: text}}


def _type_message(data_type: types.DataType) -> object:
    """PySpark 3.5 cannot put CHAR and VARCHAR in a message."""
    if isinstance(data_type, (types.CharType, types.VarcharType)):
        return _unparsed(data_type.simpleString())
    return pyspark_types_to_proto_types(data_type)


@java_class("io.delta.tables.DeltaColumnBuilder")
class ColumnBuilder(JavaObject):
    def __init__(self, name: str) -> None:
        self._fields: Message = {1: name, 3: True}

    def dataType(self, dataType: str | DataType) -> "ColumnBuilder":
        if isinstance(dataType, DataType):
            return self._set(2, _type_message(dataType._type))
        parse_ddl(dataType)  # The JVM finds a mistake here, and not when the table is made.
        return self._set(2, _unparsed(dataType))

    def nullable(self, nullable: bool) -> "ColumnBuilder":
        return self._set(3, nullable)

    def generatedAlwaysAs(self, expression: str) -> "ColumnBuilder":
        return self._set(4, expression)

    def comment(self, comment: str) -> "ColumnBuilder":
        return self._set(5, comment)

    def generatedAlwaysAsIdentity(self, start: int = 1, step: int = 1) -> "ColumnBuilder":
        return self._set(6, {1: start, 2: step, 3: False})

    def generatedByDefaultAsIdentity(self, start: int = 1, step: int = 1) -> "ColumnBuilder":
        return self._set(6, {1: start, 2: step, 3: True})

    def build(self) -> Message:
        return dict(self._fields)

    def _set(self, number: int, value: object) -> "ColumnBuilder":
        self._fields[number] = value
        return self


def _column(field: types.StructField) -> Message:
    metadata = json.dumps(field.metadata) if field.metadata else None
    return {1: field.name, 2: _type_message(field.dataType), 3: field.nullable, 1000: metadata}


@java_class("io.delta.tables.DeltaTableBuilder")
class TableBuilder(JavaObject):
    def __init__(self, spark: Any, mode: Mode, open_table: Callable[[Any, Message], JavaObject]) -> None:
        self._spark, self._open = spark, open_table
        self._columns: list[Message] = []
        self._properties: dict[str, str] = {}
        self._fields: Message = {1: mode, 5: self._columns}

    def tableName(self, identifier: str) -> "TableBuilder":
        return self._set(2, identifier)

    def location(self, location: str) -> "TableBuilder":
        return self._set(3, location)

    def comment(self, comment: str) -> "TableBuilder":
        return self._set(4, comment)

    def addColumn(self, column: Message) -> "TableBuilder":
        self._columns.append(column)
        return self

    def addColumns(self, schema: StructType) -> "TableBuilder":
        self._columns.extend(map(_column, schema._type.fields))
        return self

    def partitionedBy(self, columns: list[str]) -> "TableBuilder":
        return self._set(6, columns)

    def clusterBy(self, columns: list[str]) -> "TableBuilder":
        return self._set(8, columns)

    def property(self, key: str, value: str) -> "TableBuilder":
        self._properties[key] = value
        return self._set(7, map_entries(self._properties))

    def execute(self) -> JavaObject:
        run_command(self._spark, {5: self._fields})
        return self._open(self._spark, {2: self._fields[2]} if 2 in self._fields else {1: {1: self._fields[3]}})

    def _set(self, number: int, value: object) -> "TableBuilder":
        self._fields[number] = value
        return self
