"""Scans and an upsert of an Iceberg table. Sail writes the table, and each server starts from the same files."""

import shutil
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
from merges import COLUMNS
from pyspark.sql.connect.session import SparkSession
from report import Figures
from servers import CACHE, serve

FILES = 5
RUNS = 5
SCAN = "SELECT sum(amount) + count(DISTINCT day) + sum(length(name)) FROM {} WHERE id % 10 > 0"
TOTALS = "SELECT sum(total) FROM (SELECT day, sum(amount) AS total FROM {} GROUP BY day)"
UPSERT = "MERGE INTO {} t USING changes s ON t.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *"


def data_folder(rows: int) -> Path:
    """A table, a copy of it, and changes to 1% of its rows. Half are new, and the others are spread over its files."""
    folder = CACHE / f"iceberg-{rows}"
    if not (folder / "changes.parquet").exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        size, part = rows // FILES, folder / "part.parquet"
        with serve("sail") as server:
            spark = server.session()
            for start in range(0, rows, size):
                duckdb.sql(f"SELECT {COLUMNS.format(1)} FROM range({start}, {start + size}) t(id)").write_parquet(
                    str(part)
                )
                writer = spark.read.parquet(str(part)).coalesce(1).write.format("iceberg")
                writer.mode("append").save((folder / "db/t").as_uri())
        shutil.copytree(folder / "db/t", folder / "original")
        ids = f"(SELECT range * 200 AS id FROM range({rows // 100}))"
        duckdb.sql(f"SELECT {COLUMNS.format(2)} FROM {ids}").write_parquet(str(folder / "changes.parquet"))
    return folder


def fresh_table(spark: SparkSession, server: str, folder: Path) -> str:
    """Puts the table back as it was, in its place, since its metadata holds whole paths. Gives its name."""
    shutil.rmtree(folder / "db/t")
    shutil.copytree(folder / "original", folder / "db/t")
    name = f"t_{time.time_ns()}"
    if server == "sail":
        spark.sql(f"CREATE TABLE {name} USING iceberg LOCATION '{(folder / 'db/t').as_uri()}'").collect()
        return name
    spark.conf.set(f"spark.sql.catalog.{name}", "org.apache.iceberg.spark.SparkCatalog")
    spark.conf.set(f"spark.sql.catalog.{name}.type", "hadoop")
    spark.conf.set(f"spark.sql.catalog.{name}.warehouse", folder.as_uri())
    return f"{name}.db.t"


def iceberg_figures(name: str, rows: int, check: Callable[[str, str, float], None]) -> Figures:
    folder = data_folder(rows)
    size = f"{rows / 1e6:g} million rows (s)"
    jobs = {f"scan of {size}": SCAN, f"daily totals of {size}": TOTALS, f"upsert of 1% into {size}": UPSERT}
    times: dict[str, list[float]] = {label: [] for label in jobs}
    with serve(name) as server:
        spark = server.session()
        spark.read.parquet(str(folder / "changes.parquet")).createOrReplaceTempView("changes")
        for _ in range(RUNS):
            table = fresh_table(spark, name, folder)
            for label, statement in jobs.items():
                start = time.perf_counter()
                answer = spark.sql(statement.format(table)).collect()
                times[label].append(time.perf_counter() - start)
                if statement == UPSERT:
                    answer = spark.sql(TOTALS.format(table)).collect()
                check(label, name, answer[0][0])
    return {label: statistics.median(seconds) for label, seconds in times.items()}
