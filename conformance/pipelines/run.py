"""Runs generated pipelines on our server, and compares the answers with real Spark's or between the executors."""

import argparse
import contextlib
import hashlib
import random
import shelve
import sys
import tempfile
from collections.abc import MutableMapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from generator import generate
from pipeline import Pipeline
from pyspark.errors import PySparkException
from pyspark.sql import Window
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.connect.session import SparkSession

sys.path.insert(0, str(Path(__file__).parents[1] / "runner"))
from answers import open_session
from main import LOCAL_SETTINGS, run_script, server


@dataclass(frozen=True)
class Answer:
    columns: str = ""
    count: int = 0
    digest: str = ""
    #: Every pipeline is valid, so an error is a failure even where both sides raise it.
    error: str = ""
    first_rows: list[str] = field(default_factory=list, compare=False)


def row_texts(table: pa.Table) -> pa.ChunkedArray:
    def text(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_list(column.type):
            column = pc.binary_join(column.cast(pa.list_(pa.string())), ",")
        return column.cast(pa.string()).fill_null("NULL")

    return pc.binary_join_element_wise(*map(text, table.columns), " | ")


def answer(spark: SparkSession, pipeline: Pipeline) -> Answer:
    # A checkpoint belongs to the active session, whichever made it.
    SparkSession._active_session.session = spark
    try:
        with tempfile.TemporaryDirectory() as folder:
            names = {"spark": spark, "F": F, "T": T, "Window": Window, "folder": folder}
            exec("\n".join(pipeline.lines), names)
            table, schema = names["df"]._to_table()
            spark.catalog.clearCache()
    except PySparkException as error:
        return Answer(error=str(error)[:600])
    texts = row_texts(table)
    rows = (texts.sort() if pipeline.order == "none" else texts).to_pylist()
    columns = ", ".join(f"{f.name} {f.dataType.simpleString()}{'' if f.nullable else ' not null'}" for f in schema)
    return Answer(columns, len(rows), hashlib.sha256("\n".join(rows).encode()).hexdigest(), first_rows=rows[:8])


def from_spark(spark: SparkSession, pipeline: Pipeline, known: MutableMapping[str, Answer]) -> Answer:
    program = "\n".join([*pipeline.lines, pipeline.order])
    if program not in known or known[program].error:
        known[program] = answer(spark, pipeline)
    return known[program]


def second_opinion(spark: SparkSession, pipeline: Pipeline) -> Answer:
    """Spark's answer to an equivalent program, clear of two faults of its own.

    After a shuffle, two uses of a view may get other random values for the same row. And Spark may skip the shuffle
    after a union, so that DISTINCT leaves repeats.
    """
    spark.conf.set("spark.sql.unionOutputPartitioning", "false")
    try:
        return answer(spark, replace(pipeline, lines=[pipeline.self_joins.get(line, line) for line in pipeline.lines]))
    finally:
        spark.conf.unset("spark.sql.unionOutputPartitioning")


def agrees(seed: int, pipeline: Pipeline, answers: dict[str, Answer]) -> bool:
    first, *others = answers.values()
    if not first.error and all(other == first for other in others):
        return True
    print(f"\n# Seed {seed}; order: {pipeline.order}", *pipeline.lines, sep="\n")
    for name, given in answers.items():
        print(f"{name}: {given.error or f'{given.count} rows of {given.columns}'}", *given.first_rows, sep="\n  ")
    sys.stdout.flush()
    return False


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance:pipelines --", description=__doc__)
    parser.add_argument("spark", nargs="?", help="real Spark's sc:// URL; without it the two executors are compared")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first; the others follow it")
    parser.add_argument("--answers", help="a file that keeps Spark's answers from run to run")
    args = parser.parse_args()
    print(f"Seeds from {args.seed}", flush=True)
    passed = contradicted = 0
    with server("local") as url, shelve.open(args.answers) if args.answers else contextlib.nullcontext({}) as known:
        spark = args.spark and open_session(args.spark, {})
        ours = {settings["spark.emberline.engine"]: open_session(url, settings) for settings in LOCAL_SETTINGS}
        for seed in range(args.seed, args.seed + args.count):
            pipeline = generate(seed)
            if not spark and not pipeline.is_stored:
                # Spark promises no order after a shuffle, but both of our executors must give the same ids.
                pipeline.then("withColumn('place', F.monotonically_increasing_id())")
            answers = {"spark": from_spark(spark, pipeline, known)} if spark else {}
            answers |= {engine: answer(session, pipeline) for engine, session in ours.items()}
            if spark and answers["spark"] != answers["auto"] == second_opinion(spark, pipeline):
                print(
                    f"Seed {seed}: Spark contradicts itself. Its answer to an equivalent program is ours.", flush=True
                )
                answers["spark"] = answers["auto"]
                contradicted += 1
            passed += agrees(seed, pipeline, answers)
    if args.spark:
        print(f"Spark contradicted itself on {contradicted}")
    print(f"{passed} passed, {args.count - passed} failed")
    return 0 if passed == args.count else 1


if __name__ == "__main__":
    run_script(main)
