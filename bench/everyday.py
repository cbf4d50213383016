"""Operations that ordinary jobs are made of, on a million rows of web visits unless a name gives another size."""

import math
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path

import duckdb
import pandas as pd
from pyspark.errors import PySparkException
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F
from pyspark.sql.connect.session import SparkSession
from servers import CACHE, serve

ROWS = 1_000_000
#: Nobody notices a difference between shorter times, so shares are taken as if each were this long.
SHORTEST_SECONDS = 0.1
VISITS = """
    SELECT n AS id, (n * 7919 % 1000)::INT AS page, n // 10 AS visit, n * 104729 % 100003 / 7.0 AS spent,
      printf('user%d@ex%d.com', n * 31 % 50021, n % 17) AS email, to_timestamp(1577836800 + n * 37) AS seen,
      strftime(make_timestamp((1577836800 + n * 37) * 1000000), '%d/%m/%Y %H:%M:%S') AS typed,
      printf('{"a":%d,"b":{"c":"v%d","d":[1,2,%d]}}', n, n % 100, n % 9) AS payload,
      [n % 5, n % 7, n % 11, n % 13]::INT[] AS scores
    FROM range($rows) AS numbers(n)"""
FILES = {
    "parquet": "*",
    "csv": """id, page, spent, 'say "' || email || '", ok' AS remark""",
    "json": "id, {'user': {'email': email, 'spent': spent}} AS detail, [{'n': page}, {'n': 1}] AS items",
}


@cache
def visits_file(kind: str, rows: int) -> str:
    path = CACHE / f"visits-{rows}.{kind}"
    if not path.exists():
        duckdb.sql(f"COPY (SELECT {FILES[kind]} FROM ({VISITS.replace('$rows', str(rows))})) TO '{path}'")
    return str(path)


def total(df: DataFrame, *sums: str) -> float:
    return float(sum(df.selectExpr(*sums).collect()[0]))


class Operations:
    """Each gives a number that the servers must agree on."""

    def __init__(self, spark: SparkSession, scale: int) -> None:
        self.spark, self.scale, self.rows = spark, scale, ROWS * scale

    @property
    def visits(self) -> DataFrame:
        return self.spark.read.parquet(visits_file("parquet", self.rows))

    @property
    def tenth(self) -> DataFrame:
        return self.visits.where(F.col("id") < self.rows // 10)

    def pivot(self) -> float:
        return len(self.tenth.groupBy(F.col("visit") % 100).pivot("page", list(range(365))).sum("spent").collect())

    def median_of_partition(self) -> float:
        median = F.percentile_approx("spent", 0.5).over(Window.partitionBy(F.col("page") % 10))
        return total(self.tenth.select(median.alias("value")), "int(max(value) > 0)")

    def over_pages(self, value: Callable[[Window], Column]) -> float:
        return total(self.visits.select(value(Window.partitionBy("page").orderBy("seen")).alias("value")), "sum(value)")

    def by_page(self, aggregate: Column, result: str) -> float:
        return total(self.visits.groupBy("page").agg(aggregate.alias("value")), result)

    def sums(self, *expressions: str) -> float:
        return total(self.visits, *expressions)

    def words(self) -> float:
        return self.visits.select(F.explode(F.split("email", "[@.]")).alias("word")).groupBy("word").count().count()

    def write(self, kind: str, *columns: str | Column, by: tuple[str, ...] = ()) -> float:
        with tempfile.TemporaryDirectory() as folder:
            self.visits.select(*columns).write.save(f"{folder}/out", kind, partitionBy=list(by))
            return sum(entry.is_dir() for entry in Path(folder, "out").iterdir())

    def quoted_csv(self) -> float:
        rows = self.spark.read.csv(visits_file("csv", self.rows), header=True, inferSchema=True, escape='"')
        return total(rows, "sum(spent)", "length(max(remark))")

    def nested_json(self) -> float:
        rows = self.spark.read.json(visits_file("json", self.rows)).select("detail.user.spent", F.explode("items"))
        return total(rows, "sum(spent + col.n)")

    def pandas_filter(self) -> float:
        def is_even(numbers: pd.Series) -> pd.Series:
            return numbers % 2 == 0

        return len(self.spark.range(20 * self.rows).where(F.pandas_udf(is_even, "boolean")("id")).limit(20).collect())

    def steps(self) -> float:
        df = self.spark.createDataFrame([(n, float(n)) for n in range(20)], "id long, spent double")
        for step in range(300):
            df = df.withColumn(f"c{len(df.columns)}", df["spent"] + step)
        return sum(row[-1] for row in df.collect())

    def cache_rounds(self) -> float:
        df = self.spark.range(30_000 * self.scale).selectExpr("id", "double(id) AS spent")
        for turn in range(40):
            df = df.withColumn("spent", F.col("spent") + 1).where(F.col("id") != turn).cache()
            df.count()
        return df.count()

    def all(self) -> dict[str, Callable[[], float]]:
        parsed = "from_json(payload, 'a long, b struct<d array<int>>')"
        folded = "aggregate(filter(transform(scores, v -> v * page), v -> v > 3), 0L, (sum, v) -> sum + v)"
        return {
            "`pivot` into 365 columns, 100,000 rows": self.pivot,
            "`percentile_approx` over a partition, 100,000 rows": self.median_of_partition,
            "`row_number` and `lag`": partial(
                self.over_pages, lambda w: F.row_number().over(w) + F.lag("spent").over(w)
            ),
            "Moving average": partial(self.over_pages, lambda w: F.avg("spent").over(w.rowsBetween(-29, 0))),
            "`summary()`": lambda: len(self.visits.select("id", "page", "spent", "email").summary().collect()),
            "`approx_count_distinct`": partial(self.by_page, F.approx_count_distinct("email"), "count_if(value > 0)"),
            "`collect_set`": partial(self.by_page, F.collect_set("email"), "sum(size(value))"),
            "`dropDuplicates`": lambda: total(
                self.visits.dropDuplicates(["visit"]), "count(spent)", "int(max(payload) > '')"
            ),
            "`get_json_object`, twice": partial(
                self.sums, *(f"length(max(get_json_object(payload, '$.{path}')))" for path in ("a", "b.c"))
            ),
            "`from_json`": lambda: total(self.visits.selectExpr(f"{parsed} AS p"), "sum(p.a + p.b.d[2])"),
            "Regular expressions": partial(
                self.sums,
                r"length(max(regexp_extract(email, '(\\w+)@(\\w+)', 2)))",
                r"length(max(regexp_replace(email, '\\d+', '#')))",
            ),
            "Parse and format times": partial(
                self.sums, "length(max(date_format(to_timestamp(typed, 'dd/MM/yyyy HH:mm:ss'), 'yyyy-MM')))"
            ),
            "Lambdas": partial(self.sums, f"sum({folded})"),
            "`split` and `explode`": self.words,
            "Write CSV": partial(self.write, "csv", "id", "page", "spent", "email"),
            "Write JSON": partial(self.write, "json", "*"),
            "Write 200 partitions of Parquet": partial(
                self.write, "parquet", "*", (F.col("id") % 200).alias("p"), by=("p",)
            ),
            "Read quoted CSV": self.quoted_csv,
            "Read nested JSON": self.nested_json,
            "20 rows after a pandas filter": self.pandas_filter,
            "40 rounds of `cache` and `count`, 30,000 rows": self.cache_rounds,
            # Last, since it can end a server.
            "300 steps, reading `columns` after each": self.steps,
        }


def everyday_seconds(name: str, scale: int, agree: Callable[[str, str, float], None]) -> dict[str, float]:
    """The better of two runs of each, in new sessions of one server. NaN for an operation that the server fails."""
    for kind in FILES:
        visits_file(kind, ROWS * scale)

    def run_once(spark: SparkSession, label: str) -> float:
        spark.client.set_retry_policies([])
        operation = Operations(spark, scale).all()[label]
        start = time.perf_counter()
        agree(f"{label} at scale {scale}", name, operation())
        return time.perf_counter() - start

    seconds: dict[str, float] = {}
    with serve(name) as server:
        for label in Operations(server.session(), scale).all():
            try:
                seconds[label] = min(run_once(server.session(), label) for _ in range(2))
            except PySparkException:
                seconds[label] = math.nan
    return seconds


def peak_megabytes(name: str, scale: int, label: str) -> float:
    """The most resident memory of a new server and its Python workers while it runs one operation."""
    with serve(name) as server, ThreadPoolExecutor(1) as pool:
        running = pool.submit(Operations(server.session(), scale).all()[label])
        peak = server.memory_mb()
        while wait([running], timeout=0.01).not_done:
            peak = max(peak, server.memory_mb())
        running.result()
        return peak


def everyday_table(servers: list[str], grows: bool, agree: Callable[[str, str, float], None]) -> str:
    """The last server is compared with the one before it, and with itself on ten times the rows."""
    results = {name: everyday_seconds(name, 1, agree) for name in servers}
    *_, peer, ours = results.values()
    larger = everyday_seconds(servers[-1], 10, agree) if grows else {}
    shares = {label: max(ours[label], SHORTEST_SECONDS) / max(peer[label], SHORTEST_SECONDS) for label in ours}
    header = ["Operation", *(f"{name.title()} (s)" for name in servers), f"Share of {servers[-2].title()}", "Growth"]
    header += ["Peak MB", "Its growth"]
    lines = [f"| {' | '.join(header)} |", "|---|" + "--:|" * (len(header) - 1)]
    for label, share in shares.items():
        cells = ["fails" if math.isnan(x) else f"{x:.2f}" for x in (*(each[label] for each in results.values()), share)]
        growth = f"{larger[label] / ours[label]:.1f}" if larger else ""
        peak = peak_megabytes(servers[-1], 1, label)
        memory_growth = f"{peak_megabytes(servers[-1], 10, label) / peak:.1f}" if grows else ""
        lines.append(f"| {label} | {' | '.join(cells)} | {growth} | {peak:.0f} | {memory_growth} |")
    logs = [math.log(share) for share in shares.values() if not math.isnan(share)]
    lines.append(f"| **Geometric mean** |{' |' * len(servers)} **{math.exp(sum(logs) / len(logs)):.2f}** | | | |")
    return "\n".join(lines)
