"""The builders of a merge. As on the JVM, each step gives a new one."""

from collections.abc import Mapping
from typing import Any

from ..columns import JavaColumn
from ..datasets import Dataset
from ..objects import JavaObject, java_class
from .messages import Message, assignments, executed, expression, relation

#: Fields of MergeIntoTable.
MATCHED, NOT_MATCHED, NOT_MATCHED_BY_SOURCE, WITH_SCHEMA_EVOLUTION = 4, 5, 6, 7


@java_class("io.delta.tables.DeltaMergeBuilder")
class MergeBuilder(JavaObject):
    def __init__(self, spark: Any, fields: Mapping[int, Any]) -> None:
        self._spark, self._fields = spark, fields

    def whenMatched(self, condition: JavaColumn | None = None) -> "ActionBuilder":
        return ActionBuilder(self, MATCHED, condition)

    def whenNotMatched(self, condition: JavaColumn | None = None) -> "ActionBuilder":
        return ActionBuilder(self, NOT_MATCHED, condition)

    def whenNotMatchedBySource(self, condition: JavaColumn | None = None) -> "ActionBuilder":
        return ActionBuilder(self, NOT_MATCHED_BY_SOURCE, condition)

    def withSchemaEvolution(self) -> "MergeBuilder":
        return MergeBuilder(self._spark, {**self._fields, WITH_SCHEMA_EVOLUTION: True})

    def execute(self) -> Dataset:
        return Dataset(executed(relation(self._spark, {9: dict(self._fields)})))


@java_class("io.delta.tables.DeltaMergeMatchedActionBuilder")
class ActionBuilder(JavaObject):
    def __init__(self, merge: MergeBuilder, rows: int, condition: JavaColumn | None) -> None:
        self._merge, self._rows, self._condition = merge, rows, condition

    def delete(self) -> MergeBuilder:
        return self._add({2: {}})

    def update(self, values: Mapping[str, JavaColumn]) -> MergeBuilder:
        """One with no values and no condition is no clause at all."""
        return (
            self._add({3: {1: assignments(self._merge._spark, values)}}) if values or self._condition else self._merge
        )

    def updateAll(self) -> MergeBuilder:
        return self._add({4: {}})

    def insert(self, values: Mapping[str, JavaColumn]) -> MergeBuilder:
        return self._add({5: {1: assignments(self._merge._spark, values)}})

    def insertAll(self) -> MergeBuilder:
        return self._add({6: {}})

    def _add(self, action: Message) -> MergeBuilder:
        spark, fields = self._merge._spark, self._merge._fields
        clause = {1: expression(spark, self._condition), **action}
        return MergeBuilder(spark, {**fields, self._rows: [*fields.get(self._rows, []), clause]})
