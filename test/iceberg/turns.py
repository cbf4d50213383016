"""Spark, Emberline and `pyiceberg` take turns on an Iceberg table. After each turn, all three read it."""

import json
import os
import sys
from pathlib import Path

os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"

import pyarrow
from pyiceberg.catalog.noop import NoopCatalog
from pyiceberg.io.pyarrow import PyArrowFileIO
from pyiceberg.serializers import FromInputFile, ToOutputFile
from pyiceberg.table import CommitTableResponse, Table
from pyiceberg.table.update import update_table_metadata
from pyspark.sql.connect.session import SparkSession

#: Each column's type, and its value in the row with some id.
COLUMNS = {
    "id": ("INT NOT NULL", "int(id)"),
    "n": ("BIGINT", "1"),
    "p": ("STRING", "elt(1 + id % 4, 'a/b c', 'é=😀', '', NULL)"),
    "ts": ("TIMESTAMP", "timestamp_seconds((id - 3) * 9000000)"),
    "local": ("TIMESTAMP_NTZ", "make_timestamp_ntz(1966 + id, 12, 31, 23, 59, 59.999999)"),
    "day": ("DATE", "date_add(DATE '1970-01-01', int(id - 3) * 40)"),
    "price": ("DECIMAL(9, 2)", "(id - 3) * 1.75"),
    "wide": ("DECIMAL(24, 4)", "(id - 3) * 10000000000000000.0001"),
    "x": ("DOUBLE", "if(id = 3, double('NaN'), id / 8)"),
    "f": ("FLOAT", "float(id / 4)"),
    "ok": ("BOOLEAN", "id % 2 = 0"),
    "bytes": ("BINARY", "unhex(md5(string(id)) || 'ff')"),
    "s": ("STRUCT<a: INT, b: ARRAY<STRUCT<c: STRING>>>", "named_struct('a', int(id % 2), 'b', array(struct('c' c)))"),
    "m": ("MAP<STRING, ARRAY<INT>>", "map('k', array(int(id), NULL))"),
}
ON_READ = ", ".join(f"'write.{change}.mode' = 'merge-on-read'" for change in ("delete", "update", "merge"))
#: The clauses of CREATE TABLE, and the changes that follow the first turn.
FEATURES = {
    "noPartitions": ("", ["WRITE ORDERED BY p DESC, bucket(2, id)", "CREATE TAG first", "CREATE BRANCH other"]),
    "identities": ("PARTITIONED BY (p, ts, day, price, ok)", []),
    "times": ("PARTITIONED BY (hours(ts), months(day), years(local))", []),
    "buckets": ("PARTITIONED BY (bucket(5, id), bucket(3, p), bucket(7, wide), bucket(4, ts), bucket(4, bytes))", []),
    "truncation": ("PARTITIONED BY (truncate(4, id), truncate(1, p), truncate(500, price))", []),
    "partitionEvolution": (
        "PARTITIONED BY (days(ts), ok)",
        ["REPLACE PARTITION FIELD ts_day WITH months(ts)", "ADD PARTITION FIELD p", "DROP PARTITION FIELD ok"],
    ),
    "schemaEvolution": (
        "PARTITIONED BY (bucket(2, id), price)",
        [
            "ALTER COLUMN id TYPE BIGINT",
            "ALTER COLUMN f TYPE DOUBLE",
            "ALTER COLUMN price TYPE DECIMAL(20, 2)",
            "DROP COLUMN x",
            "ADD COLUMN x DOUBLE AFTER p",
            "RENAME COLUMN s.b.element.c TO d",
        ],
    ),
    "mergeOnRead": (f"PARTITIONED BY (ok) TBLPROPERTIES ({ON_READ})", []),
    "mergedManifests": ("PARTITIONED BY (ok) TBLPROPERTIES ('commit.manifest.min-count-to-merge' = 2)", []),
}


class HadoopTable(NoopCatalog):
    """`pyiceberg` has no Hadoop catalog, whose commit is the next numbered file."""

    def latest(self):
        version = max(int(file.name[1:].split(".")[0]) for file in metadata_folder.glob("v*.metadata.json"))
        return version, str(metadata_folder / f"v{version}.metadata.json")

    def load_table(self, identifier):
        location, io = self.latest()[1], PyArrowFileIO()
        return Table(identifier, FromInputFile.table_metadata(io.new_input(location)), location, io, self)

    def commit_table(self, table, requirements, updates):
        metadata = update_table_metadata(table.metadata, updates, metadata_location=table.metadata_location)
        location = str(metadata_folder / f"v{self.latest()[0] + 1}.metadata.json")
        ToOutputFile.table_metadata(metadata, table.io.new_output(location))
        return CommitTableResponse(metadata=metadata, metadata_location=location)


def session(url):
    spark = SparkSession.builder.remote(url).create()
    spark.conf.set("spark.sql.session.timeZone", "America/St_Johns")
    spark.conf.set("spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog")
    for key, value in {"type": "hadoop", "warehouse": warehouse, "cache-enabled": "false"}.items():
        spark.conf.set(f"spark.sql.catalog.ice.{key}", value)
    return spark


def read_by_all(turn):
    seen = {}
    for name, spark in {"Spark": real, "Emberline": emberline}.items():
        rows = spark.sql("SELECT id, n, p, to_json(struct(*)) FROM ice.db.t ORDER BY id").collect()
        seen[name] = [list(row) for row in rows]
    rows = catalog.load_table(("db", "t")).scan().to_arrow().select(["id", "n", "p"]).sort_by("id")
    turns.append({"turn": turn, **seen, "pyiceberg": [list(row.values()) for row in rows.to_pylist()]})


def take_turn(name, spark, first):
    values = ", ".join(f"{value} AS {column}" for column, (_, value) in COLUMNS.items())
    rows = f"SELECT {values} FROM range({first}, {first + 4}, 1, 1)"
    if feature == "schemaEvolution" and first > 1:
        rows = rows.replace("'c' c", "'c' d")
    spark.sql(f"INSERT INTO ice.db.t BY NAME {rows} WHERE id < {first + 3}")
    spark.sql(f"""MERGE INTO ice.db.t t USING ({rows} WHERE id = {first + 3} UNION ALL {rows} WHERE id = {first}) s
        ON t.id = s.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT *""")
    spark.sql("UPDATE ice.db.t SET n = n + 1 WHERE id = 2")
    read_by_all(name)


def partitions_by_spark():
    """Spark works each row's partition out again, and reads each row through the statistics of each column."""
    query = "SELECT id, to_json(_partition) FROM ice.db.t ORDER BY id"
    ours = [list(row) for row in real.sql(query).collect()]
    tests = ["p = 'é=😀'", "ts < '1970-01-01'", "price <= -1.75", "wide > 0", "NOT ok", "s.a = 1"]
    counts = " UNION ALL ".join(f"SELECT {i}, count(id) FROM ice.db.t WHERE {test}" for i, test in enumerate(tests))
    found = [sorted(list(row) for row in spark.sql(counts).collect()) for spark in (real, emberline)]
    real.sql("CALL ice.system.rewrite_data_files('db.t', options => map('rewrite-all', 'true'))")
    return {"partitions": [ours, [list(row) for row in real.sql(query).collect()]], "counts": found}


spark_url, emberline_url, feature, warehouse = sys.argv[1:]
metadata_folder = Path(warehouse, "db/t/metadata")
clauses, changes = FEATURES[feature]
real, emberline, catalog = session(spark_url), session(emberline_url), HadoopTable("ice")
turns = []

definitions = ", ".join(f"{column} {kind}" for column, (kind, _) in COLUMNS.items())
emberline.sql(f"CREATE TABLE ice.db.t ({definitions}) USING iceberg {clauses}")
take_turn("Emberline", emberline, 1)
for change in changes:
    emberline.sql(f"ALTER TABLE ice.db.t {change}")
take_turn("Spark", real, 5)
table = catalog.load_table(("db", "t"))
row = table.scan("id = 6").to_arrow().to_pylist()[0]
table.append(pyarrow.Table.from_pylist([{**row, "id": 20}], table.schema().as_arrow()))
table.delete("id = 7")
read_by_all("pyiceberg")
take_turn("Emberline again", emberline, 9)
emberline.sql("CALL ice.system.rewrite_data_files('db.t', options => map('rewrite-all', 'true'))")
emberline.sql("CALL ice.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01')")
read_by_all("Emberline's procedures")
print(json.dumps({"turns": turns, **partitions_by_spark()}), flush=True)
os._exit(0)
