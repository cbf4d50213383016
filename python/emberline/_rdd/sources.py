"""The methods of a SparkContext that make RDDs or run jobs, under their own names."""

import builtins
import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from pyspark.rdd import RDD
from pyspark.serializers import AutoBatchedSerializer, BatchedSerializer, CPickleSerializer

from . import records, text_files
from .errors import java_error
from .narrow import SourceRDD, UnionRDD
from .paths import is_compressed, list_files
from .scheduler import items_of
from .text_files import Reader

PICKLES = AutoBatchedSerializer(CPickleSerializer())
LARGEST_BATCH = 1024


def new_rdd(node: Any, serializer: Any) -> Any:
    return RDD(node, node.scheduler.context, serializer)


def read(sc: Any, name: str | None, list_readers: Callable[[], Iterable[Reader]], kind: str = "HadoopRDD") -> Any:
    node = SourceRDD(sc._scheduler, kind, lambda: [partial(_records_of, reader) for reader in list_readers()])
    return new_rdd(node, PICKLES).setName(name)


def _records_of(reader: Reader) -> Iterator[bytes]:
    return records.serialize(reader(), PICKLES)


def parallelize(sc: Any, c: Iterable[Any], numSlices: int | None = None) -> Any:
    count = sc.defaultParallelism if numSlices is None else int(numSlices)
    if count < 1:
        raise ValueError(f"numSlices must be positive, not {count}.")
    if isinstance(c, builtins.range):
        slices = [partial(records.slice_of, c, index, count) for index in builtins.range(count)]
        return read(sc, None, lambda: slices, "ParallelCollectionRDD")
    items: Any = c if hasattr(c, "__len__") else list(c)
    # Spark cuts between batches, so the last partition may be much the largest.
    size = max(1, min(len(items) // count, sc._batchSize or LARGEST_BATCH))
    serializer = BatchedSerializer(sc._unbatched_serializer, size)
    batches = list(records.serialize(items, serializer))
    partitions = [partial(iter, records.slice_of(batches, index, count)) for index in builtins.range(count)]
    return new_rdd(SourceRDD(sc._scheduler, "ParallelCollectionRDD", lambda: partitions), serializer)


def range(sc: Any, start: int, end: int | None = None, step: int = 1, numSlices: int | None = None) -> Any:
    return parallelize(
        sc, builtins.range(0, start, step) if end is None else builtins.range(start, end, step), numSlices
    )


def emptyRDD(sc: Any) -> Any:
    return read(sc, None, list, "EmptyRDD")


def union(sc: Any, rdds: Sequence[Any]) -> Any:
    if any(rdd._jrdd_deserializer != rdds[0]._jrdd_deserializer for rdd in rdds):
        rdds = [rdd._reserialize() for rdd in rdds]
    return new_rdd(UnionRDD(sc._scheduler, *(rdd._jrdd for rdd in rdds)), rdds[0]._jrdd_deserializer)


def runJob(
    sc: Any, rdd: Any, partitionFunc: Any, partitions: Sequence[int] | None = None, allowLocal: bool = False
) -> list[Any]:
    __tracebackhide__ = True
    return list(items_of(rdd.mapPartitions(partitionFunc), partitions))


def textFile(sc: Any, name: str, minPartitions: int | None = None, use_unicode: bool = True) -> Any:
    def readers() -> Iterator[Reader]:
        for split in text_files.splits_of(list_files(name), minPartitions or sc.defaultMinPartitions):
            yield partial(text_files.lines, split, use_unicode)

    return read(sc, name, readers)


def wholeTextFiles(sc: Any, path: str, minPartitions: int | None = None, use_unicode: bool = True) -> Any:
    def readers() -> Iterator[Reader]:
        files = list_files(path, skips_folders=True)
        for file in files:
            is_compressed(file)
        largest = math.ceil(sum(map(os.path.getsize, files)) / (minPartitions or sc.defaultMinPartitions))
        return (partial(text_files.whole_texts, group, use_unicode) for group in text_files.groups_of(files, largest))

    return read(sc, path, readers)


def binaryFiles(sc: Any, path: str, minPartitions: int | None = None) -> Any:
    def readers() -> Iterator[Reader]:
        files = list_files(path, skips_folders=True)
        # Spark counts the opening of a file as 4 MB, and puts at most 128 MB in a partition.
        share = sum(os.path.getsize(file) + 2**22 for file in files) // max(sc.defaultParallelism, minPartitions or 0)
        groups = text_files.groups_of(files, min(2**27, max(2**22, share)))
        return (partial(text_files.whole_binaries, group) for group in groups)

    return read(sc, path, readers)


def binaryRecords(sc: Any, path: str, recordLength: int) -> Any:
    if recordLength < 1:
        raise java_error("java.lang.IllegalArgumentException", f"A record cannot have {recordLength} bytes.")
    return read(sc, path, lambda: [partial(text_files.fixed_records, file, recordLength) for file in list_files(path)])
