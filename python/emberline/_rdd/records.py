"""A partition is a stream of records. A record is what one of PySpark's serializers writes for a batch of items."""

import io
import os
import struct
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any, BinaryIO

from pyspark.serializers import AutoBatchedSerializer, BatchedSerializer

#: Gives a partition's records. It can be pickled, and so be called in any process.
Partition = Callable[[], Iterable[bytes]]
#: Where a record is in a file: its offset and its length.
Extent = tuple[int, int]

LENGTH = struct.Struct("!i")


def framed(payload: bytes) -> bytes:
    return LENGTH.pack(len(payload)) + payload


def serialize(items: Iterable[Any], serializer: Any) -> Iterator[bytes]:
    """Makes the batches that the serializer's `dump_stream` would, but only as they are asked for."""
    rest = iter(items)
    if isinstance(serializer, AutoBatchedSerializer):
        size = 1
        while batch := list(islice(rest, size)):
            yield (record := framed(serializer.serializer.dumps(batch)))
            if len(record) < serializer.bestSize:
                size *= 2
            elif len(record) > 10 * serializer.bestSize:
                size = max(size // 2, 1)
    elif isinstance(serializer, BatchedSerializer):
        yield from serialize(serializer._batched(rest), serializer.serializer)
    else:
        yield from (framed(serializer.dumps(item)) for item in rest)


class _Stream:
    """Serializers never read across the end of a record."""

    def __init__(self, records: Iterable[bytes]) -> None:
        self._records, self._current = iter(records), io.BytesIO()

    def read(self, size: int) -> bytes:
        if (data := self._current.read(size)) or size == 0:
            return data
        self._current = io.BytesIO(next(self._records, b""))
        return self._current.read(size)


def deserialize(records: Iterable[bytes], deserializer: Any) -> Iterator[Any]:
    items: Iterable[Any] = deserializer.load_stream(_Stream(records))
    return iter(items)


@contextmanager
def new_file(path: str) -> Iterator[BinaryIO]:
    """The file appears whole or not at all."""
    draft = os.path.join(os.path.dirname(path), f".draft-{uuid.uuid4().hex}")
    try:
        with open(draft, "wb") as file:
            yield file
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)


def write_file(path: str, records: Iterable[bytes]) -> None:
    with new_file(path) as file:
        file.writelines(map(framed, records))


def read_file(path: str) -> Iterator[bytes]:
    with open(path, "rb") as file:
        while head := file.read(LENGTH.size):
            yield file.read(LENGTH.unpack(head)[0])


def write_buckets(path: str, routed: Iterable[tuple[int, bytes]]) -> dict[int, list[Extent]]:
    """Writes the records of many partitions to one file, and gives where those of each are."""
    extents: dict[int, list[Extent]] = {}
    with open(path, "wb") as file:
        for target, record in routed:
            extents.setdefault(target, []).append((file.tell(), len(record)))
            file.write(record)
    return extents


def read_extents(files: Sequence[tuple[str, Sequence[Extent]]]) -> Iterator[bytes]:
    for path, extents in files:
        with open(path, "rb") as file:
            for offset, length in extents:
                file.seek(offset)
                yield file.read(length)


def slice_of(items: Sequence[Any], index: int, count: int) -> Sequence[Any]:
    """One of `count` runs of about equal length, cut where Spark cuts them."""
    return items[index * len(items) // count : (index + 1) * len(items) // count]
