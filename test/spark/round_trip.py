"""Writes one table with Spark and with Emberline, reads each with both, and prints the four results as JSON."""

import json
import os
import sys

from pyspark.sql import DataFrame
from pyspark.sql.connect.session import SparkSession

#: For each type, an ordinary value and an awkward one. A row of NULLs is added.
FLAT = {
    "boolean": ("true", "false"),
    "tinyint": ("1", "-128"),
    "smallint": ("1", "-32768"),
    "int": ("1", "-2147483648"),
    "bigint": ("1", "-9223372036854775808"),
    "float": ("1.1", "'NaN'"),
    "double": ("1e-300", "'-Infinity'"),
    "decimal(9,2)": ("1.5", "-9999999.99"),
    "decimal(18,10)": ("1.5", "-0.0000000001"),
    "decimal(38,0)": ("1", "-" + "9" * 38),
    "string": ("'a'", "'é😀 ,\"\\\\/=%\\n.'"),
    "date": ("'2024-02-29'", "'1000-01-01'"),
    "timestamp": ("'2024-11-03 01:30:00.123456'", "'1500-01-01 00:00:01'"),
    "timestamp_ntz": ("'2024-03-10 02:30:00.123456'", "'1969-12-31 23:59:59.5'"),
    "interval year to month": ("'1-2'", "'-0-11'"),
    "interval day to second": ("'1 02:03:04.5'", "'-0 00:00:00.000001'"),
}
NESTED = {
    "binary": ("X'00ff'", "X''"),
    "void": ("NULL", "NULL"),
    "array<array<int>>": ("array(array(1, NULL), NULL)", "array()"),
    "map<string,timestamp>": ("map('k', timestamp'2024-01-01', 'n', NULL)", "map()"),
    "struct<`a b`:int,c:struct<d:array<decimal(20,2)>>>": ("struct(1, struct(array(1.5)))", "struct(NULL, NULL)"),
    "struct<v:void>": ("struct(NULL)", "struct(NULL)"),
    "variant": ("""parse_json('{"a":[1,2.5,"x"],"b":null}')""", "parse_json('7')"),
}
POINT = "X'0101000000000000000000F03F0000000000000040'"
TYPES = {"parquet": FLAT | NESTED, "json": FLAT | NESTED, "csv": FLAT, "text": {"string": FLAT["string"]}}
TYPES |= {"partitions": FLAT, "compressed": TYPES["text"]}
TYPES["legacy"] = FLAT | {
    "array<struct<x:int>>": ("array(struct(1))", "array()"),
    "array<int>": ("array(1)", "array()"),
}
TYPES["newer types"] = {
    "string collate de_CI": FLAT["string"],
    "array<string collate UTF8_LCASE>": ("array('a')", "array()"),
    "time(6)": ("'00:00'", "'23:59:59.999999'"),
    "array<time(3)>": ("array('1:2:3.456')", "array()"),
    "geometry(3857)": (f"st_geomfromwkb({POINT}, 3857)", "NULL"),
    "geography(4326)": (f"st_geogfromwkb({POINT})", "NULL"),
}
TYPES["latin1"] = {"string": ("X'e9'", "'é'"), "array<string>": ("array(string(X'61ff'))", "array('€')")}
TYPES["avro"] = FLAT | {name: pair for name, pair in NESTED.items() if name != "variant" and "a b" not in name}
TYPES["orc"] = FLAT | {name: pair for name, pair in NESTED.items() if name != "variant" and "void" not in name}
for binary in ("avro", "orc"):
    TYPES[binary] |= {name: pair for name, pair in TYPES["newer types"].items() if "time" in name}
TYPES["xml"] = {name: pair for name, pair in FLAT.items() if not name.startswith("interval")} | {
    # Spark cannot read the lowest integers back from XML.
    "int": ("1", "-2147483647"),
    "bigint": ("1", "-9223372036854775807"),
    "struct<_k:string,a:array<int>>": ("struct('<&\"', array(1, 2))", "struct(NULL, NULL)"),
}
FORMATS = {"compressed": "text"} | dict.fromkeys(["partitions", "legacy", "latin1", "newer types"], "parquet")
CODECS = {
    "compressed": "gzip deflate snappy bzip2 lz4",
    "avro": "uncompressed deflate snappy zstandard bzip2 xz",
    "orc": "none zlib snappy lz4 zstd lzo",
}
#: Emberline reads two more codecs of text than it writes.
OUR_CODECS = CODECS | {"compressed": "gzip deflate snappy none none"}


def table(spark: SparkSession, kind: str) -> DataFrame:
    def row(index: int) -> str:
        values = [
            f"CAST({[*pair, 'NULL'][index]} AS {name}) c{i}" for i, (name, pair) in enumerate(TYPES[kind].items())
        ]
        return f"SELECT {', '.join(values if len(values) == 1 else [f'{index} id', *values])}"

    return spark.sql(" UNION ALL ".join(map(row, range(3))))


def write(spark: SparkSession, name: str, kind: str, path: str) -> None:
    rows = table(spark, kind).coalesce(1)
    writer = rows.write.format(FORMATS.get(kind, kind)).mode("append").option("rowTag", "r")
    if kind == "partitions":
        writer.partitionBy(rows.columns[1:])
    if kind == "legacy" and name == "Spark":
        spark.conf.set("spark.sql.parquet.writeLegacyFormat", True)
    for codec in (CODECS if name == "Spark" else OUR_CODECS)[kind].split() if kind in CODECS else [None]:
        writer.save(path, compression=codec)


def as_text(column: str, type_name: str) -> str:
    if type_name.startswith("geo"):
        return f"hex(st_asbinary({column}))"
    return f"{'hex' if type_name == 'binary' else 'string'}({column})"


def read(spark: SparkSession, kind: str, path: str) -> dict[str, object]:
    reader = spark.read.format(FORMATS.get(kind, kind)).options(multiLine=kind in ("csv", "xml"), rowTag="r")
    infers = kind in ("parquet", "legacy", "latin1", "newer types", "avro", "orc")
    rows = (reader if infers else reader.schema(table(spark, kind).schema)).load(path)
    texts = rows.selectExpr(*[as_text(column, name) for column, name in rows.dtypes])
    if kind == "latin1":
        texts = rows.selectExpr("hex(c0)", "hex(c1[0])")
    return {"schema": rows.schema.jsonValue(), "rows": sorted(map(repr, map(tuple, texts.collect())))}


def main(spark_url: str, our_url: str, kind: str, folder: str) -> None:
    urls = {"Spark": spark_url, "Emberline": our_url}
    sessions = {name: SparkSession.builder.remote(url).create() for name, url in urls.items()}
    for name, session in sessions.items():
        session.conf.set("spark.sql.session.timeZone", "America/New_York")
        session.conf.set("spark.sql.timeType.enabled", True)
        write(session, name, kind, f"{folder}/{name}")
    results = {
        f"{writer} to {name}": read(session, kind, f"{folder}/{writer}")
        for writer in sessions
        for name, session in sessions.items()
    }
    print(json.dumps({"reference": results.pop("Spark to Spark"), **results}), flush=True)
    for session in sessions.values():
        session.stop()


if __name__ == "__main__":
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    main(*sys.argv[1:])
