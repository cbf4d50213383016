"""Runs cases on a server through an unmodified PySpark."""

import datetime
import os
import re
from collections.abc import Iterator
from decimal import Decimal

import pyarrow
from case_file import Case
from data_sources import pushed, source, streamed, sunk
from delta.tables import DeltaTable, IdentityGenerator
from delta_streams import delta_stream
from folders import folder, parquet_file, part_files, removing_folders, sample, written
from iceberg_tables import commit_time, iceberg_catalog, snapshot_id
from parameters import MARK
from pyspark.errors import PySparkException
from pyspark.ml import functions as ML
from pyspark.ml.linalg import Vectors
from pyspark.sql import Observation, Row, Window
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.connect.session import SparkSession
from rendering import field_text, row_texts
from stream_state import batches, with_state
from streams import arrived, drained, in_memory, output

os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"

NAMES = {"F": F, "T": T, "Window": Window, "Row": Row, "datetime": datetime, "Decimal": Decimal}
NAMES |= {"Observation": Observation}
NAMES |= {"delta_stream": delta_stream}
NAMES |= {"batches": batches, "with_state": with_state}
NAMES |= {"arrived": arrived, "drained": drained, "in_memory": in_memory, "output": output}
NAMES |= {"DeltaTable": DeltaTable, "IdentityGenerator": IdentityGenerator}
NAMES |= {"iceberg_catalog": iceberg_catalog, "snapshot_id": snapshot_id, "commit_time": commit_time}
NAMES |= {"folder": folder, "written": written, "ML": ML, "Vectors": Vectors}
NAMES |= {"parquet_file": parquet_file, "sample": sample, "part_files": part_files, "pa": pyarrow}
NAMES |= {"source": source, "pushed": pushed, "sunk": sunk, "streamed": streamed}
#: Rows are compared in order only where the query ends up sorted.
SORTS = re.compile(r"\border\s*by\b|\.sort\(", re.IGNORECASE)
INNER_ORDER = re.compile(
    r"\b(over|group)\s*\((?:[^()]|\([^()]*\))*\)|Window(\.\w+\((?:[^()]|\([^()]*\))*\))+", re.IGNORECASE
)


def open_session(url: str, settings: dict[str, str]) -> SparkSession:
    spark = SparkSession.builder.remote(url).create()
    spark.client.set_retry_policies([])  # A dead server fails at once, not after ten minutes.
    SparkSession._set_default_and_active_session(spark)
    for key, value in {"spark.sql.session.timeZone": "UTC", **settings}.items():
        spark.conf.set(key, value)
    return spark


def answers(url: str, cases: list[Case], settings: dict[str, str]) -> Iterator[list[str]]:
    """Gives each case's answer, all from one new session."""
    spark = open_session(url, settings)
    try:
        with removing_folders():
            for case in cases:
                yield answer(spark, case)
    finally:
        spark.stop()


def answer(spark: SparkSession, case: Case) -> list[str]:
    try:
        frame = eval(f"({case.text})", {**NAMES, "spark": spark}) if case.kind == "py" else spark.sql(case.text)
        if case.kind == "do":
            return []
        table, schema = frame._to_table()
    except PySparkException as error:
        parts = [error.getCondition(), type(error).__name__, error.getSqlState()]
        names = [MARK + " ".join(sorted(error.getMessageParameters() or {}))] if error.getCondition() else []
        return ["! " + " ".join(part for part in parts if part), *names]
    rows = row_texts(table)
    if not SORTS.search(INNER_ORDER.sub("", case.text)):
        rows.sort()
    return [line.rstrip() for line in ("= " + " | ".join(map(field_text, schema)), *(f"| {row}" for row in rows))]
