"""Iceberg catalogs in temporary folders, and the ids and times of snapshots, which differ in each run."""

import os
import uuid

from folders import folder
from pyspark.sql import DataFrame
from pyspark.sql.connect.session import SparkSession


def iceberg_catalog(spark: SparkSession, name: str, options: dict[str, str] | None = None) -> DataFrame:
    """Sets up an empty catalog: a hadoop one, or one on the server of `test/iceberg/rest-server` if that is named."""
    # Spark 4.1 gives its default with a unit, which the client of 4.2 cannot read.
    spark.conf.set("spark.sql.session.localRelationSizeLimit", str(3 << 30))
    uri = os.environ.get("EMBERLINE_ICEBERG_REST_URI")
    place = (
        {"type": "rest", "uri": uri, "token": f"token-{uuid.uuid4()}"}
        if uri
        else {"type": "hadoop", "warehouse": folder({})}
    )
    key = f"spark.sql.catalog.{name}"
    for option, value in {**place, **(options or {})}.items():
        spark.conf.set(f"{key}.{option}", value)
    return spark.sql(f"SET {key}=org.apache.iceberg.spark.Spark{'Session' if name == 'spark_catalog' else ''}Catalog")


def snapshot_id(spark: SparkSession, table: str, place: int) -> int:
    """By its place among the table's snapshots, of which 0 is the oldest."""
    return int(spark.sql(f"SELECT snapshot_id FROM {table}.snapshots ORDER BY committed_at").collect()[place][0])


def commit_time(spark: SparkSession, table: str, place: int) -> str:
    return str(spark.sql(f"SELECT string(committed_at) FROM {table}.snapshots ORDER BY 1").collect()[place][0])
