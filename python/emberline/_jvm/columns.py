"""`Column._jc`, from which libraries read a column's name."""

from pyspark.sql.connect.column import Column

from .._column_text import column_text
from .objects import JavaObject, java_class


@java_class("org.apache.spark.sql.Column")
class JavaColumn(JavaObject):
    def __init__(self, column: Column) -> None:
        self._expression = column._expr

    def toString(self) -> str:
        return column_text(self._expression)
