"""delta-spark in a classic session. This suite needs `--emberline`, and passes on classic Spark too."""

import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from delta import DeltaTable, configure_spark_with_delta_pip
from delta.exceptions import MetadataChangedException
from delta.tables import IdentityGenerator
from pyspark.errors import AnalysisException, ParseException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import IntegerType, StructType

PEOPLE = [(1, "ann", "oslo"), (2, "bob", "rome"), (3, "cy", "oslo")]
SCHEMA = "id INT, name STRING, city STRING"


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    builder = (
        SparkSession.builder.master("local[2]")
        .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
        .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
        .config("spark.databricks.delta.snapshotPartitions", 1)
        .config("spark.databricks.delta.retentionDurationCheck.enabled", False)
    )
    session = configure_spark_with_delta_pip(builder).getOrCreate()
    yield session
    session.stop()


@pytest.fixture
def path(tmp_path: Path) -> str:
    return str(tmp_path / "people")


@pytest.fixture
def people(spark: SparkSession, path: str) -> DeltaTable:
    spark.createDataFrame(PEOPLE, SCHEMA).coalesce(1).write.format("delta").save(path)
    return DeltaTable.forPath(spark, path)


def rows(frame: DataFrame) -> list[tuple[Any, ...]]:
    return sorted(map(tuple, frame.collect()))


def operations(table: DeltaTable) -> list[str]:
    return [commit.operation for commit in table.history().collect()]


def test_a_missing_table_fails_where_it_is_looked_up(spark: SparkSession, path: str) -> None:
    assert DeltaTable.isDeltaTable(spark, path) is False
    with pytest.raises(AnalysisException, match="DELTA_MISSING_DELTA_TABLE"):
        DeltaTable.forPath(spark, path)
    with pytest.raises(AnalysisException, match="DELTA_MISSING_DELTA_TABLE"):
        DeltaTable.forName(spark, "absent")


def test_update_and_delete(people: DeltaTable) -> None:
    assert isinstance(people, DeltaTable)
    people.update(people.toDF().id == 1, {"name": F.upper("name"), "city": "'bonn'"})
    people.update(set={"id": "id * 10"})
    people.alias("p").delete("p.city = 'oslo'")
    assert rows(people.toDF()) == [(10, "ANN", "bonn"), (20, "bob", "rome")]
    assert operations(people) == ["DELETE", "UPDATE", "UPDATE", "WRITE"]


def test_a_merge_runs_once_and_its_builders_share_nothing(spark: SparkSession, people: DeltaTable) -> None:
    moves = spark.createDataFrame([(1, "x", None), (2, "bob", "bonn"), (4, "dee", "lima")], SCHEMA)
    start = people.merge(moves, people.toDF().id == moves.id)
    start.whenMatchedDelete()
    merge = start.whenMatchedDelete(moves.city.isNull()).whenMatchedUpdateAll()
    merge = merge.whenNotMatchedInsert(values={"id": moves.id, "name": F.lit("new")})
    merge.whenNotMatchedBySourceUpdate(set={"city": F.lit("gone")}).execute()
    assert rows(people.toDF()) == [(2, "bob", "bonn"), (3, "cy", "gone"), (4, "new", None)]
    assert operations(people) == ["MERGE", "WRITE"]


def test_history_is_that_of_the_moment(people: DeltaTable) -> None:
    before = people.history(1)
    people.delete()
    assert [commit.version for commit in before.collect()] == [0]


def test_restore_optimize_and_vacuum(spark: SparkSession, people: DeltaTable, path: str) -> None:
    people.delete()
    restored = people.restoreToVersion(0)
    assert (restored.count(), rows(restored.select("num_restored_files"))) == (1, [(1,)])
    spark.createDataFrame([(4, "dee", "lima")], SCHEMA).coalesce(1).write.format("delta").mode("append").save(path)
    assert rows(people.optimize().executeZOrderBy("id", "city").select("metrics.numFilesRemoved")) == [(2,)]
    assert people.vacuum(0).columns == []
    assert (len(list(Path(path).glob("*.parquet"))), people.toDF().count()) == (1, 4)
    assert operations(people) == ["VACUUM END", "VACUUM START", "OPTIMIZE", "WRITE", "RESTORE", "DELETE", "WRITE"]


def test_the_builder(spark: SparkSession, path: str) -> None:
    builder = DeltaTable.createIfNotExists(spark).location(path).comment("about").property("team", "a")
    builder.addColumns(StructType().add("n", IntegerType(), False, {"comment": "count", "unit": "kg"}))
    builder.addColumn("twice", "INT", generatedAlwaysAs="n * 2").partitionedBy("twice")
    builder.addColumn("key", "BIGINT", generatedAlwaysAs=IdentityGenerator(start=-5))
    with pytest.raises(ParseException):
        builder.addColumn("bad", "no such type")
    table = builder.execute()
    spark.sql("SELECT 4 AS n").write.format("delta").mode("append").save(path)
    assert rows(table.toDF()) == [(4, 8, -5)]
    assert table.toDF().schema["n"].metadata == {"comment": "count", "unit": "kg"}
    (detail,) = table.detail().collect()
    assert (detail.description, detail.partitionColumns, detail.properties) == ("about", ["twice"], {"team": "a"})


def test_convert_and_upgrade(spark: SparkSession, path: str) -> None:
    spark.createDataFrame(PEOPLE, SCHEMA).write.partitionBy("city").parquet(path)
    table = DeltaTable.convertToDelta(spark, f"parquet.`{path}`", StructType().add("city", "string"))
    table.upgradeTableProtocol(1, 3)
    table.generate("symlink_format_manifest")
    assert rows(table.toDF()) == PEOPLE
    assert rows(table.detail().select("minWriterVersion")) == [(3,)]
    assert Path(path, "_symlink_format_manifest/city=rome/manifest").exists()


def test_a_conflict_raises_deltas_class(spark: SparkSession, people: DeltaTable, path: str, tmp_path: Path) -> None:
    started, altered = tmp_path / "started", tmp_path / "altered"

    def wait_for(file: Path) -> None:
        for _ in range(3000):
            if file.exists():
                return
            time.sleep(0.02)

    def slowly(n: int) -> int:
        started.touch()
        wait_for(altered)
        return n

    def alter() -> None:
        """Another writer's commit, which repeats the table's definition."""
        wait_for(started)
        log = Path(path, "_delta_log")
        lines = (log / f"{0:020}.json").read_text().splitlines()
        (log / f"{1:020}.json").write_text(next(line for line in lines if line.startswith('{"metaData"')))
        altered.touch()

    rival = threading.Thread(target=alter)
    rival.start()
    with pytest.raises(MetadataChangedException, match="DELTA_METADATA_CHANGED"):
        spark.range(1).select(F.udf(slowly, "int")("id").alias("id")).write.format("delta").mode("append").save(path)
    rival.join()
    assert rows(people.toDF()) == PEOPLE
