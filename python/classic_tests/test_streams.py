"""The functions and listeners of streaming queries run in the test's own process."""

import threading
from pathlib import Path
from typing import Any

import pytest
from pyspark.errors import AnalysisException, StreamingQueryException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.streaming.listener import StreamingQueryListener
from pyspark.sql.streaming.query import StreamingQuery
from pyspark.sql.streaming.readwriter import DataStreamReader, DataStreamWriter


@pytest.fixture
def lines(spark: SparkSession, tmp_path: Path) -> DataFrame:
    (tmp_path / "a").write_text("x\ny\n")
    return spark.readStream.text(str(tmp_path))


def test_foreach_batch_can_append_to_a_list(lines: DataFrame, tmp_path: Path) -> None:
    seen, kept, lock = [], [], threading.Lock()

    def gather(batch: DataFrame, batch_id: int) -> None:
        with lock:  # It could not be pickled.
            batch.createOrReplaceTempView("batch")
            seen.append((batch_id, batch.sparkSession.table("batch").count(), batch.count()))
            kept.append(batch)

    query = lines.writeStream.foreachBatch(gather).start()
    query.processAllAvailable()
    (tmp_path / ".b").write_text("z\n")
    (tmp_path / ".b").rename(tmp_path / "b")
    query.processAllAvailable()
    query.stop()
    assert seen == [(0, 2, 2), (1, 1, 1)]
    assert [row.value for row in kept[0].collect()] == ["x", "y"]
    assert query.recentProgress[0]["numInputRows"] > 0
    assert query.name is None


def test_a_failure_in_foreach_batch_ends_the_query(lines: DataFrame) -> None:
    def fail(batch: DataFrame, batch_id: int) -> None:
        raise ValueError("not this batch")

    query = lines.writeStream.foreachBatch(fail).start()
    with pytest.raises(StreamingQueryException, match="not this batch"):
        query.awaitTermination()
    assert "not this batch" in str(query.exception())


def test_listeners_get_events_in_order(spark: SparkSession, lines: DataFrame) -> None:
    events, ended = [], threading.Event()

    class Listener(StreamingQueryListener):
        def onQueryStarted(self, event: Any) -> None:
            events.append(event.name)

        def onQueryProgress(self, event: Any) -> None:
            events.append(event.progress.numInputRows)

        def onQueryTerminated(self, event: Any) -> None:
            ended.set()

    listener = Listener()
    spark.streams.addListener(listener)
    lines.writeStream.format("noop").queryName("heard").trigger(availableNow=True).start()
    assert ended.wait(60)
    spark.streams.removeListener(listener)
    assert events == ["heard", 2]


def test_classes_and_eager_errors(spark: SparkSession, lines: DataFrame, tmp_path: Path) -> None:
    query = lines.writeStream.format("noop").start()
    query.stop()
    assert isinstance(spark.readStream, DataStreamReader)
    assert isinstance(lines.writeStream, DataStreamWriter)
    assert isinstance(query, StreamingQuery)
    with pytest.raises(AnalysisException, match="PATH_NOT_FOUND"):
        spark.readStream.text(str(tmp_path / "missing"))
