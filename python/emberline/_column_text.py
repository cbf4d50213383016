"""The text of a `Column` as classic Spark prints it, which libraries parse and tests compare."""

import re
from collections.abc import Callable
from typing import Any

from pyspark.sql.connect import expressions as E
from pyspark.sql.connect.column import Column
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.types import StringType

from ._context import is_classic
from ._patching import around
from ._sessions import VERSION

#: Before Spark 4 operators are written as in SQL. Since then they are calls, some by another name than Connect's.
INFIX = {"==": "=", "and": "AND", "or": "OR"} | {sign: sign for sign in "+ - * / % < <= > >= <=> & | ^".split()}  # noqa: SIM905
AFFIXES = {"not": "(NOT {})", "-": "(- {})", "isnull": "({} IS NULL)", "isnotnull": "({} IS NOT NULL)"}
RENAMED = {"==": "=", "not": "!"}


def install() -> None:
    around(Column, "__repr__")(_represent)


def _represent(method: Callable[..., str], column: Column) -> str:
    return f"Column<'{column_text(column._expr)}'>" if is_classic(SparkSession._default_session) else method(column)


def column_text(node: Any) -> str:
    """A rarer kind of expression has the text that Spark Connect gives it."""
    match node:
        case E.LiteralExpression():
            return _literal(node)
        case E.UnresolvedFunction():
            return _call(node._name, list(map(column_text, node._args)), node._is_distinct)
        case E.ColumnAlias():
            child = getattr(node, "_child" if VERSION >= (4, 0) else "_parent")
            return f"{column_text(child)} AS {','.join(map(_alias, node._alias))}"
        case E.CastExpression():
            kind = node._data_type if isinstance(node._data_type, str) else node._data_type.simpleString()
            word = "TRY_CAST" if getattr(node, "_eval_mode", None) == "try" else "CAST"
            return f"{word}({column_text(node._expr)} AS {kind.upper()})"
        case E.CaseWhen():
            branches = "".join(f" WHEN {column_text(test)} THEN {column_text(value)}" for test, value in node._branches)
            return f"CASE{branches}{'' if node._else_value is None else f' ELSE {column_text(node._else_value)}'} END"
        case E.UnresolvedExtractValue():
            return f"{column_text(node._child)}[{column_text(node._extraction)}]"
        case E.SortOrder():
            order = f"{'ASC' if node._ascending else 'DESC'} NULLS {'FIRST' if node._nullsFirst else 'LAST'}"
            return f"{column_text(node._child)} {order}"
        case E.SQLExpression():
            return node._expr
        case _:
            return repr(node)


def _alias(name: str) -> str:
    is_plain = VERSION >= (4, 0) or (re.fullmatch(r"\w+", name, re.ASCII) and not name.isdigit())
    return name if is_plain else "`" + name.replace("`", "``") + "`"


def _literal(node: Any) -> str:
    if node._value is None or isinstance(node._value, bool):
        return {None: "NULL", True: "true", False: "false"}[node._value]
    if isinstance(node._dataType, StringType) and VERSION >= (4, 0):
        return "'" + str(node._value).replace("\\", "\\\\").replace("'", "\\'") + "'"
    return repr(node)


def _call(name: str, args: list[str], is_distinct: bool) -> str:
    if VERSION >= (4, 0):
        name = RENAMED.get(name, name)
    elif name in INFIX and len(args) == 2:
        return f"({args[0]} {INFIX[name]} {args[1]})"
    elif name in AFFIXES:
        return AFFIXES[name].format(*args)
    elif name == "in":
        return f"({args[0]} IN ({', '.join(args[1:])}))"
    return f"{name}({'DISTINCT ' if is_distinct and VERSION >= (4, 0) else ''}{', '.join(args)})"
