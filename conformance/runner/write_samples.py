"""Has real Spark write the files in conformance/samples. Usage: write_samples.py sc://… [NAME…]"""

import os
import shutil
import sys
from pathlib import Path

from folders import removing_folders, sample, written
from pyspark.sql.connect.session import SparkSession

TYPES = """SELECT id, id = 1 b, tinyint(id - 1) t, float(id / 3) f, cast((id - 1) / 3 AS decimal(9, 2)) small,
  cast((id - 1) / 3 AS decimal(38, 10)) large, repeat('é', nullif(id, 1) * 9) s, date'2020-01-01' + int(id) d,
  timestamp_micros((id - 1) * 1234567) ts, get(array(NULL, array(), array(id, NULL)), int(id)) a,
  map(id, array(named_struct('x.y', nullif(id, 1)), NULL)) m FROM range(3)"""
VARIANTS = """SELECT id, parse_json(j) v, array(parse_json(j)) a FROM VALUES (0, 'null'), (1, NULL), (2, '7'),
  (3, '{"a":1,"b":"x","c":[1.5,{"z":null}]}'), (4, '{"a":300000,"b":null,"c":[]}') t(id, j)"""
OBJECTS = """SELECT id, parse_json(j) v, parse_json(j):b b FROM VALUES (1, NULL), (2, '{"b":"y","a":"other"}'),
  (3, '{"a":1,"b":"x","c":[1.5,null]}'), (4, '{"a":300000,"b":null,"c":[]}') t(id, j)"""
ANCIENT = """SELECT date(t) d, array(timestamp(t)) t FROM VALUES ('0001-01-02'), ('1000-03-01 01:02:03.456789'),
  ('1582-10-04 23:00'), ('1582-10-15'), ('1883-11-18 11:00'), ('1883-11-18 13:00'), ('2020-01-01') v(t)"""
#: Each of ORC's encodings of integers, at several widths, and strings with a dictionary and without.
ENCODINGS = """SELECT id, id DIV 7 repeats, id * id rising, -id * id * 99999999 falling, xxhash64(id % 9) wide,
  hash(id % 11) % 3000 narrow, if(id % 150 = 9, 1L << 40, hash(id % 13) % 50) patched, tinyint(id % 100 DIV 5) bytes,
  nullif(id % 3 = 0, id % 5 = 0) bits, concat('city ', nullif(id % 4, 0)) few, string(id) many FROM range(600)"""

LZ4 = {"parquet.compression.codec": "lz4"}
ALMATY = {"session.timeZone": "Asia/Almaty"}
LEGACY = {
    "parquet.datetimeRebaseModeInWrite": "LEGACY",
    "parquet.int96RebaseModeInWrite": "LEGACY",
    "session.timeZone": "America/Los_Angeles",
}
SAMPLES = {
    "lz4": (TYPES, LZ4),
    "variants": (VARIANTS, {"variant.writeShredding.enabled": "false"}),
    "shredded": (OBJECTS, {}),
    "julian": (ANCIENT, LEGACY),
    "julian-lz4": (ANCIENT, LEGACY | LZ4),
    "julian-manila": (ANCIENT, LEGACY | {"session.timeZone": "Asia/Manila"}),
    "julian-bc": ("SELECT timestamp(t) t FROM VALUES ('-0044-03-15'), ('0001-01-02') v(t)", LEGACY | ALMATY),
    "not-utf8": ("SELECT string(x'61ff62') s, array(string(x'c3')) a", {}),
    "encodings.orc": (ENCODINGS, {"orc.compression.codec": "lzo"}),
    "types.orc": (TYPES, {"orc.compression.codec": "none"}),
    "xz.avro": ("SELECT id, string(id % 3) s FROM range(100)", {"avro.compression.codec": "xz"}),
    "bzip2.avro": ("SELECT id, string(id % 3) s FROM range(100)", {"avro.compression.codec": "bzip2"}),
}

for name in sys.argv[2:] or SAMPLES:
    query, settings = SAMPLES[name]
    spark = SparkSession.builder.remote(sys.argv[1]).create()
    for key, value in settings.items():
        spark.conf.set(f"spark.sql.{key}", value)
    with removing_folders():
        writer = spark.sql(query).coalesce(1).write.format(Path(sample(name)).suffix[1:])
        shutil.copy(next(Path(written(writer)).glob("part-*")), sample(name))
os._exit(0)
