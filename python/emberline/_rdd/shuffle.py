"""Moves records between partitions, through one file for each task that writes them."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import Any

from . import records
from .lineage import Node, Task
from .records import LENGTH, Extent
from .xorshift import first_draw

#: Takes a partition's number and its records, and gives each record with the partition that it goes to.
Router = Callable[[int, Iterable[bytes]], Iterable[tuple[int, bytes]]]

PAIRS_PER_FLUSH = 10_000


class ShuffledRDD(Node):
    def __init__(self, parent: Node, count: int, route: Router, partitioner: object = None) -> None:
        super().__init__(parent.scheduler, parent)
        self.count, self.partitioner, self._route = count, partitioner, route

    @cached_property
    def _outputs(self) -> list[tuple[str, dict[int, list[Extent]]]]:
        """The parent runs once, however many jobs follow."""
        return self.scheduler.run(self.parents[0], partial(_write_output, self.folder, self._route))

    def compute(self, index: int) -> Task:
        files = [(path, extents[index]) for path, extents in self._outputs if index in extents]
        return Task(partial(records.read_extents, files))


def _write_output(folder: str, route: Router, index: int, partition: Iterable[bytes]) -> object:
    path = os.path.join(folder, f"shuffle-{index}")
    return path, records.write_buckets(path, route(index, partition))


def bucket_pairs(
    count: int, partition_of: Callable[[Any], int], serializer: Any, pairs: Iterable[tuple[Any, Any]]
) -> Iterator[bytes]:
    """Gives batches of pairs, each behind the number of its partition, for `by_prefix`."""
    rest, size = iter(pairs), 16
    while True:
        buckets = defaultdict(list)
        for key, value in islice(rest, size):
            buckets[partition_of(key) % count].append((key, value))
        if not buckets:
            return
        batches = [LENGTH.pack(target) + serializer.dumps(bucket) for target, bucket in buckets.items()]
        yield from batches
        # Values may be of any size, so the first few show how many can be held.
        size = max(1, min(PAIRS_PER_FLUSH, size * 2**22 // sum(map(len, batches))))


def by_prefix(index: int, partition: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    for record in partition:
        yield LENGTH.unpack_from(record, LENGTH.size)[0], records.framed(record[2 * LENGTH.size :])


def round_robin(parent: Node, count: int) -> Node:
    return ShuffledRDD(parent, count, partial(_in_turn, count))


def _in_turn(count: int, index: int, partition: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    for position, record in enumerate(partition, _starting_position(index, count) + 1):
        yield position % count, record


def _starting_position(index: int, count: int) -> int:
    draw = first_draw(index)
    is_power_of_two = count & (count - 1) == 0
    return draw * count >> 31 if is_power_of_two else draw % count
