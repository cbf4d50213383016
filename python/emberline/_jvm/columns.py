"""`Column._jc`, from which libraries read a column's name."""

from collections.abc import Callable

from pyspark.sql.connect.column import Column

from .._column_text import column_text
from .._patching import around
from .objects import JavaObject, java_class


@java_class("org.apache.spark.sql.Column")
class JavaColumn(JavaObject):
    def __init__(self, column: Column) -> None:
        self._expression = column._expr

    def toString(self) -> str:
        return column_text(self._expression)


@around(Column, "__init__")
def _from_handle(method: Callable[..., None], column: Column, expr: object) -> None:
    """`Column(c._jc)` is how subclasses start. Only a program that has asked for a `_jc` pays for this."""
    method(column, expr._expression if isinstance(expr, JavaColumn) else expr)
