"""A DataFrame as an RDD."""

import json
import os
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any

from pyspark.rdd import RDD
from pyspark.serializers import BatchedSerializer, CPickleSerializer
from pyspark.sql import Row
from pyspark.sql import functions as F

from . import records
from .lineage import Node, Task
from .records import Extent
from .sources import LARGEST_BATCH, PICKLES

#: Makes an RDD's item from a row.
Converter = Callable[[Row], Any]


class DataFrameRDD(Node):
    """The query runs once, when the first partition is needed, and its rows are streamed to a file."""

    def __init__(self, frame: Any, convert: Converter) -> None:
        super().__init__(frame._session.sparkContext._scheduler)
        self.frame, self.convert = frame, convert

    @cached_property
    def _partitioning(self) -> dict[str, Any]:
        described: dict[str, Any] = json.loads(self.frame.hint("emberline_partitioning").columns[0])
        return described

    def count_partitions(self) -> int:
        return int(self._partitioning.get("count") or self.scheduler.context.defaultParallelism)

    @cached_property
    def _stored(self) -> tuple[str, dict[int, list[Extent]]]:
        path = os.path.join(self.folder, "rows")
        if self._partitioning.get("count", 1) > 1:
            return path, records.write_buckets(path, self._by_partition())
        extents = records.write_buckets(path, ((0, record) for record in self._in_batches())).get(0, [])
        return path, {index: list(records.slice_of(extents, index, self.count)) for index in range(self.count)}

    def _by_partition(self) -> Iterator[tuple[int, bytes]]:
        names = self.frame.columns
        for index, run in groupby(self.frame.select("*", F.spark_partition_id()).toLocalIterator(), itemgetter(-1)):
            items = (self.convert(_named(row[:-1], names)) for row in run)
            yield from ((index, record) for record in records.serialize(items, PICKLES))

    def _in_batches(self) -> Iterator[bytes]:
        """Rows from `createDataFrame` are batched as `parallelize` would, and so fall into the same partitions."""
        items = map(self.convert, self.frame.toLocalIterator())
        first = list(islice(items, self.count * LARGEST_BATCH))
        is_cut_evenly = self._partitioning.get("isRange") and len(first) < self.count * LARGEST_BATCH
        size = 1 if is_cut_evenly else max(1, len(first) // self.count)
        return records.serialize(chain(first, items), BatchedSerializer(CPickleSerializer(), size))

    def compute(self, index: int) -> Task:
        path, extents = self._stored
        return Task(partial(records.read_extents, [(path, extents.get(index, []))]))


def _named(values: tuple[Any, ...], names: list[str]) -> Row:
    row = Row(*values)
    row.__fields__ = names
    return row


class _Rows(RDD[Any]):  # type: ignore[misc]
    """Asks the server for only as many rows as `take`, `first` or `isEmpty` needs."""

    def take(self, num: int) -> list[Any]:
        node: Any = self._jrdd
        if self.is_cached or self.is_checkpointed:
            return list(super().take(num))
        return list(map(node.convert, node.frame.take(max(num, 0))))


def rdd_of(frame: Any, convert: Converter = lambda row: row) -> Any:
    node: Any = DataFrameRDD(frame, convert)
    return _Rows(node, node.scheduler.context, PICKLES)


def json_lines(frame: Any, use_unicode: bool) -> Any:
    return rdd_of(frame.select(F.to_json(F.struct("*"))), itemgetter(0) if use_unicode else lambda row: row[0].encode())
