from collections.abc import Iterator

import pytest
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType


@pytest.fixture
def allowing_ambiguity(spark: SparkSession) -> Iterator[None]:
    spark.conf.set("spark.sql.analyzer.failAmbiguousSelfJoin", "false")
    yield
    spark.conf.unset("spark.sql.analyzer.failAmbiguousSelfJoin")


@pytest.mark.usefixtures("allowing_ambiguity")
def test_an_ambiguous_column_means_the_left_side(frame: DataFrame) -> None:
    last = frame.filter("id = 2")
    assert sorted(map(tuple, frame.crossJoin(last).select(frame.x, last.x).collect())) == [(10, 10), (20, 20)]
    assert frame.join(last, frame.id < last.id).count() == 0
    assert [row.x for row in frame.join(last, frame.id == last.id).select(frame.x).collect()] == [20]


def test_grouping_by_an_unknown_name(frame: DataFrame) -> None:
    with pytest.raises(AnalysisException, match=r"UNRESOLVED_COLUMN.*`nope`"):
        frame.groupBy("nope").count().collect()


def test_unverified_rows_of_the_wrong_length_fail_only_when_read(spark: SparkSession) -> None:
    schema = StructType().add("price", "float", False).add("name", "string", False)
    uneven = spark.createDataFrame([(1.0, "a", "extra")], schema, verifySchema=False)
    assert uneven.schema == schema
    with pytest.raises(Exception, match=r"3 values"):
        uneven.collect()


def test_a_builder_sets_its_options_again_after_any_change(spark: SparkSession) -> None:
    key = "spark.test.colour"

    def colour_after(value: str) -> str | None:
        return SparkSession.builder.config(key, value).getOrCreate().conf.get(key)

    assert [colour_after(value) for value in ("red", "red", "blue", "red")] == ["red", "red", "blue", "red"]
    spark.conf.set(key, "green")
    assert colour_after("red") == "red"
    spark.sql(f"SET {key}=green")
    assert colour_after("red") == "red"
    spark.conf.unset(key)
    assert colour_after("red") == "red"
    spark.conf.unset(key)
