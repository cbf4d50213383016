"""Reading a million rows of Avro, ORC and XML. Spark writes the files, once, with its default codecs."""

from functools import partial
from pathlib import Path
from uuid import uuid4

from pyspark.sql.connect.session import SparkSession
from servers import CACHE, serve
from workloads import Workload

ROWS = 1_000_000
FORMATS = {"avro": "Avro", "orc": "ORC", "xml": "XML"}
COLUMNS = [
    "id",
    "pmod(hash(id), 1000) AS store",
    "concat('customer-', pmod(hash(id, 1), 100000)) AS customer",
    "if(id % 10 = 0, NULL, pmod(hash(id, 2), 100000) / 100d) AS amount",
    "cast(pmod(hash(id, 4), 100000) / 100 AS decimal(10, 2)) AS price",
    "date_add(date'2020-01-01', pmod(hash(id, 3), 1500)) AS day",
    "timestamp_seconds(1600000000 + id * 7) AS at",
]


def read_sales(kind: str, path: Path, spark: SparkSession) -> float:
    """Uses every column. An unknown option that is new each time keeps a server from recalling the schema."""
    sums = ["id", "store", "length(customer)", "amount", "double(price)", "unix_date(day)", "unix_seconds(at) % 1000"]
    sales = spark.read.load(str(path), kind, rowTag="sale", run=uuid4().hex)
    return sum(sales.selectExpr(*[f"sum({value})" for value in sums]).collect()[0])


def format_workloads() -> dict[str, Workload]:
    paths = {kind: CACHE / f"sales-{ROWS}-{kind}" for kind in FORMATS}
    if not all((path / "_SUCCESS").exists() for path in paths.values()):
        with serve("spark-delta") as server:
            sales = server.session().range(ROWS).selectExpr(*COLUMNS)
            for kind, path in paths.items():
                sales.write.save(str(path), kind, "overwrite", rowTag="sale")
    return {f"{FORMATS[kind]}, 1 million rows (s)": partial(read_sales, kind, path) for kind, path in paths.items()}
