"""Python data sources for cases. The classes are local, so that they are pickled whole."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from pyspark.sql import DataFrame
from pyspark.sql import datasource as api
from pyspark.sql.connect.session import SparkSession
from streams import drained


def source(spark: SparkSession, schema: str, read: Callable, partitions: Iterable = (), keeps: Callable | None = None):
    """Reads the source "sample". `read` gets the reader and a partition's value; `keeps` picks filters to apply."""
    values = list(partitions)

    class Reader(api.DataSourceReader):
        def __init__(self, options):
            self.options, self.filters = dict(options), []

        def partitions(self):
            return [api.InputPartition(value) for value in values]

        def read(self, partition):
            return iter(read(self, partition.value))

    class FilteringReader(Reader):
        def pushFilters(self, filters):
            self.filters = filters
            return [each for each in filters if not keeps(each)]

    class Sample(api.DataSource):
        def schema(self):
            return schema

        def reader(self, schema):
            return (FilteringReader if keeps else Reader)(self.options)

    spark.dataSource.register(Sample)
    return spark.read.format("sample")


def pushed(spark: SparkSession, column_type: str, condition: str) -> DataFrame:
    """The filters that a condition on the column `x` gives a reader that takes them all."""
    rows = source(spark, f"x {column_type}, pushed string", lambda r, _: [(None, repr(r.filters))], keeps=bool)
    return rows.load().filter(condition).select("pushed")


def sunk(spark: SparkSession, write: Callable[[], object], fails_in: str = "", arrow: bool = False) -> DataFrame:
    """What the writer of the source "sink" is told while `write` runs, and the class of the error, if any."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")

        def note(step: str, *details: object) -> None:
            with log.open("a") as file:
                print(step, *details, file=file)
            if step == fails_in:
                raise ValueError(step)

        class Written(api.WriterCommitMessage):
            def __init__(self, rows):
                self.rows = rows

        class Writer(api.DataSourceArrowWriter if arrow else api.DataSourceWriter):
            def write(self, rows):
                if fails_in == "write":
                    raise ValueError("write")
                return Written([row for batch in rows for row in batch.to_pylist()] if arrow else list(rows))

            def commit(self, messages):
                note("commit", [message.rows for message in messages])

            def abort(self, messages):
                note("abort", [message and message.rows for message in messages])

        class Sink(api.DataSource):
            def writer(self, schema, overwrite):
                note("writer", sorted(self.options.items()), schema.simpleString(), overwrite)
                return Writer()

        spark.dataSource.register(Sink)
        try:
            write()
        except Exception as error:
            note("raised", type(error).__name__, getattr(error, "getCondition", str)())
        return spark.createDataFrame([[" | ".join(log.read_text().splitlines())]], "log string")


def streamed(spark: SparkSession, ends: Iterable[int], simple: bool = False, mode: str = "append") -> DataFrame:
    """What a stream's writer commits, when a query runs from one checkpoint up to each of these offsets in turn."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        log.touch()

        class Reader(api.DataSourceStreamReader):
            def __init__(self, end):
                self.end = end

            def initialOffset(self):
                return {"n": 0}

            def latestOffset(self):
                return {"n": self.end}

            def partitions(self, start, end):
                return [api.InputPartition(n) for n in range(start["n"], end["n"])]

            def read(self, partition):
                yield (6 // (5 - partition.value),)

        class SimpleReader(api.SimpleDataSourceStreamReader):
            __init__, initialOffset = Reader.__init__, Reader.initialOffset

            def read(self, start):
                return self.readBetweenOffsets(start, {"n": self.end}), {"n": self.end}

            def readBetweenOffsets(self, start, end):
                return iter([(n,) for n in range(start["n"], end["n"])])

        class Written(api.WriterCommitMessage):
            def __init__(self, rows):
                self.values = [row.n for row in rows]

        class Writer(api.DataSourceStreamWriter):
            def write(self, rows):
                return Written(rows)

            def commit(self, messages, batchId):
                with log.open("a") as file:
                    print(batchId, [message.values for message in messages], file=file)

        class Counter(api.DataSource):
            def schema(self):
                return "n int"

            def streamReader(self, schema):
                return super().streamReader(schema) if simple else Reader(int(self.options["end"]))

            def simpleStreamReader(self, schema):
                return SimpleReader(int(self.options["end"]))

            def streamWriter(self, schema, overwrite):
                return Writer()

        spark.dataSource.register(Counter)
        for end in ends:
            rows = spark.readStream.format("counter").load(end=end)
            drained(rows.writeStream.format("counter").outputMode(mode), checkpointLocation=f"{folder}/checkpoint")
        return spark.createDataFrame([[" | ".join(log.read_text().splitlines())]], "log string")
