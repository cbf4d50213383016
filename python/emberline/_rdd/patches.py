"""Replaces the members of PySpark's `RDD` that call the JVM by name. All the others work as they are."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import Any, NoReturn

from pyspark.rdd import RDD, BoundedFloat, Partitioner, PipelinedRDD, RDDBarrier, portable_hash
from pyspark.serializers import BatchedSerializer, CloudPickleSerializer, NoOpSerializer
from pyspark.storagelevel import StorageLevel

from .._context import refuse
from .._local_paths import file_uri
from .._patching import InternalsMoved, replace, require, require_parameters
from . import hadoop_outputs, saving, shuffle
from .narrow import PythonRDD
from .scheduler import items_of


def install() -> None:
    require(RDD, "_reserialize", "_defaultReducePartitions")
    require(BatchedSerializer, "_batched")
    require_parameters(RDD, "__init__", "jrdd", "ctx", "jrdd_deserializer")
    require_parameters(PipelinedRDD, "__init__", "prev", "func", "preservesPartitioning")
    for name in ("_jrdd_val", "_prev_jrdd", "_prev_jrdd_deserializer", "_bypass_serializer"):
        if name not in PipelinedRDD.__init__.__code__.co_names:
            raise InternalsMoved(f"its PipelinedRDD has no attribute {name}")
    replace(PipelinedRDD, _jrdd=property(_python_rdd), getNumPartitions=lambda rdd: rdd._prev_jrdd.count)
    replace(RDDBarrier, mapPartitions=_refuse_barrier, mapPartitionsWithIndex=_refuse_barrier)
    members: dict[str, Any] = {
        "getNumPartitions": lambda rdd: rdd._jrdd.count,
        "collect": collect,
        "collectWithJobGroup": _collect_in_group,
        "toLocalIterator": _to_local_iterator,
        "partitionBy": _partition_by,
        # Only workers have the hash seed that would tell the key's partition.
        "lookup": lambda rdd, key: rdd.filter(lambda pair: pair[0] == key).values().collect(),
        "persist": _persist,
        "getStorageLevel": lambda rdd: rdd._jrdd.level,
        "getCheckpointFile": _checkpoint_file,
        "withResources": _with_resources,
        "getResourceProfile": lambda rdd: rdd._jrdd.resources,
        # A job is never cut short, so these are exact.
        "sumApprox": lambda rdd, timeout, confidence=0.95: _exactly(rdd.sum()),
        "meanApprox": lambda rdd, timeout, confidence=0.95: _exactly(rdd.map(float).mean()),
        "countApproxDistinct": _count_distinct,
        "toDF": lambda rdd, schema=None, sampleRatio=None: rdd.ctx._spark.createDataFrame(rdd, schema, sampleRatio),
        "_to_java_object_rdd": lambda rdd: refuse("an RDD of Java objects"),
        "saveAsTextFile": saving.save_as_text_file,
        **hadoop_outputs.METHODS,
    }
    require(RDD, *members)
    for name, member in members.items():
        member.__doc__ = getattr(RDD, name).__doc__
    replace(RDD, **members)


def _python_rdd(rdd: Any) -> PythonRDD:
    """The function is pickled here, when the RDD is first used, as on Spark."""
    __tracebackhide__ = True
    if not rdd._jrdd_val:
        if rdd._bypass_serializer:
            rdd._jrdd_deserializer = NoOpSerializer()
        command = CloudPickleSerializer().dumps((rdd.func, rdd._prev_jrdd_deserializer, rdd._jrdd_deserializer))
        rdd._jrdd_val = PythonRDD(rdd._prev_jrdd, command, rdd.preservesPartitioning)
    node: PythonRDD = rdd._jrdd_val
    return node


def collect(rdd: Any) -> list[Any]:
    __tracebackhide__ = True
    return list(items_of(rdd))


def _collect_in_group(rdd: Any, groupId: str, description: str, interruptOnCancel: bool = False) -> list[Any]:
    rdd.ctx.setJobGroup(groupId, description, interruptOnCancel)
    return collect(rdd)


def _to_local_iterator(rdd: Any, prefetchPartitions: bool = False) -> Iterator[Any]:
    partitions = (items_of(rdd, [index]) for index in range(rdd._jrdd.count))
    return chain.from_iterable(_one_ahead(partitions) if prefetchPartitions else partitions)


def _one_ahead(partitions: Iterator[Iterator[Any]]) -> Iterator[Iterator[Any]]:
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, partitions, None)
        while (partition := coming.result()) is not None:
            coming = thread.submit(next, partitions, None)
            yield partition


def _partition_by(rdd: Any, numPartitions: int | None, partitionFunc: Callable[[Any], int] = portable_hash) -> Any:
    count = rdd._defaultReducePartitions() if numPartitions is None else numPartitions
    partitioner = Partitioner(count, partitionFunc)
    if rdd.partitioner == partitioner:
        return rdd
    serializer = rdd.ctx._unbatched_serializer
    buckets = rdd.mapPartitions(partial(shuffle.bucket_pairs, count, partitionFunc, serializer))
    buckets._bypass_serializer = True
    node: Any = shuffle.ShuffledRDD(buckets._jrdd, count, shuffle.by_prefix, (count, partitionFunc))
    shuffled: Any = RDD(node, rdd.ctx, BatchedSerializer(serializer))
    shuffled.partitioner = partitioner
    return shuffled


def _persist(rdd: Any, storageLevel: StorageLevel = StorageLevel.MEMORY_ONLY) -> Any:
    if not isinstance(storageLevel, StorageLevel):
        raise TypeError(f"storageLevel must be a pyspark.StorageLevel, not {type(storageLevel).__name__}.")
    rdd._jrdd.persist(storageLevel)
    rdd.is_cached = True
    return rdd


def _checkpoint_file(rdd: Any) -> str | None:
    is_written = rdd.isCheckpointed() and not rdd.isLocallyCheckpointed()
    return file_uri(rdd._jrdd.checkpoint_folder) if is_written else None


def _with_resources(rdd: Any, profile: object) -> Any:
    rdd.has_resource_profile, rdd._jrdd.resources = True, profile
    return rdd


def _exactly(value: float) -> BoundedFloat:
    return BoundedFloat(value, 1.0, float(value), float(value))


def _count_distinct(rdd: Any, relativeSD: float = 0.05) -> int:
    if relativeSD < 0.000017:
        raise ValueError(f"relativeSD must be at least 0.000017, not {relativeSD}.")
    return int(rdd.map(portable_hash).distinct().count())


def _refuse_barrier(*_: object, **__: object) -> NoReturn:
    refuse("barrier stages")
