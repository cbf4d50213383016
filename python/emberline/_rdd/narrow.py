"""The RDDs that need no shuffle. One task streams a partition through any number of them."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from . import records
from .lineage import Node, Task
from .records import Partition

if TYPE_CHECKING:
    from .scheduler import Scheduler


def _combined(combine: Callable[..., Iterable[bytes]], tasks: Sequence[Task]) -> Task:
    return Task(partial(combine, *(task.partition for task in tasks)), any(task.needs_worker for task in tasks))


def _concatenate(*partitions: Partition) -> Iterator[bytes]:
    for partition in partitions:
        yield from partition()


class SourceRDD(Node):
    """Its partitions are listed when they are first needed, which is when Spark looks for files."""

    def __init__(self, scheduler: "Scheduler", kind: str, list_partitions: Callable[[], Sequence[Partition]]) -> None:
        super().__init__(scheduler)
        self.kind, self._list_partitions = kind, list_partitions

    @cached_property
    def _partitions(self) -> Sequence[Partition]:
        return self._list_partitions()

    def count_partitions(self) -> int:
        return len(self._partitions)

    def compute(self, index: int) -> Task:
        return Task(self._partitions[index])


class PythonRDD(Node):
    def __init__(self, parent: Node, command: bytes, preserves_partitioning: bool) -> None:
        super().__init__(parent.scheduler, parent)
        self.partitioner = parent.partitioner if preserves_partitioning else None
        self._command = command

    def compute(self, index: int) -> Task:
        return Task(partial(_call, self._command, index, self.parents[0].task(index).partition), needs_worker=True)


def _call(command: bytes, index: int, partition: Partition) -> Iterator[bytes]:
    """Each task unpickles the function anew, so none sees what another did to its closure."""
    function, deserializer, serializer = pickle.loads(command)
    return records.serialize(function(index, records.deserialize(partition(), deserializer)), serializer)


class UnionRDD(Node):
    """RDDs with the same partitioner are joined partition by partition, and any others end to end."""

    def __init__(self, scheduler: "Scheduler", *parents: Node) -> None:
        super().__init__(scheduler, *(parent for parent in parents if parent.count))
        partitioners = {parent.partitioner for parent in self.parents}
        self.partitioner = partitioners.pop() if len(partitioners) == 1 else None

    def count_partitions(self) -> int:
        return self.parents[0].count if self.partitioner else sum(parent.count for parent in self.parents)

    def compute(self, index: int) -> Task:
        if self.partitioner:
            return _combined(_concatenate, [parent.task(index) for parent in self.parents])
        # Unions that were built in a loop can be nested deeper than Python recurses.
        node: Node = self
        while node is self or (isinstance(node, UnionRDD) and not node.partitioner and not node.is_stored):
            for parent in node.parents:
                if index < parent.count:
                    break
                index -= parent.count
            node = parent
        return node.task(index)


class CoalescedRDD(Node):
    def __init__(self, parent: Node, most: int) -> None:
        super().__init__(parent.scheduler, parent)
        self._most = most

    def count_partitions(self) -> int:
        return min(self._most, self.parents[0].count)

    def compute(self, index: int) -> Task:
        (parent,) = self.parents
        group: Any = records.slice_of(range(parent.count), index, self.count)
        return _combined(_concatenate, list(map(parent.task, group)))


class CartesianRDD(Node):
    """It pairs whole records, and PySpark's deserializer pairs the items in them."""

    def count_partitions(self) -> int:
        return self.parents[0].count * self.parents[1].count

    def compute(self, index: int) -> Task:
        left, right = self.parents
        return _combined(_product, [left.task(index // right.count), right.task(index % right.count)])


def _product(left: Partition, right: Partition) -> Iterator[bytes]:
    return (first + second for first in left() for second in right())


class ZippedRDD(Node):
    def compute(self, index: int) -> Task:
        return _combined(_zip, [parent.task(index) for parent in self.parents])


def _zip(left: Partition, right: Partition) -> Iterator[bytes]:
    for first, second in zip_longest(left(), right()):
        if first is None or second is None:
            raise ValueError("RDDs can be zipped only if their partitions have the same numbers of elements.")
        yield first + second
