"""Reading from PostgreSQL beside Spark, and what one column of a wide Parquet file costs on S3. All on loopback."""

import json
import socket
import socketserver
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import urlparse

import pyarrow.parquet as pq
from pyarrow.fs import FileSelector, S3FileSystem
from pyspark.sql.connect.session import SparkSession
from report import OURS, Figures, table
from servers import ROOT, serve

COLUMNS = [
    "id",
    "pmod(hash(id), 1000) AS store",
    "concat('customer-', pmod(hash(id, 1), 100000)) AS customer",
    "if(id % 10 = 0, NULL, decimal(pmod(hash(id, 2), 100000)) / 100)::decimal(9, 2) AS amount",
    "date_add(date'2020-01-01', pmod(hash(id, 3), 1500)) AS day",
    "timestamp_seconds(1600000000 + id * 7) AS at",
]
SUMS = ["id", "store", "length(customer)", "amount", "unix_date(day)", "unix_seconds(at) % 1000"]
WIDTH = 50
RUNS = 3


@contextmanager
def stores() -> Iterator[dict[str, Any]]:
    command = ["node", "--import", "tsx", "test/stores/serve.ts", "postgresql", "s3"]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout
        yield json.loads(child.stdout.readline())


class CountingProxy(socketserver.ThreadingTCPServer):
    """Counts every byte that a server on loopback sends back, headers too."""

    daemon_threads = True

    def __init__(self, port: int) -> None:
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self.port = port
        self.sizes: list[int] = []
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, request: Any, _: Any) -> None:
        with socket.create_connection(("127.0.0.1", self.port)) as upstream:
            threading.Thread(target=self._copy, args=(request, upstream, []), daemon=True).start()
            self._copy(upstream, request, self.sizes)

    @staticmethod
    def _copy(source: socket.socket, target: socket.socket, sizes: list[int]) -> None:
        with suppress(OSError):
            while data := source.recv(1 << 16):
                sizes.append(len(data))
                target.sendall(data)


def read_times(spark: SparkSession, source: dict[str, str], rows: int, answers: set[str]) -> Figures:
    """Every column is used. Spark streams rows only if it is given a fetch size."""
    partitioned = {"partitionColumn": "id", "lowerBound": "0", "upperBound": str(rows), "numPartitions": "4"}
    figures: Figures = {}
    for label, more in {"one partition": {}, "four partitions": partitioned}.items():
        times = []
        for _ in range(RUNS):
            start = time.perf_counter()
            sales = spark.read.format("jdbc").options(**source, **more, fetchsize="10000").load()
            answers.add(str(sales.selectExpr(*[f"sum({value})" for value in SUMS]).collect()))
            times.append(time.perf_counter() - start)
        figures[f"PostgreSQL, {rows:,} rows, {label} (s)"] = min(times)
    return figures


def column_cost(spark: SparkSession, s3: dict[str, str], rows: int) -> str:
    keys = {"access_key": s3["accessKey"], "secret_key": s3["secretKey"], "region": "us-east-1"}
    files = S3FileSystem(**keys, endpoint_override=s3["endpoint"], allow_bucket_creation=True)
    files.create_dir("bench")
    proxy = CountingProxy(urlparse(s3["endpoint"]).port or 0)
    spark.conf.set("fs.s3a.endpoint", f"http://127.0.0.1:{proxy.server_address[1]}")
    spark.conf.set("fs.s3a.access.key", s3["accessKey"])
    spark.conf.set("fs.s3a.secret.key", s3["secretKey"])
    spark.range(rows).selectExpr(*[f"xxhash64(id, {i}) AS c{i}" for i in range(WIDTH)]).write.parquet(
        "s3a://bench/wide"
    )
    (file,) = (each for each in files.get_file_info(FileSelector("bench/wide")) if each.extension == "parquet")
    footer = pq.read_metadata(file.path, filesystem=files)
    stored = sum(footer.row_group(i).column(7).total_compressed_size for i in range(footer.num_row_groups))
    proxy.sizes.clear()
    spark.read.parquet("s3a://bench/wide").selectExpr("max(c7)").collect()
    fetched = sum(proxy.sizes)
    return (
        f"One of the {WIDTH} columns of a Parquet file of {file.size / 1e6:.0f} MB on S3 holds {stored / 1e6:.2f} MB. "
        f"Reading it fetches {fetched / 1e6:.2f} MB, which is {fetched / stored:.2f} times as much."
    )


def store_tables(names: list[str], rows: int) -> str:
    """Sail has no JDBC source of its own, and only Spark's `spark-delta` has the driver."""
    results: dict[str, Figures] = {}
    answers: set[str] = set()
    with stores() as servers:
        source = {key: servers["postgresql"][key] for key in ("url", "user", "password")} | {"dbtable": "sales"}
        with serve(OURS) as server:
            spark = server.session()
            spark.range(rows).selectExpr(*COLUMNS).write.format("jdbc").options(**source).save()
            cost = column_cost(spark, servers["s3"], rows)
        for name in (name for name in names if name != "sail"):
            with serve("spark-delta" if name == "spark" else name) as server:
                results[name] = read_times(server.session(), source, rows, answers)
    if len(answers) > 1:
        raise SystemExit(f"The servers read different rows from PostgreSQL: {answers}")
    return f"{table(results)}\n\n{cost}"
