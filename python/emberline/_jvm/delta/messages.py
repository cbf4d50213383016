"""Sends Delta Connect's messages. delta-spark 3 has no classes for them, so they are written by their field numbers."""

import struct
from collections.abc import Mapping
from typing import Any

from pyspark.sql.connect import proto
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import ColumnReference
from pyspark.sql.connect.plan import LocalRelation, LogicalPlan

from ..columns import JavaColumn

#: Values by field number. None is left out, a list is repeated, and a dictionary is a message.
Message = dict[int, object]

TYPE_URL = "type.googleapis.com/delta.connect."
VARINT, FIXED_64, LENGTH_DELIMITED = 0, 1, 2


def encode(message: Message) -> bytes:
    return b"".join(_field(number, value) for number, value in message.items())


def _field(number: int, value: Any) -> bytes:
    if value is None:
        return b""
    if isinstance(value, list):
        return b"".join(_field(number, item) for item in value)
    if isinstance(value, int):
        return _varint(number << 3 | VARINT) + _varint(value % 2**64)
    if isinstance(value, float):
        return _varint(number << 3 | FIXED_64) + struct.pack("<d", value)
    data = encode(value) if isinstance(value, dict) else value.encode() if isinstance(value, str) else None
    body: bytes = value.SerializeToString() if data is None else data
    return _varint(number << 3 | LENGTH_DELIMITED) + _varint(len(body)) + body


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _varint(value >> 7)


def map_entries(values: Mapping[str, str] | None) -> list[Message]:
    return [{1: key, 2: value} for key, value in (values or {}).items()]


def expression(spark: Any, column: JavaColumn | None) -> object:
    return column and column._expression.to_plan(spark.client)


def assignments(spark: Any, values: Mapping[str, JavaColumn]) -> list[Message]:
    return [
        {1: ColumnReference(name).to_plan(spark.client), 2: expression(spark, value)} for name, value in values.items()
    ]


def plan_of(frame: Any) -> object:
    return frame._plan.plan(frame._session.client)


class _Extension(LogicalPlan):
    def __init__(self, data: bytes) -> None:
        super().__init__(None)
        self._data = data

    def plan(self, session: object) -> Any:
        relation = self._create_proto_relation()
        relation.extension.type_url, relation.extension.value = f"{TYPE_URL}DeltaRelation", self._data
        return relation


def relation(spark: Any, message: Message) -> DataFrame:
    return frame_of(spark, _Extension(encode(message)))


def frame_of(spark: Any, plan: LogicalPlan) -> DataFrame:
    frame: DataFrame = spark.read._df(plan)
    return frame


def executed(frame: Any) -> DataFrame:
    """Runs a relation now, and gives a DataFrame of its rows, which cannot run it again."""
    __tracebackhide__ = True
    client = frame._session.client
    table, schema = (
        frame._to_table() if hasattr(type(frame), "_to_table") else client.to_table(frame._plan.to_proto(client))
    )
    return frame_of(frame._session, LocalRelation(table, schema.json()))


def run_command(spark: Any, message: Message) -> None:
    __tracebackhide__ = True
    command = proto.Command()
    command.extension.type_url, command.extension.value = f"{TYPE_URL}DeltaCommand", encode(message)
    spark.client.execute_command(command)
