"""What stands behind `RDD._jrdd`. Members in camel case are the ones that PySpark calls on a Java RDD."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pyspark.storagelevel import StorageLevel

from . import records
from .errors import java_error
from .paths import local_path
from .records import Partition

if TYPE_CHECKING:
    from .scheduler import Scheduler


@dataclass(frozen=True)
class Task:
    partition: Partition
    #: Whether it runs a user's function, which only a worker may do.
    needs_worker: bool = False


class Node:
    """One RDD. A subclass gives the number of partitions, and the task that computes each."""

    #: Names the hash partitioning that the records have, if any.
    partitioner: object = None

    def __init__(self, scheduler: "Scheduler", *parents: "Node") -> None:
        self.scheduler, self.parents = scheduler, parents
        self.level: StorageLevel = StorageLevel.NONE
        self.checkpoint_folder: str | None = None
        self.resources: object = None
        self.kind = type(self).__name__
        self._id = next(scheduler.rdd_ids)
        self._name: str | None = None
        self._is_checkpointed = self._is_local_checkpoint = False

    def count_partitions(self) -> int:
        return self.parents[0].count

    def compute(self, index: int) -> Task:
        raise NotImplementedError

    @cached_property
    def count(self) -> int:
        return self.count_partitions()

    @cached_property
    def folder(self) -> str:
        """Holds this RDD's files for as long as anything can use them."""
        folder = tempfile.mkdtemp(dir=self.scheduler.folder)
        weakref.finalize(self, _remove, folder, os.getpid())
        return folder

    @property
    def is_stored(self) -> bool:
        return bool(self.checkpoint_folder or self.level.useMemory or self.level.useDisk)

    def task(self, index: int) -> Task:
        """Runs the shuffles and checkpoints that the partition needs, and gives the rest of its work."""
        if self.checkpoint_folder:
            return Task(partial(records.read_file, self._checkpoint_files[index]))
        if not self.is_stored:
            return self.compute(index)
        path = os.path.join(self.folder, f"cached-{index}")
        if os.path.exists(path):
            return Task(partial(records.read_file, path))
        task = self.compute(index)
        return Task(partial(_cache, path, task.partition), task.needs_worker)

    @cached_property
    def _checkpoint_files(self) -> list[str]:
        assert self.checkpoint_folder
        os.makedirs(self.checkpoint_folder, exist_ok=True)
        paths = [os.path.join(self.checkpoint_folder, f"part-{index:05}") for index in range(self.count)]
        self.scheduler.run_tasks({i: self.compute(i) for i in range(self.count)}, partial(_write_checkpoint, paths))
        self._is_checkpointed = True
        return paths

    def rdd(self) -> "Node":
        return self

    def id(self) -> int:
        return self._id

    def name(self) -> str | None:
        return self._name

    def setName(self, name: str) -> None:
        self._name = name

    def toString(self) -> str:
        return f"{self._name or ''} {self.kind}[{self._id}]".strip()

    def toDebugString(self, indent: str = "") -> str:
        parents = () if self._is_checkpointed else self.parents
        lines = (parent.toDebugString(indent + " |  ") for parent in parents)
        return "\n".join([f"{indent}({self.count}) {self.toString()}", *lines])

    def isBarrier(self) -> bool:
        return False

    def persist(self, level: StorageLevel) -> None:
        if (self.level.useMemory or self.level.useDisk) and vars(level) != vars(self.level):
            raise java_error("java.lang.UnsupportedOperationException", "This RDD already has another storage level.")
        self.level = level

    def unpersist(self, blocking: bool) -> None:
        """The files stay until it is persisted again, since a DataFrame or an iterator may be reading them."""
        self.level = StorageLevel.NONE
        vars(self).pop("folder", None)

    def checkpoint(self) -> None:
        if not (folder := self.scheduler.context.getCheckpointDir()):
            raise java_error("org.apache.spark.SparkException", "Call setCheckpointDir before checkpoint.")
        self.checkpoint_folder = os.path.join(local_path(folder), f"rdd-{self._id}")

    def localCheckpoint(self) -> None:
        self.checkpoint_folder, self._is_local_checkpoint = self.folder, True

    def isCheckpointed(self) -> bool:
        return self._is_checkpointed

    def isLocallyCheckpointed(self) -> bool:
        return self._is_local_checkpoint

    def cleanShuffleDependencies(self, blocking: bool) -> None:
        """Shuffle files are removed with the RDD that wrote them."""

    def first(self) -> bytes:
        """The first batch of items, still serialized."""
        for index in range(self.count):
            if found := self.scheduler.run(self, first_record, [index])[0]:
                return bytes(found[records.LENGTH.size :])
        raise java_error("java.lang.UnsupportedOperationException", "The RDD is empty.")

    def union(self, other: "Node") -> "Node":
        from .narrow import UnionRDD

        return UnionRDD(self.scheduler, self, other)

    def cartesian(self, other: "Node") -> "Node":
        from .narrow import CartesianRDD

        return CartesianRDD(self.scheduler, self, other)

    def zip(self, other: "Node") -> "Node":
        from .narrow import ZippedRDD

        return ZippedRDD(self.scheduler, self, other)

    def coalesce(self, count: int, shuffle: bool) -> "Node":
        from .narrow import CoalescedRDD
        from .shuffle import round_robin

        return round_robin(self, count) if shuffle else CoalescedRDD(self, count)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _cache(path: str, partition: Partition) -> Iterator[bytes]:
    if not os.path.exists(path):
        records.write_file(path, partition())
    return records.read_file(path)


def first_record(index: int, partition: Iterable[bytes]) -> bytes | None:
    return next(iter(partition), None)


def _write_checkpoint(paths: Sequence[str], index: int, partition: Iterable[bytes]) -> None:
    records.write_file(paths[index], partition)
