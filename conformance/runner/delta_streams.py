"""Runs a stream from one Delta table to another for a case, and gives what each run did as the rows of a DataFrame."""

import json
import re
from collections.abc import Callable
from typing import Any

from folders import folder
from pyspark.errors import StreamingQueryException
from pyspark.sql import DataFrame
from pyspark.sql.connect.session import SparkSession


def delta_stream(
    spark: SparkSession,
    *steps: str | dict[str, Any],
    mode: str = "append",
    query: Callable[[DataFrame], DataFrame] = lambda rows: rows,
) -> DataFrame:
    """
    A text is a statement, in which `{t}` is the source and `{out}` the sink. A dictionary holds the options of a run,
    which goes on from the last one's checkpoint. Each run gives its number of batches, and then the sink's rows.
    """
    spark.conf.set("spark.sql.shuffle.partitions", "1")
    root = folder({})
    report = []
    for step in steps:
        if isinstance(step, str):
            spark.sql(step.format(t=f"delta.`{root}/t`", out=f"delta.`{root}/out`"))
            continue
        rows = query(spark.readStream.format("delta").options(**step).load(f"{root}/t")).drop("_commit_timestamp")
        writer = rows.writeStream.format("delta").outputMode(mode).trigger(availableNow=True)
        writer = writer.options(checkpointLocation=f"{root}/checkpoint", mergeSchema=step.get("mergeSchema", False))
        running = writer.start(f"{root}/out")
        try:
            running.awaitTermination()
        except StreamingQueryException as error:
            report.append((len(report), "failed", re.findall(r"\[([A-Z_]+)[\].]", str(error))[1]))
            continue
        batches = sum("addBatch" in json.loads(each.json)["durationMs"] for each in running.recentProgress)
        stored = spark.read.format("delta").load(f"{root}/out").collect() if batches else []
        report.append((len(report), str(batches), " ".join(sorted(",".join(map(str, row)) for row in stored))))
    return spark.createDataFrame(report, "run INT, batches STRING, output STRING")
