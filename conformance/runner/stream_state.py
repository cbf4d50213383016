"""Runs a stateful streaming query for a case, and gives what each micro-batch did as the rows of a DataFrame."""

import json
import os
import re
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from folders import folder
from pyspark.errors import StreamingQueryException
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.types import StructType

COUNTS = ("numRowsTotal", "numRowsUpdated", "numRowsRemoved", "numRowsDroppedByWatermark")
Query = Callable[..., DataFrame]


def batches(spark: SparkSession, mode: str, query: Query, *inputs: str, restarted_as: Query | None = None) -> DataFrame:
    """
    `query` gets a stream for each input, with the columns `k STRING, t TIMESTAMP, n INT`. An input such as
    "a 10 1, b 20 2 | a 30 3 || a 40 4" lists rows, with times in seconds and `-` for NULL. A bar ends a file, which is
    one batch, and two bars restart the query. Each batch gives its watermark, each stateful operator's rows in all,
    updated, removed and late, and its output. With restarts, output is given for each run.
    """
    spark.conf.set("spark.sql.shuffle.partitions", "1")
    root, runs = Path(folder({})), [text.split("||") for text in inputs]
    report: list[tuple[Any, ...]] = []
    for number, files in enumerate(zip(*runs, strict=True)):
        streams = [_stream(spark, root / str(i), number, text) for i, text in enumerate(files)]
        frame = (restarted_as if number > 0 and restarted_as else query)(*streams)
        lines = frame.select(F.to_json(F.struct("*"), {"timestampFormat": "mm:ss"}).alias("value"))
        report += _run(spark, lines, mode, root, number, to_files=len(runs[0]) > 1 and mode == "append")
    return spark.createDataFrame(report, "batch STRING, watermark STRING, state STRING, output STRING")


def _stream(spark: SparkSession, inbox: Path, run: int, text: str) -> DataFrame:
    inbox.mkdir(exist_ok=True)
    for i, rows in enumerate(text.split("|") if text.strip() else []):
        file = inbox / f"{run}-{i}.csv"
        file.write_text("".join(",".join(row.split()) + "\n" for row in rows.split(",")))
        os.utime(file, (1.7e9 + 100 * run + i,) * 2)
    reader = spark.readStream.schema("k STRING, t DOUBLE, n INT").options(maxFilesPerTrigger=1, nullValue="-")
    return reader.csv(str(inbox)).withColumn("t", F.timestamp_seconds("t"))


def _run(spark: SparkSession, lines: DataFrame, mode: str, root: Path, number: int, to_files: bool) -> Iterator[Any]:
    name = f"case_{uuid.uuid4().hex}"
    writer = lines.writeStream.outputMode(mode).option("checkpointLocation", str(root / "checkpoint"))
    writer = writer.trigger(availableNow=True)
    query = writer.start(str(root / "out"), "text") if to_files else writer.start(format="memory", queryName=name)
    try:
        query.awaitTermination()
    except StreamingQueryException as error:
        yield "failed", None, None, _cause(error)
        return
    rows = [row.value for row in (spark.read.text(str(root / "out")) if to_files else spark.table(name)).collect()]
    for progress in (json.loads(each.json) for each in query.recentProgress):
        if "addBatch" not in progress["durationMs"]:
            continue
        count = 0 if to_files or mode == "complete" else progress["sink"]["numOutputRows"]
        given, rows = rows[:count], rows[count:]
        state = (
            " ".join([each["operatorName"], *(str(each[key]) for key in COUNTS)]) for each in progress["stateOperators"]
        )
        watermark = progress.get("eventTime", {}).get("watermark", "")[14:-1]
        yield str(progress["batchId"]), watermark, "; ".join(state), _text(given)
    if rows:
        yield f"after run {number}", None, None, _text(rows)


def _cause(error: StreamingQueryException) -> str:
    """The condition of the failure, or else its first words."""
    words = re.split("terminated with exception: |has failed: ", str(error))[1].split()
    return (
        words[0]
        if words[0].startswith("[") and "LEGACY" not in words[0]
        else " ".join(w for w in words[:4] if w[0] != "[")[:12]
    )


def _text(rows: list[str]) -> str:
    return " ".join(sorted(row.replace('"', "") for row in rows))


def with_state(
    frame: DataFrame, step: Callable[..., Any], mode: str = "append", timeout: str = "NoTimeout"
) -> DataFrame:
    """Groups by `k`, and shows what `step` makes of a group's rows and its state of `total LONG`."""

    def function(key: tuple[str], frames: Iterator[pd.DataFrame], state: Any) -> Iterator[pd.DataFrame]:
        before = state.getOption
        result = step(pd.concat(frames), state)
        yield pd.DataFrame({"k": [key[0]], "saw": [f"{before} {state.hasTimedOut} {result}"]})

    state_type = StructType().add("total", "long")
    return frame.groupBy("k").applyInPandasWithState(function, "k STRING, saw STRING", state_type, mode, timeout)
