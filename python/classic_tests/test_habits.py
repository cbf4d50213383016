"""What suites rely on that a Spark Connect session does differently."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyspark
import pytest
from pyspark.errors.exceptions.captured import AnalysisException
from pyspark.sql import DataFrame, SparkSession, SQLContext
from pyspark.sql import functions as F
from pyspark.testing import assertDataFrameEqual

ARROW = "spark.sql.execution.arrow.pyspark.enabled"


def rows(frame: DataFrame) -> list[tuple[Any, ...]]:
    return sorted(map(tuple, frame.collect()))


MISTAKES: dict[str, Callable[[DataFrame], object]] = {
    "select": lambda frame: frame.select("absent"),
    "item": lambda frame: frame["absent"],
    "filter": lambda frame: frame.where("absent > 1"),
    "sort": lambda frame: frame.orderBy("absent"),
    "group": lambda frame: frame.groupBy("absent").count(),
    "sum": lambda frame: frame.groupBy("id").sum("absent"),
    "pivot": lambda frame: frame.groupBy("id").pivot("absent"),
    "duplicates": lambda frame: frame.dropDuplicates(["absent"]),
    "table": lambda frame: frame.sparkSession.table("absent"),
    "file": lambda frame: frame.sparkSession.read.json("absent.json"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_fails_before_any_action(frame: DataFrame, mistake: str) -> None:
    with pytest.raises(AnalysisException, match="absent"):
        MISTAKES[mistake](frame)


def test_an_absent_column_is_no_attribute(frame: DataFrame) -> None:
    assert hasattr(frame, "x") and not hasattr(frame, "absent")


def test_a_frame_keeps_the_view_that_it_was_made_from(spark: SparkSession, frame: DataFrame) -> None:
    frame.createOrReplaceTempView("step")
    first, second = spark.table("step"), spark.sql("SELECT id, x + 1 AS x FROM step")
    second.createOrReplaceTempView("step")
    assert rows(second) == rows(spark.table("step")) == [(1, 11), (2, 21)]
    spark.catalog.dropTempView("step")
    assert rows(first.select("step.x")) == [(10,), (20,)]


def test_frames_share_the_columns_that_they_pass_on(spark: SparkSession, frame: DataFrame) -> None:
    relative, stranger = frame.where("id > 1").withColumn("y", F.lit(0)), spark.range(1)
    assert rows(frame.select(relative.x)) == [(10,), (20,)]
    assert rows(frame.union(frame).where(frame.x > 10).drop(stranger.id)) == [(2, 20), (2, 20)]
    with pytest.raises(AnalysisException):
        frame.select(stranger.id)
    with pytest.raises(AnalysisException):
        frame.select(frame.withColumn("x", frame.x + 1).x)


def test_a_merged_key_does_not_make_a_second_join_ambiguous(spark: SparkSession, frame: DataFrame) -> None:
    keys = spark.range(2).join(frame, "id").select(F.col("id").alias("key"))
    assert rows(keys.join(frame.alias("again"), keys.key == frame.id)) == [(1, 1, 10)]


def test_the_schema_is_one_object(frame: DataFrame) -> None:
    frame.schema["x"].metadata = {"comment": "kept"}
    frame.columns.clear()
    assert (frame.schema["x"].metadata, frame.columns) == ({"comment": "kept"}, ["id", "x"])


def test_rows_are_checked_and_converted(spark: SparkSession) -> None:
    with pytest.raises(TypeError):
        spark.createDataFrame([(1,)], "x double")
    frame = spark.createDataFrame([((1, 2), Decimal("0.25"))], "a array<int>, d decimal(2,1)")
    assert rows(frame) == [([1, 2], Decimal("0.3"))]


def test_a_decimal_literal_has_only_its_own_digits(frame: DataFrame) -> None:
    literals = frame.select(*(F.lit(Decimal(text)) for text in ("1.50", "-0.001", "0")))
    assert [name for _, name in literals.dtypes] == ["decimal(3,2)", "decimal(3,3)", "decimal(1,0)"]


def test_pandas_data_goes_by_rows_without_arrow(spark: SparkSession) -> None:
    spark.conf.set(ARROW, False)
    assert spark.createDataFrame(pd.DataFrame({"x": [1.0, None]})).where(F.isnan("x")).count() == 1
    table: Any = spark.sql("SELECT array(1) AS a").toPandas()
    assert isinstance(table.a[0], list)


def test_json_lines_are_strings(frame: DataFrame) -> None:
    lines: Any = frame.toJSON()
    assert lines.collect() == [lines.first(), '{"id":2,"x":20}']


def test_settings_read_back(spark: SparkSession) -> None:
    keys = ("spark.master", "spark.driver.memory", "spark.sql.session.timeZone")
    assert list(map(spark.conf.get, keys)) == ["local[1]", "1g", "Asia/Tokyo"]
    spark.conf.set("team.level", "1")
    assert spark.conf.get("team.level") == "1"
    spark.sql("SET team.level=2")
    assert spark.conf.get("team.level") == "2"


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_old_entry_point_works(spark: SparkSession) -> None:
    assert SQLContext(spark.sparkContext).sql("SELECT 1").count() == 1


def test_a_star_means_its_own_frame(spark: SparkSession, frame: DataFrame) -> None:
    other = spark.range(2).toDF("key")
    assert rows(other.join(frame, other.key == frame.id).select(frame["*"]).localCheckpoint()) == [(1, 10)]


def test_sql_takes_frames_columns_and_text(spark: SparkSession, frame: DataFrame) -> None:
    found = spark.sql("SELECT {x}, {text} FROM {t} WHERE id = {n}", t=frame, x=frame.x, text="it's \\", n=2)
    assert (rows(found), type(found.count())) == ([(20, "it's \\")], int)


def test_empty_arguments_change_nothing(frame: DataFrame) -> None:
    same = frame.withColumns({}).fillna({}).fillna(0, subset=[])
    assert (same.schema, rows(same)) == (frame.schema, rows(frame))


def test_filled_integers_stay_nullable(frame: DataFrame) -> None:
    assert frame.na.fill(0).schema == frame.schema


def test_other_forms_of_arguments(frame: Any) -> None:
    assert frame.agg({"x": "mean"}).columns == ["avg(x)"]
    assert frame.groupBy("id").pivot("x", (10,)).count().columns == ["id", "10"]
    assert rows(frame.repartition(2, ["id"]).where(frame.x > np.int64(10))) == [(2, 20)]


@pytest.mark.skipif(pyspark.__version__ < "4", reason="This helper of PySpark 3.5 needs NumPy 1.")
def test_pysparks_own_assertion(spark: SparkSession) -> None:
    assertDataFrameEqual(spark.range(2), spark.createDataFrame([(1,), (0,)], ["id"]))
    with pytest.raises(AssertionError, match="DIFFERENT_ROWS"):
        assertDataFrameEqual(spark.range(2), spark.range(3))
