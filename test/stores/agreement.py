"""Prints what a Spark Connect server reads from a database and writes to it. Its machine's zone must be UTC.

Arguments: the sc:// URL, the JDBC URL with its user and password, and any driver's jar that real Spark lacks.
"""

import logging
import os
import sys

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

DRIVERS = {"postgresql": "org.postgresql.Driver", "mysql": "com.mysql.cj.jdbc.Driver", "sqlite": "org.sqlite.JDBC"}
EVERY_TYPE = """
    -128y b, 32767s s, -2147483648 i, 9223372036854775807 l, 1.1f f, 1e-300 d, -12345678901234567890.123456 m, true t,
    'it''s a \\\\ "é😀"; --\\n' text, x'00ff27' bytes, date'2024-02-29' day, timestamp'2024-03-31 01:02:03.456789' at,
    timestamp_ntz'1999-12-31 23:59:58.25' wall, cast(null AS int) nothing, '' `a b`
"""
ARRAYS = """
    array(1, null) i, array('a,b', '"', 'NULL', '\\\\', '', null) s, array(array(1.5), array(2.5)) m, array(true) t,
    array(double('nan'), 0.1d) d, array(date'2024-02-29') day, array(timestamp'2024-01-02 03:04:05.6') at
"""
FILTERS = """
    name = 'ann'; name > 'B'; name LIKE 'a%'; contains(name, '%'); endswith(name, '_'); name = 'x\\\\'' OR 1=1 --';
    name IN ('ann', 'bob'); name <=> 'bob'; NOT (name <=> 'bob'); name IS NULL OR id = 1; code = 'a'; code LIKE '%a';
    id BETWEEN 2 AND 3; id NOT IN (1, NULL); 2 < id; id > 2L; price >= 2; price = 1.50; id % 2 = 0 AND price > 1
"""

logging.disable()
remote, url, *jars = sys.argv[1:]
spark = SparkSession.builder.remote(remote).getOrCreate()
spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
if jars:
    spark.addArtifacts(*jars)
database = url.split(":")[1]
source = {"url": url, "driver": DRIVERS[database]}


def read(table, **options):
    return spark.read.format("jdbc").options(**source, dbtable=table, **options).load()


def write(rows, mode="overwrite", **options):
    rows.write.format("jdbc").options(**source, dbtable="written", **options).mode(mode).save()
    return read("written")


def say(label, answer):
    try:
        print(f"{label}: {answer()}")
    except PySparkException as error:
        print(f"{label}: {type(error).__name__} {error.getCondition()} {sorted(error.getMessageParameters() or {})}")


def show(frame):
    texts = [
        F.hex(frame[i]) if kind == "binary" else frame[i].cast("string") for i, (_, kind) in enumerate(frame.dtypes)
    ]
    rows = frame.select(*texts).collect()
    for i, field in enumerate(frame.schema):
        print(f"  {field.name} {field.dataType.simpleString()} {field.nullable} {[row[i] for row in rows]}")


def ids(frame):
    return [row[0] for row in frame.select("id").sort("id").collect()]


def by_partition(frame):
    return sorted(tuple(row) for row in frame.select(F.spark_partition_id(), "id").collect())


def stored_types():
    if database == "sqlite":
        return read("pragma_table_info('written')", customSchema="type STRING").select("type", "notnull")
    kind, schema = ("udt_name", "'public'") if database == "postgresql" else ("column_type", "DATABASE()")
    columns = f"information_schema.columns WHERE table_name = 'written' AND table_schema = {schema}"
    query = f"(SELECT ordinal_position AS place, concat({kind}, ' ', is_nullable) AS stored_type FROM {columns}) c"
    return read(query).sort("place").select("stored_type")


print("every type")
show(read("every_type"))
print("as timestamps without a zone")
local = read("every_type", preferTimestampNTZ=True)
show(local.select(*[name for name, kind in local.dtypes if "timestamp" in kind]))
print("with other types")
show(read("people", customSchema="ID BIGINT, price DOUBLE, name STRING").limit(2))

for columns in [EVERY_TYPE, ARRAYS] if database == "postgresql" else [EVERY_TYPE]:
    print("written")
    show(write(spark.sql(f"SELECT {columns}")))
    show(stored_types())

# Spark sends MySQL a backslash unescaped, and gets a syntax error.
for condition in [each for each in FILTERS.split(";") if database != "mysql" or "\\" not in each]:
    say(condition.strip(), lambda: ids(read("people").where(condition)))  # noqa: B023
say("not pushed", lambda: ids(read("people", pushDownPredicate=False).where("name > 'B'")))
say("limit", lambda: read("people").where("id % 2 = 0").limit(2).count())

for lower, upper, count in [(1, 6, 2), (0, 11, 4), (-3, 4, 3), (2, 4, 9), (3, 3, 2), (4, 1, 2)]:
    bounds = {"partitionColumn": "ID", "lowerBound": lower, "upperBound": upper, "numPartitions": count}
    say(f"{count} partitions of {lower} to {upper}", lambda: by_partition(read("people", **bounds)))  # noqa: B023
if database != "sqlite":
    days = {"partitionColumn": "born", "lowerBound": "2000-01-01", "upperBound": "2000-01-10", "numPartitions": 3}
    say("partitions of dates", lambda: by_partition(read("people", **days)))
parts = spark.read.jdbc(url, "people", predicates=["id < 3", "id = 2 OR id = 5"], properties=source)
say("predicates", lambda: by_partition(parts.where("id > 1")))

pair = spark.createDataFrame([(1, "a")], "id INT, name STRING")
say("column types", lambda: write(pair, createTableColumnTypes="NAME CHAR(3), id DECIMAL(4, 1)").collect())
for mode in ["append", "ignore", "error"]:
    say(mode, lambda: write(pair.selectExpr("name AS Name", "id + 1 AS id"), mode).collect())  # noqa: B023
say("truncate", lambda: write(pair, truncate=True).collect())
say("another column", lambda: write(pair.withColumn("x", F.lit(1)), "append"))
say("a struct", lambda: write(pair.select(F.struct("id")), "append"))
say("an interval", lambda: write(spark.sql("SELECT INTERVAL 1 DAY AS id"), "append"))
say("unknown column type", lambda: write(pair, createTableColumnTypes="x INT"))
say("a schema", lambda: spark.read.schema("id INT").jdbc(url, "people", properties=source).collect())
say("both", lambda: read("people", query="SELECT 1").collect())
say("half the bounds", lambda: read("people", partitionColumn="id").collect())
sys.stdout.flush()
os._exit(0)
