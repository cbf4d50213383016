"""From RDDs to DataFrames and back."""

import datetime
from decimal import Decimal
from typing import Any

import pyspark
import pytest
from pyspark.sql import Row

pytestmark = pytest.mark.skipif(not hasattr(pyspark, "RDD"), reason="pyspark-client has no RDDs.")

SCHEMA = "id int not null, t timestamp, n decimal(3,1), m map<string,array<double>>, s struct<b:string,b:date>"
VALUES = [
    (1, datetime.datetime(2020, 1, 2, 3), Decimal("1.5"), {"k": [0.5]}, ("é", datetime.date(2020, 1, 2))),
    (2, None, None, None, None),
]


@pytest.fixture(params=["plain", "mapped"])
def rdd_of(spark: Any, request: Any) -> Any:
    """Rows that take no function to compute reach the server by another way."""
    parallelize = spark.sparkContext.parallelize
    return lambda items: parallelize(items, 2) if request.param == "plain" else parallelize(items, 2).map(lambda x: x)


def test_a_declared_schema(spark: Any, rdd_of: Any) -> None:
    frame, expected = spark.createDataFrame(rdd_of(VALUES), SCHEMA), spark.createDataFrame(VALUES, SCHEMA)
    assert frame.schema == expected.schema
    assert frame.select("id", "t", "n", "m", frame.s.cast("string")).collect() == [
        (*VALUES[0][:4], "{é, 2020-01-02}"),
        VALUES[1],
    ]
    assert rdd_of([1, 2]).toDF("int").collect() == [Row(value=1), Row(value=2)]
    assert rdd_of([]).toDF("a int").count() == spark.sparkContext.emptyRDD().toDF("a int").count() == 0


def test_a_schema_is_inferred_from_the_first_rows(rdd_of: Any) -> None:
    frame = rdd_of([(1, None), (2, "b"), ("three", "c")]).toDF(["id"])
    assert frame.dtypes == [("id", "bigint"), ("_2", "string")]
    assert frame.collect() == [(1, None), (2, "b"), (None, "c")]
    assert rdd_of([{"b": 1, "a": [1.0]}]).toDF().collect() == [Row(a=[1.0], b=1)]
    with pytest.raises(ValueError):
        rdd_of([]).toDF()


def test_a_wrong_row_fails_the_action(rdd_of: Any) -> None:
    frame = rdd_of([("one",)]).toDF("id int")
    with pytest.raises(Exception, match="can not accept"):
        frame.collect()


def test_readers(spark: Any, rdd_of: Any) -> None:
    frame = spark.read.json(rdd_of(['{"a": 1}', {"b": "x"}, "[{}, {}]", "broken"]), primitivesAsString=True)
    assert frame.dtypes == [("_corrupt_record", "string"), ("a", "string"), ("b", "string")]
    assert frame.collect() == [(None, "1", None), (None, None, "x"), *[(None, None, None)] * 2, ("broken", None, None)]
    assert spark.read.schema("a double").json(rdd_of(['{"a": 1}'])).collect() == [(1.0,)]
    table = spark.read.option("sep", ";").csv(rdd_of(["a;b", "1;x"]), header=True, inferSchema=True)
    assert (table.dtypes, table.collect()) == ([("a", "int"), ("b", "string")], [(1, "x")])


def test_a_frame_as_an_rdd(frame: Any) -> None:
    assert frame.rdd is frame.rdd
    assert frame.rdd.map(lambda row: Row(y=row.x + row["id"])).toDF().where("y > 11").rdd.collect() == [Row(y=22)]
    assert (frame.rdd.first().x, frame.where("id > 2").rdd.isEmpty()) == (10, True)
    assert frame.toJSON().map(len).collect() == [15, 15]
    assert frame.sparkSession.read.json(frame.toJSON()).collect() == frame.collect()


def test_the_partitions_of_a_frame(spark: Any, frame: Any) -> None:
    assert (frame.rdd.getNumPartitions(), frame.repartition(5).rdd.getNumPartitions()) == (1, 5)
    assert spark.range(0, 6, 1, 4).rdd.map(lambda row: row.id).glom().collect() == [[0], [1, 2], [3], [4, 5]]
    assert spark.range(6).repartition(3, "id").rdd.keys().glom().collect() == [[3], [0], [1, 2, 4, 5]]


def test_a_frame_keeps_the_partitions_of_its_rdd(rdd_of: Any) -> None:
    frame = rdd_of([(5, 6), (3, 4), (1, 2)]).toDF(["a", "a"])
    assert frame.rdd.map(tuple).glom().collect() == [[(5, 6)], [(3, 4), (1, 2)]]
    assert frame.selectExpr("monotonically_increasing_id()").collect() == [(0,), (2**33,), (2**33 + 1,)]
