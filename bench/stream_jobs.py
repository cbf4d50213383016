"""Times a small streaming test beside Spark, and shows whether a long-running query slows down or grows."""

import os
import statistics
import tempfile
import time
from pathlib import Path

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.connect.session import SparkSession
from servers import serve

TESTS = 9
PARTS = 5


def windowed_counts(spark: SparkSession, inbox: Path) -> DataFrame:
    events = spark.readStream.schema("key STRING, second LONG").option("maxFilesPerTrigger", 1).csv(str(inbox))
    timed = events.withColumn("at", F.timestamp_seconds("second")).withWatermark("at", "1 minute")
    return timed.groupBy("key", F.window("at", "1 minute")).count()


def arrive(inbox: Path, minute: int) -> None:
    draft = inbox / ".draft"
    draft.write_text("".join(f"key {i % 4},{60 * minute + 5 * i}\n" for i in range(12)))
    os.utime(draft, (1.7e9 + minute,) * 2)
    draft.rename(inbox / f"{minute}.csv")


def three_batches(spark: SparkSession, inbox: Path) -> int:
    """A typical test: three files arrive in turn, and the result is read after each."""
    inbox.mkdir()
    writer = windowed_counts(spark, inbox).writeStream.format("memory").queryName(inbox.name).outputMode("update")
    query, total = writer.start(), 0
    for minute in range(3):
        arrive(inbox, minute)
        query.processAllAvailable()
        total += sum(row["count"] for row in spark.table(inbox.name).collect())
    query.stop()
    return total


def test_table(names: list[str]) -> str:
    lines = ["| Three batches with state | First test (s) | Median test (s) |", "|---|--:|--:|"]
    answers = set()
    for name in names:
        with serve(name) as server, tempfile.TemporaryDirectory() as folder:
            spark, times = server.session(), []
            for n in range(TESTS):
                start = time.perf_counter()
                answers.add(three_batches(spark, Path(folder, f"test_{n}")))
                times.append(time.perf_counter() - start)
        if len(answers) > 1:
            raise SystemExit(f"three batches: the answers differ with {name}: {answers}")
        lines.append(f"| {name.title()} | {times[0]:.3f} | {statistics.median(times):.3f} |")
    return "\n".join(lines)


def long_run_table(batches: int) -> str:
    """Each batch reads a file, updates and evicts state, writes Parquet and commits to a checkpoint."""
    lines = ["| Batches | Time for each (ms) | Memory (MB) |", "|---|--:|--:|"]
    with serve("emberline") as server, tempfile.TemporaryDirectory() as folder:
        spark, inbox, out = server.session(), Path(folder, "in"), f"{folder}/out"
        inbox.mkdir()
        for minute in range(batches):
            arrive(inbox, minute)
        writer = windowed_counts(spark, inbox).writeStream.trigger(availableNow=True)
        query, done, since = writer.start(out, checkpointLocation=f"{folder}/checkpoint"), 0, time.perf_counter()
        for goal in range(batches // PARTS, batches + 1, batches // PARTS):
            reached = done
            while reached < goal:
                has_ended = query.awaitTermination(0.25)
                reached = batches if has_ended else getattr(query.lastProgress, "batchId", 0)
            now = time.perf_counter()
            each = 1000 * (now - since) / max(reached - done, 1)
            lines.append(f"| {done:,} to {reached:,} | {each:.1f} | {server.memory_mb():.0f} |")
            done, since = reached, now
        query.awaitTermination()
        # The last two windows are still open.
        if (counted := spark.read.parquet(out).agg(F.sum("count")).collect()[0][0]) != 12 * (batches - 2):
            raise SystemExit(f"{batches} batches counted {counted} rows")
    return "\n".join(lines)


def stream_tables(names: list[str], batches: int) -> str:
    """Sail has no stateful streams."""
    tables = [test_table([name for name in names if name != "sail"])]
    return "\n\n".join([*tables, long_run_table(batches)] if "emberline" in names else tables)
