"""Spark, Emberline and `deltalake` take turns on a table with one feature. After each turn, all three read it."""

import json
import os
import sys

os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"

import pyarrow
from deltalake import DeltaTable, QueryBuilder, write_deltalake
from pyspark.sql.connect.session import SparkSession

COLUMNS = "id INT, n BIGINT, p STRING"
#: The columns, the clauses, a later change, and whether `deltalake` can read and write such a table.
FEATURES = {
    "partitions": (COLUMNS, "PARTITIONED BY (p)", None, "rw"),
    "constraints": (f"{COLUMNS}, k INT", "", "ADD CONSTRAINT positive CHECK (id > 0)", "rw"),
    "changeFeed": (COLUMNS, "TBLPROPERTIES (delta.enableChangeDataFeed = true)", None, "rw"),
    "generated": (f"{COLUMNS}, twice INT GENERATED ALWAYS AS (id * 2)", "", None, "r"),
    "identity": (f"{COLUMNS}, k BIGINT GENERATED ALWAYS AS IDENTITY", "", None, "r"),
    "defaults": (
        f"{COLUMNS}, k INT DEFAULT 7",
        "TBLPROPERTIES (delta.feature.allowColumnDefaults = 'supported')",
        None,
        "r",
    ),
    "mappingByName": (
        f"{COLUMNS}, s STRUCT<a: INT>",
        "PARTITIONED BY (p) TBLPROPERTIES (delta.columnMapping.mode = 'name')",
        "RENAME COLUMN s.a TO `b c`",
        "r",
    ),
    "mappingById": (
        f"{COLUMNS}, s ARRAY<STRUCT<a: INT>>",
        "TBLPROPERTIES (delta.columnMapping.mode = 'id')",
        "DROP COLUMN s",
        "r",
    ),
    "deletionVectors": (COLUMNS, "TBLPROPERTIES (delta.enableDeletionVectors = true)", None, "r"),
    "timestampNtz": (
        f"{COLUMNS}, t TIMESTAMP_NTZ GENERATED ALWAYS AS (make_timestamp_ntz(2000 + id, 1, 1, 1, 1, 1))",
        "",
        None,
        "r",
    ),
    "variant": (f"{COLUMNS}, v VARIANT", "", None, ""),
    "typeWidening": (COLUMNS, "TBLPROPERTIES (delta.enableTypeWidening = true)", "ALTER COLUMN id TYPE BIGINT", ""),
    "v2Checkpoints": (
        COLUMNS,
        "CLUSTER BY (id) TBLPROPERTIES (delta.checkpointPolicy = 'v2', delta.enableInCommitTimestamps = true)",
        None,
        "",
    ),
}

spark_url, emberline_url, feature, path = sys.argv[1:]
columns, clauses, change, by_deltalake = FEATURES[feature]
spark, emberline = (SparkSession.builder.remote(url).create() for url in (spark_url, emberline_url))
table = f"delta.`{path}`"
names, value = ("id, n, p, v", ", parse_json('[1, null]')") if feature == "variant" else ("id, n, p", "")
turns = []


def read_by_all(turn):
    seen = {}
    for name, session in {"Spark": spark, "Emberline": emberline}.items():
        rows = session.sql(f"SELECT id, n, p, to_json(struct(*)) FROM {table} WHERE id > 0 ORDER BY id").collect()
        seen[name] = [list(row) for row in rows]
    if "r" in by_deltalake:
        found = QueryBuilder().register("t", DeltaTable(path)).execute("SELECT id, n, p FROM t ORDER BY id").read_all()
        seen["deltalake"] = [list(row.values()) for row in pyarrow.table(found).to_pylist()]
    turns.append({"turn": turn, **seen})


def take_turn(name, session, first):
    rows = f"SELECT /*+ COALESCE(1) */ id, 1, concat('a/', id % 2){value} FROM range({first}, {first + 3})"
    session.sql(f"INSERT INTO {table} ({names}) {rows}")
    session.sql(f"UPDATE {table} SET n = n + 1 WHERE id IN (2, {first})")
    read_by_all(name)


emberline.conf.set("spark.databricks.delta.properties.defaults.checkpointInterval", "3")
emberline.sql(f"CREATE TABLE {table} ({columns}) USING delta {clauses}")
take_turn("Emberline", emberline, 1)
if change:
    emberline.sql(f"ALTER TABLE {table} {change}")
take_turn("Spark", spark, 4)
if "w" in by_deltalake:
    schema = pyarrow.schema(DeltaTable(path).schema().to_arrow())
    write_deltalake(path, pyarrow.Table.from_pylist([{"id": 20, "n": 1, "p": "a/0"}], schema), mode="append")
    DeltaTable(path).delete("id = 5")
    DeltaTable(path).create_checkpoint()
    read_by_all("deltalake")
take_turn("Emberline again", emberline, 7)
print(json.dumps(turns), flush=True)
os._exit(0)
