"""Data types to and from their text, which PySpark 3.5 can only ask a JVM for."""

import sys
from typing import Any

from google.protobuf.empty_pb2 import Empty
from google.protobuf.unknown_fields import UnknownFieldSet
from google.protobuf.wrappers_pb2 import BytesValue, StringValue
from pyspark.sql import types
from pyspark.sql.connect.session import SparkSession

from ._patching import require

#: In protobuf's encoding, this starts the message field 18 of an analysis request, which is `json_to_ddl`.
QUESTION_TAG = b"\x92\x01"
ANSWER_FIELD = 16


def install() -> None:
    require(types, "_parse_datatype_string")
    original = types._parse_datatype_string
    for name, module in list(sys.modules.items()):
        if name.startswith("pyspark.") and getattr(module, "__dict__", {}).get("_parse_datatype_string") is original:
            vars(module)["_parse_datatype_string"] = parse_ddl


def parse_ddl(s: str) -> types.DataType:
    """Takes a type, such as `array<int>`, or the columns of a table, such as `a int, b string`."""
    parsed = SparkSession.active().client._analyze(method="ddl_parse", ddl_string=s).parsed
    assert parsed is not None
    return parsed


def to_ddl(struct: types.StructType) -> str:
    """PySpark 3.5 has no message for this question, so it is written as the bytes of its field."""
    client: Any = SparkSession.active().client
    request = client._analyze_plan_request_with_metadata()
    question = BytesValue(value=StringValue(value=struct.json()).SerializeToString())
    request.MergeFromString(QUESTION_TAG + question.SerializeToString()[1:])
    response = client._stub.AnalyzePlan(request, metadata=client._builder.metadata())
    fields = UnknownFieldSet(Empty.FromString(response.SerializeToString()))
    (answer,) = (field.data for field in fields if field.field_number == ANSWER_FIELD)
    return str(StringValue.FromString(answer).value)
