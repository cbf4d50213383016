"""Broadcasts and accumulators in the functions of DataFrames, which need no RDDs."""

from typing import Any

import pytest
from pyspark import AccumulatorParam
from pyspark.sql import functions as F


def test_a_udf_adds_to_an_accumulator_at_each_action(spark: Any, frame: Any) -> None:
    total = spark.sparkContext.accumulator(100)
    counted = frame.select(F.udf(lambda x: total.add(x))("x"))
    assert total.value == 100
    counted.collect()
    assert total.value == 130
    frame.foreach(lambda row: total.add(row.id))
    total += 1
    assert str(total) == "134"


def test_an_accumulator_of_another_type(spark: Any, frame: Any) -> None:
    class Sets(AccumulatorParam[set[int]]):
        def zero(self, value: set[int]) -> set[int]:
            return set()

        def addInPlace(self, value1: set[int], value2: set[int]) -> set[int]:
            value1 |= value2
            return value1

    seen = spark.sparkContext.accumulator({0}, Sets())
    frame.foreachPartition(lambda rows: seen.add({row.id for row in rows}))
    assert seen.value == {0, 1, 2}
    with pytest.raises(TypeError):
        spark.sparkContext.accumulator({0})
    with pytest.raises(Exception, match="VALUE_NOT_ACCESSIBLE"):
        frame.foreach(lambda _: seen.value)


def test_a_broadcast_is_a_copy_until_it_is_destroyed(spark: Any, frame: Any) -> None:
    names = {1: "one"}
    shared = spark.sparkContext.broadcast(names)
    names[2] = "too late"
    named = frame.select(F.udf(lambda key: shared.value.get(key))("id"))
    assert named.collect() == [("one",), (None,)]
    shared.destroy()
    with pytest.raises(Exception, match="destroyed"):
        frame.select(F.udf(lambda key: shared.value[key])("id")).collect()
