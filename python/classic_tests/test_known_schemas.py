"""Some calls are answered without the server. They must give what an analysis would."""

from collections.abc import Callable

import pytest
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

Step = Callable[[DataFrame], DataFrame]


@pytest.fixture
def mixed(spark: SparkSession) -> DataFrame:
    columns = ["id", "id twin", "id TWIN", "map(id, 1) pairs", "id `a.b`"]
    return spark.range(3).selectExpr(*columns).withColumn("noted", F.lit("a").alias("n", metadata={"k": "v"}))


@pytest.mark.parametrize(
    "step",
    [
        lambda df: df.limit(1),
        lambda df: df.repartition(2).coalesce(1),
        lambda df: df.orderBy("id", "noted"),
        lambda df: df.select(["pairs", "id", "id"]),
        lambda df: df.select("ID", "noted"),
        lambda df: df.drop("id", "pairs"),
        lambda df: df.drop("twin", "absent"),
        lambda df: df.select("id").drop("id"),
    ],
)
def test_the_schema_is_that_of_an_analysis(mixed: DataFrame, step: Step) -> None:
    assert step(mixed).schema == step(mixed).where("true").schema


@pytest.mark.parametrize(
    "step",
    [
        lambda df: df.limit(-1),
        lambda df: df.orderBy("pairs"),
        lambda df: df.orderBy("absent"),
        lambda df: df.select("twin"),
        lambda df: df.select("a.b"),
        lambda df: df.drop("id").select("id"),
    ],
)
def test_a_mistake_is_still_raised_at_once(mixed: DataFrame, step: Step) -> None:
    with pytest.raises(AnalysisException):
        step(mixed)


def test_its_columns_are_still_those_of_its_input(frame: DataFrame) -> None:
    assert frame.select(frame.limit(5)["x"], frame.select("id").id).collect() == [(10, 1), (20, 2)]
