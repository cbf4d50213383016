"""MERGE on Delta tables. The `deltalake` library writes the tables, and is timed on them beside the servers."""

import contextlib
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import duckdb
import pyarrow.compute as pc
import pyarrow.parquet as pq
from deltalake import DeltaTable, write_deltalake
from pyspark.sql.connect.session import SparkSession
from report import Figures
from servers import CACHE, serve

LIBRARY = "deltalake"
COLUMNS = """id, hash(id, {0}) % 100000 / 100 AS amount, 'customer-' || hash(id, {0}) % 1000000 AS name,
    DATE '2024-01-01' + CAST(id % 365 AS INT) AS day"""

#: Given a table's folder and a Parquet file of changes, prepares the upsert.
Upsert = Callable[[Path, Path], Callable[[], object]]


def data_folder(rows: int, files: int, changes: int) -> Path:
    """A table, and changes to it. Half of them are new, and the others are spread over all its files."""
    folder = CACHE / f"merge-{rows}-{changes}"
    if not (folder / "changes.parquet").exists():
        shutil.rmtree(folder, ignore_errors=True)
        size = rows // files
        for part in range(files):
            ids = f"range({part * size}, {(part + 1) * size}) t(id)"
            write_deltalake(
                folder / "table", duckdb.sql(f"SELECT {COLUMNS.format(1)} FROM {ids}").arrow(), mode="append"
            )
        ids = f"(SELECT range * {2 * rows // changes} AS id FROM range({changes}))"
        duckdb.sql(f"SELECT {COLUMNS.format(2)} FROM {ids}").write_parquet(str(folder / "changes.parquet"))
    return folder


def in_session(spark: SparkSession, table: Path, changes: Path) -> Callable[[], object]:
    name = f"t_{time.time_ns()}"
    spark.sql(f"CREATE TABLE {name} USING delta LOCATION '{table}'")
    spark.read.parquet(str(changes)).createOrReplaceTempView("changes")
    clauses = "WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *"
    return lambda: spark.sql(f"MERGE INTO {name} t USING changes s ON t.id = s.id {clauses}").collect()


def in_library(table: Path, changes: Path) -> Callable[[], object]:
    def upsert() -> object:
        merge = DeltaTable(table).merge(pq.read_table(changes), "t.id = s.id", source_alias="s", target_alias="t")
        return merge.when_matched_update_all().when_not_matched_insert_all().execute()

    return upsert


@contextlib.contextmanager
def engine(name: str) -> Iterator[Upsert]:
    if name == LIBRARY:
        yield in_library
        return
    with serve("spark-delta" if name == "spark" else name) as server:
        yield partial(in_session, server.session())


def timed_upsert(upsert: Upsert, folder: Path) -> tuple[float, float]:
    """The seconds that it takes on a fresh copy of the table, and a sum over the table afterwards."""
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(shutil.copytree(folder / "table", Path(scratch) / "table"))
        work = upsert(table, folder / "changes.parquet")
        start = time.perf_counter()
        work()
        seconds = time.perf_counter() - start
        return seconds, pc.sum(DeltaTable(table).to_pyarrow_table(columns=["amount"])["amount"]).as_py()


def merge_figures(name: str, rows: int, check: Callable[[str, str, float], None]) -> Figures:
    jobs = {
        "MERGE of 4 rows into 10 (ms)": (data_folder(10, 1, 4), 21, 1000),
        f"upsert of 1% into {rows / 1e6:g} million rows (s)": (data_folder(rows, 5, rows // 100), 3, 1),
    }
    figures: Figures = {}
    with engine(name) as upsert:
        for label, (folder, runs, unit) in jobs.items():
            times, answers = zip(*(timed_upsert(upsert, folder) for _ in range(runs)), strict=True)
            check(label, name, answers[-1])
            figures[label] = unit * statistics.median(times)
    return figures
