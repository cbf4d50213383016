"""Answers that depend on a session being classic, or on the version of PySpark."""

from datetime import datetime
from typing import Any

import pyspark
import pytest
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, HiveContext, Observation, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import LongType
from pyspark.sql.udf import UserDefinedFunction

ZONE = "spark.sql.session.timeZone"
IS_3 = pyspark.__version__ < "4"


def test_a_column_is_a_key(spark: SparkSession) -> None:
    frame = spark.createDataFrame([({"a": 1}, "a", [5, 6], 1)], "m map<string,int>, k string, a array<int>, i int")
    assert frame.select(frame.m[frame.k], frame.a[frame.i]).collect()[0].asDict() == {"m[k]": 1, "a[i]": 6}


def test_a_long_chain(frame: DataFrame) -> None:
    steps = [frame]
    for _ in range(150):
        steps.append(steps[-1].withColumn("x", F.col("x") + 1))
    assert [[row.x for row in steps[i].collect()] for i in (150, 70)] == [[160, 170], [80, 90]]


def test_metadata_passes_through_with_column(frame: DataFrame) -> None:
    noted = frame.withColumn("key", F.col("id").alias("other", metadata={"comment": "kept"}))
    copies = noted.withColumns({"copy": F.col("key"), "cast": F.col("key").cast("int")})
    assert [field.metadata for field in copies.schema] == [{}, {}, {"comment": "kept"}, {"comment": "kept"}, {}]


def test_queries_over_a_view_share_its_columns(spark: SparkSession, frame: DataFrame) -> None:
    frame.createOrReplaceTempView("shared")
    first, second = spark.sql("SELECT id, x FROM shared"), spark.sql("SELECT * FROM shared WHERE x > 10")
    assert second.where(first.id > 1).select(frame.x).collect() == [(20,)]
    assert (frame.select(second.x).count(), second.drop(first.x).columns) == (2, ["id"])
    with pytest.raises(AnalysisException):
        spark.sql("SELECT x + 1 AS x FROM shared").select(first.x)


def test_unverified_rows(spark: SparkSession) -> None:
    schema = "a double, b int, c string, d byte, e int not null, f struct<g: boolean not null>"
    frame = spark.createDataFrame([(1, "1", 1, 300, None, (None,))], schema, verifySchema=False)
    assert frame.collect() == [(None, None, "1", 44, 0, (False,))]


def test_names_follow_the_version(spark: SparkSession, frame: DataFrame) -> None:
    names = spark.sql("SELECT current_database()").columns + frame.select(-frame.x).columns
    assert names == (["current_database()", "(- x)"] if IS_3 else ["current_schema()", "negative(x)"])
    assert spark.version == spark.sparkContext.version == pyspark.__version__


def test_a_columns_text(spark: SparkSession) -> None:
    column = F.when(~(F.col("a")["b"] == "c"), F.sum("d") + 1).cast("int").alias("e")
    parts = ("(NOT (a[b] = c))", "(sum(d) + 1)") if IS_3 else ("!(=(a['b'], 'c'))", "+(sum(d), 1)")
    assert repr(column) == "Column<'CAST(CASE WHEN {} THEN {} END AS INT) AS e'>".format(*parts)


def test_a_failed_job_is_py4js_error(spark: SparkSession, tmp_path: Any) -> None:
    protocol = pytest.importorskip("py4j.protocol")
    (tmp_path / "bad.json").write_text("{")
    with pytest.raises(protocol.Py4JJavaError, match="FAILFAST|FAILED_READ_FILE"):  # noqa: RUF043
        spark.read.json(str(tmp_path), "a int", mode="FAILFAST").collect()
    with pytest.raises(AnalysisException) as caught:
        spark.table("absent")
    assert not isinstance(caught.value, protocol.Py4JJavaError)


def test_the_class_of_functions_can_be_called(frame: DataFrame) -> None:
    plus_one = UserDefinedFunction(lambda n: n + 1, "long")
    assert plus_one.returnType == F.udf(lambda n: n, "long").returnType == LongType()
    assert frame.select(plus_one("x")).collect() == [(11,), (21,)]


def test_an_observation(frame: DataFrame) -> None:
    observation = Observation()
    frame.observe(observation, F.sum("x").alias("total"), F.max("id")).collect()
    assert observation.get == {"total": 30, "max(id)": 2}


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_tables_through_the_old_entry_points(spark: SparkSession, frame: DataFrame) -> None:
    context = HiveContext(spark.sparkContext)
    context.registerDataFrameAsTable(frame, "old")
    assert "old" in context.tableNames()
    context.dropTempTable("old")
    assert "old" not in context.tableNames()


def test_settings_that_every_session_has(spark: SparkSession) -> None:
    values = [spark.conf.get(key) for key in ("spark.app.id", "spark.app.name", "spark.submit.deployMode")]
    assert values == [spark.sparkContext.applicationId, "pyspark-shell", "client"]


@pytest.mark.parametrize("zone", ["GMT-7", "UTC+05:30", "PST", "Z"])
def test_timestamps_come_back_in_any_zone(spark: SparkSession, zone: str) -> None:
    before = spark.conf.get(ZONE)
    spark.conf.set(ZONE, zone)
    try:
        assert spark.sql("SELECT timestamp_seconds(60)").collect() == [(datetime.fromtimestamp(60),)]
    finally:
        spark.conf.set(ZONE, str(before))


def test_no_columns_tell_no_rows_apart(frame: DataFrame) -> None:
    assert frame.dropDuplicates([]).count() == 1
