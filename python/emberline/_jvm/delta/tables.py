"""`io.delta.tables.DeltaTable`."""

import os
from collections.abc import Mapping
from functools import partialmethod
from typing import Any

from pyspark.sql.connect.plan import SubqueryAlias
from pyspark.sql.connect.types import pyspark_types_to_proto_types
from pyspark.sql.types import StructType

from ..columns import JavaColumn
from ..data_types import DataType
from ..datasets import Dataset
from ..objects import JavaObject, java_class
from ..sessions import Session
from .creation import ColumnBuilder, Mode, TableBuilder
from .merges import MergeBuilder
from .messages import (
    Message,
    assignments,
    executed,
    expression,
    frame_of,
    map_entries,
    plan_of,
    relation,
    run_command,
)


@java_class("io.delta.tables.DeltaTable")
class DeltaTable(JavaObject):
    def __init__(self, spark: Any, table: Message, plan: Any = None) -> None:
        """Without a plan it looks the table up, and fails at once if there is none."""
        self._spark, self._table = spark, table
        self._plan = plan or relation(spark, {1: {1: table}})._plan
        if not plan:
            self.toDF().schema()

    @staticmethod
    def forPath(session: Session, path: str, hadoopConf: Mapping[str, str] | None = None) -> "DeltaTable":
        return DeltaTable(session._spark, {1: {1: path, 2: map_entries(hadoopConf)}})

    @staticmethod
    def forName(session: Session, name: str) -> "DeltaTable":
        return DeltaTable(session._spark, {2: name})

    @staticmethod
    def isDeltaTable(session: Session, path: str) -> bool:
        return bool(relation(session._spark, {6: {1: path}}).collect()[0][0])

    @staticmethod
    def convertToDelta(session: Session, identifier: str, schema: str | DataType | None = None) -> "DeltaTable":
        partitions = {3: pyspark_types_to_proto_types(schema._type)} if isinstance(schema, DataType) else {2: schema}
        name = relation(session._spark, {4: {1: identifier, **partitions}}).collect()[0][0]
        return DeltaTable.forName(session, name)

    @staticmethod
    def create(session: Session) -> TableBuilder:
        return TableBuilder(session._spark, Mode.CREATE, DeltaTable)

    @staticmethod
    def createIfNotExists(session: Session) -> TableBuilder:
        return TableBuilder(session._spark, Mode.CREATE_IF_NOT_EXISTS, DeltaTable)

    @staticmethod
    def replace(session: Session) -> TableBuilder:
        return TableBuilder(session._spark, Mode.REPLACE, DeltaTable)

    @staticmethod
    def createOrReplace(session: Session) -> TableBuilder:
        return TableBuilder(session._spark, Mode.CREATE_OR_REPLACE, DeltaTable)

    @staticmethod
    def columnBuilder(_: Session, name: str) -> ColumnBuilder:
        return ColumnBuilder(name)

    def toDF(self) -> Dataset:
        return Dataset(frame_of(self._spark, self._plan))

    def alias(self, name: str) -> "DeltaTable":
        return DeltaTable(self._spark, self._table, SubqueryAlias(self._plan, name))

    def history(self, limit: int | None = None) -> Dataset:
        commits = relation(self._spark, {2: {1: self._table}})
        return Dataset(executed(commits if limit is None else commits.limit(limit)))

    def detail(self) -> Dataset:
        return self._rows({3: {1: self._table}})

    def delete(self, condition: JavaColumn | None = None) -> None:
        self._rows({7: {1: self._target(), 2: expression(self._spark, condition)}})

    def update(self, *arguments: Any) -> None:
        condition, values = arguments[0] if len(arguments) == 2 else None, arguments[-1]
        self._rows({8: {1: self._target(), 2: expression(self._spark, condition), 3: assignments(self._spark, values)}})

    def merge(self, source: Dataset, condition: JavaColumn) -> MergeBuilder:
        fields = {1: self._target(), 2: plan_of(source._frame), 3: expression(self._spark, condition)}
        return MergeBuilder(self._spark, fields)

    def restoreToVersion(self, version: int) -> Dataset:
        return self._rows({5: {1: self._table, 2: version}})

    def restoreToTimestamp(self, timestamp: str) -> Dataset:
        return self._rows({5: {1: self._table, 3: timestamp}})

    def optimize(self) -> "OptimizeBuilder":
        return OptimizeBuilder(self)

    def vacuum(self, retentionHours: float | None = None) -> Dataset:
        run_command(self._spark, {2: {1: self._table, 2: retentionHours}})
        return Dataset(self._spark.createDataFrame([], StructType()))

    def upgradeTableProtocol(self, readerVersion: int, writerVersion: int) -> None:
        run_command(self._spark, {3: {1: self._table, 2: readerVersion, 3: writerVersion}})

    def generate(self, mode: str) -> None:
        run_command(self._spark, {4: {1: self._table, 2: mode}})

    def addFeatureSupport(self, featureName: str) -> None:
        run_command(self._spark, {6: {1: self._table, 2: featureName}})

    def dropFeatureSupport(self, featureName: str, truncateHistory: bool | None = None) -> None:
        run_command(self._spark, {7: {1: self._table, 2: featureName, 3: truncateHistory}})

    def cloneAtVersion(self, version: int, *arguments: Any) -> "DeltaTable":
        return self._clone({3: version}, *arguments)

    def cloneAtTimestamp(self, timestamp: str, *arguments: Any) -> "DeltaTable":
        return self._clone({4: timestamp}, *arguments)

    def _clone(
        self, as_of: Message, target: str, is_shallow: bool, replace: bool, properties: Mapping[str, str] | None
    ) -> "DeltaTable":
        fields = {1: self._table, 2: target, **as_of, 5: is_shallow, 6: replace, 7: map_entries(properties)}
        run_command(self._spark, {1: fields})
        return DeltaTable(self._spark, {1: {1: target}} if os.path.isabs(target) or ":/" in target else {2: target})

    clone = partialmethod(_clone, {})

    def _target(self) -> object:
        return self._plan.plan(self._spark.client)

    def _rows(self, message: Message) -> Dataset:
        return Dataset(executed(relation(self._spark, message)))


@java_class("io.delta.tables.DeltaOptimizeBuilder")
class OptimizeBuilder(JavaObject):
    def __init__(self, table: DeltaTable) -> None:
        self._optimized = table
        self._filters: list[str] = []

    def where(self, partitionFilter: str) -> "OptimizeBuilder":
        self._filters.append(partitionFilter)
        return self

    def executeCompaction(self) -> Dataset:
        return self.executeZOrderBy([])

    def executeZOrderBy(self, columns: list[str]) -> Dataset:
        return self._optimized._rows({10: {1: self._optimized._table, 2: self._filters, 3: columns}})
