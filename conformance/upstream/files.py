"""Checks that Spark and Emberline read the same rows from Avro, ORC and XML files.

The files are those of Spark's own tests, and large ones that each server writes.
"""

import argparse
import logging
import os
import re
import sys
import tempfile
from pathlib import Path

from pyspark.errors import PySparkException
from pyspark.sql.connect.session import SparkSession
from servers import CACHE, serve

#: Enough rows for many blocks, chunks and runs.
LARGE = """SELECT id, xxhash64(id) >> int(id % 64) wide, nullif(id % 3 = 0, id % 5 = 0) flag,
  concat('é', id % 1000) text,
  cast(hash(id) / 7 AS decimal(20, 3)) exact, timestamp_micros(xxhash64(id) % 4e15::bigint) at,
  if(id % 9 = 0, NULL, sequence(id, id + id % 3)) items FROM range(0, 20000, 1, 1)"""
LARGE_CODECS = {"avro": ["zstandard", "bzip2", "xz"], "orc": ["zstd", "lz4", "lzo"], "xml": ["gzip"]}

#: A format, a path, and the name of a row's element.
Read = tuple[str, Path, str]


def row_tag(file: Path) -> str:
    """The second element of a document, or of the one that a compressed file was made from."""
    text = file.with_name(file.name.partition(".xml")[0] + ".xml").read_text("utf-8", "replace")
    names = re.findall(r"<([^\s<>/?!]+)", re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))
    return names[:2][-1] if names else "ROW"


def public_files(kind: str) -> dict[str, Read]:
    root = CACHE / ("spark-avro-tests" if kind == "avro" else "spark-tests/test-data")
    files = sorted(file for file in root.rglob(f"*.{kind}*") if not file.name.startswith("."))
    return {str(file.relative_to(root)): (kind, file, row_tag(file) if kind == "xml" else "") for file in files}


def large_files(sessions: dict[str, SparkSession], folder: Path) -> dict[str, Read]:
    reads = {}
    for name, spark in sessions.items():
        for kind, codecs in LARGE_CODECS.items():
            for codec in codecs:
                path = folder / f"{name}-{kind}-{codec}"
                spark.sql(LARGE).write.save(str(path), kind, compression=codec, rowTag="r")
                reads[path.name] = (kind, path, "r")
    return reads


def answer(spark: SparkSession, kind: str, path: Path, tag: str) -> list[tuple[str, bytes]] | None:
    """The type and the text of each row, or None if the read fails."""
    try:
        rows = spark.read.load(str(path), kind, rowTag=tag).selectExpr("typeof(struct(*))", "binary(string(struct(*)))")
        return list(zip(*(column.to_pylist() for column in rows.toArrow().columns), strict=True))
    except PySparkException:
        return None


def differences(label: str, reads: dict[str, Read], sessions: dict[str, SparkSession]) -> int:
    assert reads, f"there are no {label} files"
    agreed = failed = 0
    for name, read in reads.items():
        theirs, ours = (answer(spark, *read) for spark in sessions.values())
        if theirs != ours:
            print(f"{name}\n  Spark:     {theirs!s:.400}\n  Emberline: {ours!s:.400}")
        agreed += theirs == ours
        failed += theirs is None and ours is None
    print(f"{label}: {agreed} of {len(reads)} agree, of which both fail on {failed}", flush=True)
    return len(reads) - agreed


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance:files --", description=__doc__)
    parser.add_argument("--spark", default="spark-delta", help="the sc:// URL of a Spark with Avro on this machine")
    parser.add_argument("--only", default="avro,orc,xml,large", help="comma-separated")
    args = parser.parse_args()
    with serve(args.spark) as reference, serve("emberline") as ours, tempfile.TemporaryDirectory() as folder:
        sessions = {"Spark": reference.session(), "Emberline": ours.session()}
        for session in sessions.values():
            session.conf.set("spark.sql.session.timeZone", "America/Los_Angeles")
        return sum(
            differences(kind, large_files(sessions, Path(folder)) if kind == "large" else public_files(kind), sessions)
            for kind in args.only.split(",")
        )


if __name__ == "__main__":
    logging.disable()
    status = int(main() > 0)
    sys.stdout.flush()
    os._exit(status)  # At a normal exit PySpark keeps trying to reach the servers that have stopped.
