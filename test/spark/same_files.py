"""Reads the same files with Spark and with Emberline, and prints a digest of each answer as JSON.

They are those of Spark's own tests, which `scripts/setup.mjs --spark` fetches, or large ones that each one writes.
"""

import hashlib
import json
import os
import re
import sys
from pathlib import Path

from pyspark.errors import PySparkException
from pyspark.sql.connect.session import SparkSession

CACHE = Path(__file__).parents[2] / ".cache"
#: Enough rows for many blocks, chunks and runs.
LARGE = """SELECT id, xxhash64(id) >> int(id % 64) wide, nullif(id % 3 = 0, id % 5 = 0) flag,
  concat('é', id % 1000) text,
  cast(hash(id) / 7 AS decimal(20, 3)) exact, timestamp_micros(xxhash64(id) % 4e15::bigint) at,
  if(id % 9 = 0, NULL, sequence(id, id + id % 3)) items FROM range(0, 40000, 1, 1)"""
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


def answer(spark: SparkSession, kind: str, path: Path, tag: str) -> str:
    try:
        frame = spark.read.load(str(path), kind, rowTag=tag)
        texts = frame.selectExpr("string(struct(*))").toArrow().column(0).to_pylist()
    except PySparkException:
        return "fails"
    return f"{frame.schema.simpleString()}: {len(texts)} rows, {hashlib.sha256(repr(texts).encode()).hexdigest()[:16]}"


def main(spark_url: str, our_url: str, kind: str, folder: str) -> None:
    urls = {"Spark": spark_url, "Emberline": our_url}
    sessions = {name: SparkSession.builder.remote(url).create() for name, url in urls.items()}
    for session in sessions.values():
        session.conf.set("spark.sql.session.timeZone", "America/Los_Angeles")
    reads = large_files(sessions, Path(folder)) if kind == "large" else public_files(kind)
    answers = {name: {key: answer(spark, *read) for key, read in reads.items()} for name, spark in sessions.items()}
    print(json.dumps(answers), flush=True)
    for session in sessions.values():
        session.stop()


if __name__ == "__main__":
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    main(*sys.argv[1:])
