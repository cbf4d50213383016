"""What Spark makes of the results of a function that does not use Arrow: a value of the wrong type is NULL."""

import array
import datetime
import decimal
import math
from typing import Any

from pyspark.sql import types as T

from .pyspark_internals import Converter
from .task import UnexpectedNullError

BITS = {"byte": 8, "short": 16, "integer": 32, "date": 32, "yearmonthinterval": 32}
BITS |= {"long": 64, "time": 64, "timestamp": 64, "timestamp_ntz": 64, "daytimeinterval": 64}
STORED_AS_DICT = {"variant", "geometry", "geography"}
SCALARS = {bool, int, float, str, bytes, bytearray, decimal.Decimal}
CONTAINERS_AND_TIMES = (list, tuple, array.array, dict, set, datetime.date, datetime.time, datetime.timedelta)


def pickled_result(data_type: T.DataType) -> Converter:
    """Gives values that `pyarrow.array` takes."""
    convert = _converter(data_type)
    return (lambda value: convert(data_type.toInternal(value))) if data_type.needConversion() else convert


def _converter(data_type: T.DataType) -> Converter:
    convert = _present_converter(data_type)

    def checked(value: Any) -> Any:
        if value is None:
            return None
        if type(value) not in SCALARS and not isinstance(value, CONTAINERS_AND_TIMES):
            kind = f"{type(value).__module__}.{type(value).__qualname__}"
            raise TypeError(f"Spark cannot unpickle a {kind}. Give a plain Python value.")
        return convert(value)

    return checked


def _present_converter(data_type: T.DataType) -> Converter:
    if bits := BITS.get(data_type.typeName()):
        half = 1 << (bits - 1)
        return lambda v: (v + half) % (2 * half) - half if type(v) is int and -(2**63) <= v < 2**63 else None
    match data_type:
        case T.BooleanType():
            return lambda v: v if type(v) is bool else None
        case T.FloatType() | T.DoubleType():
            return lambda v: v if type(v) is float else None
        case T.DecimalType(precision=precision, scale=scale):
            unit, context = decimal.Decimal(1).scaleb(-scale), decimal.Context(precision, decimal.ROUND_HALF_UP)
            return lambda v: v.quantize(unit, context=context) if type(v) is decimal.Decimal else None
        case T.StringType():
            return _java_text
        case T.BinaryType():
            return lambda v: v.encode() if type(v) is str else bytes(v) if isinstance(v, bytes | bytearray) else None
        case T.ArrayType():
            element = _converter(data_type.elementType)
            return lambda v: [element(item) for item in v] if isinstance(v, list | tuple | array.array) else None
        case T.MapType():
            key, value = _map_key(_converter(data_type.keyType)), _converter(data_type.valueType)
            return lambda v: [(key(k), value(item)) for k, item in v.items()] if isinstance(v, dict) else None
        case T.StructType():
            members = [_converter(field.dataType) for field in data_type]
            return lambda v: tuple(f(x) for f, x in zip(members, v, strict=True)) if isinstance(v, tuple) else None
        case T.UserDefinedType():
            return _converter(data_type.sqlType())
        case _:
            return lambda v: v if data_type.typeName() in STORED_AS_DICT and isinstance(v, dict) else None


def _map_key(convert: Converter) -> Converter:
    def present(key: Any) -> Any:
        if (converted := convert(key)) is None:
            raise UnexpectedNullError("key")
        return converted

    return present


def _java_text(value: Any) -> str:
    match value:
        case str():
            return value
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case int() | decimal.Decimal():
            return str(value)
        case float():
            return _java_double(value)
        case list():
            return f"[{', '.join(map(_java_text, value))}]"
        case dict() if len(value) <= 1:
            return "{" + "".join(f"{_java_text(key)}={_java_text(item)}" for key, item in value.items()) + "}"
    raise TypeError(
        f"A string is declared and a {type(value).__name__} was given, for which Spark prints a Java object. Emberline"
        " does not imitate that: declare the right type, or convert the value."
    )


def _java_double(value: float) -> str:
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return repr(value)
    digits, _, exponent = f"{decimal.Decimal(repr(value)).normalize():E}".partition("E")
    return f"{digits if '.' in digits else digits + '.0'}E{int(exponent)}"
