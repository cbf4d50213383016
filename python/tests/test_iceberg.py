"""A job that was written for Iceberg on Glue runs unedited, on a folder."""

import subprocess
import sys
from pathlib import Path

import pytest

JOB = """
from pyspark.sql import SparkSession, functions as F

def test_job():
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.jars.packages", "org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.6.1")
        .config("spark.sql.extensions", "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions")
        .config("spark.sql.catalog.glue", "org.apache.iceberg.spark.SparkCatalog")
        .config("spark.sql.catalog.glue.catalog-impl", "org.apache.iceberg.aws.glue.GlueCatalog")
        .config("spark.sql.catalog.glue.io-impl", "org.apache.iceberg.aws.s3.S3FileIO")
        .config("spark.sql.catalog.glue.warehouse", "s3://lake/tables")
        .config("spark.sql.defaultCatalog", "glue")
        .getOrCreate()
    )
    hits = spark.sql("SELECT id, DATE '2024-01-01' + int(id) AS day FROM range(3)")
    hits.writeTo("web.hits").partitionedBy(F.days("day"), F.bucket(2, "id")).createOrReplace()
    hits.where("id = 2").writeTo("glue.web.hits").overwritePartitions()
    hits.where("id = 0").write.format("iceberg").mode("append").save("web.hits")
    assert spark.catalog.tableExists("glue.web.hits")
    assert sorted(row.id for row in spark.read.format("iceberg").load("glue.web.hits").collect()) == [0, 0, 1, 2]
    assert spark.table("web.hits.snapshots").count() == 3
"""


def test_a_glue_job_runs_on_a_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("SPARK_CONNECT_MODE_ENABLED", raising=False)
    (tmp_path / "catalogs").mkdir()
    (tmp_path / "test_job.py").write_text(JOB)
    command = [sys.executable, "-m", "pytest", "--emberline", "--emberline-mount", "catalog://=catalogs"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=90)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert (tmp_path / "catalogs/glue/web/hits/metadata/v3.metadata.json").exists()
