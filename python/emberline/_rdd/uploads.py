"""Gets the items of an RDD to the server as rows, in the RDD's partitions."""

import os
import pickle
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import pyarrow as pa
from pyspark.sql.connect.plan import LocalRelation
from pyspark.sql.types import IntegerType, StructField, StructType

from .. import _local_data
from . import records
from .lineage import Task

ROWS_PER_BATCH = 10_000
PARTITION = StructField("_emberline_partition", IntegerType(), nullable=False)


@dataclass(frozen=True)
class _Conversion:
    deserializer: Any
    struct: StructType
    #: Checks items, and makes rows of them.
    prepare: Callable[[list[Any]], list[Any]]

    @property
    def schema(self) -> StructType:
        return StructType([*self.struct.fields, PARTITION])

    def batches(self, index: int, partition: Iterable[bytes]) -> Iterator[pa.RecordBatch]:
        items = records.deserialize(partition, self.deserializer)
        while batch := list(islice(items, ROWS_PER_BATCH)):
            try:
                table = _local_data._table(self.prepare(batch), self.struct)
            except (TypeError, ValueError) as error:
                raise error.with_traceback(None) from None  # The message names the field, and the frames only bury it.
            numbers = pa.repeat(pa.scalar(index, pa.int32()), len(batch))
            fields = [*table.schema, pa.field(PARTITION.name, numbers.type, nullable=False)]
            yield from pa.Table.from_arrays([*table.columns, numbers], schema=pa.schema(fields)).to_batches()


def tasks_of(rdd: Any) -> list[Task]:
    return [rdd._jrdd.task(index) for index in range(rdd._jrdd.count)]


def frame_of(spark: Any, rdd: Any, struct: StructType, prepare: Callable[[list[Any]], list[Any]]) -> Any:
    tasks, conversion = tasks_of(rdd), _Conversion(rdd._jrdd_deserializer, struct, prepare)
    frame = _inline(spark, tasks, conversion) or _lazy(spark, rdd._jrdd, tasks, conversion)
    return frame.hint("emberline_partitioned", len(tasks))


def _inline(spark: Any, tasks: Sequence[Task], conversion: _Conversion) -> Any:
    """Puts the rows in the plan, if they are few and it takes no function to get them. That needs no worker."""
    if any(task.needs_worker for task in tasks):
        return None
    partitions: list[list[bytes]] = [[] for _ in tasks]
    room = _local_data.INLINE_BYTES
    # A row that does not fit the schema fails an action and not this call, which the lazy way sees to.
    with suppress(TypeError, ValueError, AttributeError, ArithmeticError):
        for task, partition in zip(tasks, partitions, strict=True):
            for record in task.partition():
                partition.append(record)
                if (room := room - len(record)) < 0:
                    return None
        batches = [batch for index, held in enumerate(partitions) for batch in conversion.batches(index, held)]
        table = pa.Table.from_batches(batches).combine_chunks() if batches else None
        return spark.read._df(LocalRelation(table, conversion.schema.json()))
    return None


def _lazy(spark: Any, node: Any, tasks: Sequence[Task], conversion: _Conversion) -> Any:
    """The server's workers run the RDD's tasks whenever a query needs the rows."""
    node.scheduler.kept.append(node)
    stem = os.path.join(node.folder, f"task-{uuid.uuid4().hex}")
    for index, task in enumerate(tasks):
        with open(f"{stem}-{index}", "wb") as file:
            pickle.dump(task.partition, file)
    numbers = spark.range(0, len(tasks), 1, max(len(tasks), 1))
    return numbers.mapInArrow(partial(_run_tasks, stem, conversion), conversion.schema)


def _run_tasks(stem: str, conversion: _Conversion, numbers: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for index in (index for batch in numbers for index in batch.column(0).to_pylist()):
        with open(f"{stem}-{index}", "rb") as file:
            partition = pickle.load(file)
        yield from conversion.batches(index, partition())
