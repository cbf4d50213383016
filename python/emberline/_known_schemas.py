"""Calls that cannot fail, and whose columns follow from those of their DataFrame. They need no word from the server."""

from collections.abc import Callable, Sequence
from typing import Any

from pyspark.sql import types
from pyspark.sql.types import StructField, StructType

Fields = Sequence[StructField]

SORTABLE = (types.NumericType, types.StringType, types.BooleanType, types.DateType, types.TimestampType)


def schema_after(method: str, schema: StructType, args: Sequence[Any]) -> StructType | None:
    """None where only the server can tell."""
    rule = RULES.get(method)
    is_spread = len(args) == 1 and type(args[0]) is list and rule in (_sort, _select)
    fields = rule(schema.fields, args[0] if is_spread else args) if rule else None
    return None if fields is None else StructType(list(fields))


def _named(fields: Fields, names: Sequence[Any]) -> Fields | None:
    """Only plain names that mean one column each, whether or not letter case counts."""
    if not names or not all(type(name) is str and name.isascii() and name.isidentifier() for name in names):
        return None
    by_name: dict[str, list[StructField]] = {}
    for field in fields:
        by_name.setdefault(field.name.lower(), []).append(field)
    found = [by_name.get(name.lower(), []) for name in names]
    is_exact = all([field.name for field in each] == [name] for each, name in zip(found, names, strict=True))
    return [field for [field] in found] if is_exact else None


def _count(fields: Fields, args: Sequence[Any]) -> Fields | None:
    return fields if len(args) == 1 and type(args[0]) is int and 0 < args[0] < 2**31 else None


def _sort(fields: Fields, args: Sequence[Any]) -> Fields | None:
    keys = _named(fields, args)
    return fields if keys and all(isinstance(key.dataType, SORTABLE) for key in keys) else None


def _select(fields: Fields, args: Sequence[Any]) -> Fields | None:
    return _named(fields, args)


def _drop(fields: Fields, args: Sequence[Any]) -> Fields | None:
    dropped = _named(fields, args)
    return dropped and [field for field in fields if field.name not in args]


RULES: dict[str, Callable[[Fields, Sequence[Any]], Fields | None]] = {
    "limit": _count,
    "repartition": _count,
    "coalesce": _count,
    "sort": _sort,
    "orderBy": _sort,
    "select": _select,
    "drop": _drop,
}
