"""`Column._jc`, from which libraries read a column's name."""

import re

from pyspark.sql.connect.column import Column
from pyspark.sql.connect.expressions import ColumnAlias, ColumnReference, Expression

from .objects import JavaObject, java_class, refuse_member


@java_class("org.apache.spark.sql.Column")
class JavaColumn(JavaObject):
    def __init__(self, column: Column) -> None:
        self._expression = column._expr

    def toString(self) -> str:
        return _text(self._expression)


def _text(expression: Expression) -> str:
    """The JVM prints other expressions in ways that change from one version to the next."""
    if isinstance(expression, ColumnReference) and re.fullmatch(r"[\w.]+", expression._unparsed_identifier):
        return expression._unparsed_identifier
    if isinstance(expression, ColumnAlias) and re.fullmatch(r"\w+", ",".join(expression._alias)):
        (child,) = (member for member in vars(expression).values() if isinstance(member, Expression))
        return f"{_text(child)} AS {expression._alias[0]}"
    refuse_member("Column.toString of anything but a plain name or its alias")
