"""What a function is told when its declaration or its result is wrong."""

import sys
from typing import Any

import pyarrow as pa
import pytest
from pyspark import cloudpickle
from pyspark.errors import AnalysisException, PySparkException, PythonException
from pyspark.sql import Observation, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType
from pyspark.sql.udtf import AnalyzeResult, PartitioningColumn

cloudpickle.register_pickle_by_value(sys.modules[__name__])

ONE_COLUMN = StructType().add("n", "long")


def table_function(columns: Any = None, arrow: bool = False, **members: Any) -> Any:
    return F.udtf(type("Function", (), {"eval": lambda self: [], **members}), returnType=columns, useArrow=arrow)


def test_a_pandas_column_that_does_not_fit_is_named_with_the_cause(spark: SparkSession) -> None:
    def unnamed(frames: Any) -> Any:
        return (frame.set_axis([0], axis=1) for frame in frames)

    frame = spark.range(300, 301).mapInPandas(unnamed, "small byte")
    with pytest.raises(PythonException, match=r"(?s)300 not in range.*PySparkValueError.*'small'"):
        frame.collect()


def test_every_arrow_column_of_the_wrong_type_is_named(spark: SparkSession) -> None:
    groups = spark.range(1).select("id", F.col("id").alias("other")).groupBy("id")
    with pytest.raises(PythonException, match=r"RESULT_COLUMN_TYPES_MISMATCH.*'id'.*'other'"):
        groups.applyInArrow(lambda rows: rows, "id int, other int").collect()


def test_an_arrow_table_function_that_lacks_a_column(spark: SparkSession) -> None:
    class Function:
        def eval(self) -> list[pa.Table]:
            return [pa.table({"other": [1]})]

    function: Any = F.arrow_udtf(Function, returnType=ONE_COLUMN)
    with pytest.raises(PythonException, match=r"PySparkTypeError.*'n'"):
        function().collect()


@pytest.mark.parametrize(
    ("columns", "arrow", "row", "condition"),
    [
        ("n long not null", False, (None,), "UDTF_EXEC_ERROR"),
        ("m map<string, long>", False, ({None: 1},), "UDTF_EXEC_ERROR"),
        ("m map<struct<a: long not null>, long>", False, ({(None,): 1},), "UDTF_EXEC_ERROR"),
        ("a long, b long", False, 1, "UDTF_INVALID_OUTPUT_ROW_TYPE"),
        ("a long, b long", True, 1, "UDTF_ARROW_DATA_CONVERSION_ERROR"),
    ],
)
def test_a_row_that_does_not_fit(spark: SparkSession, columns: str, arrow: bool, row: object, condition: str) -> None:
    with pytest.raises(PythonException, match=condition):
        table_function(columns, arrow, eval=lambda self: [row])().collect()


def test_a_constructor_takes_only_the_analysis(spark: SparkSession) -> None:
    with pytest.raises(PythonException, match="UDTF_CONSTRUCTOR_INVALID_NO_ANALYZE_METHOD"):
        table_function(ONE_COLUMN, __init__=lambda self, extra: None)().collect()
    analyze = staticmethod(lambda: AnalyzeResult(ONE_COLUMN))
    with pytest.raises(PythonException, match="UDTF_CONSTRUCTOR_INVALID_IMPLEMENTS_ANALYZE_METHOD"):
        table_function(analyze=analyze, __init__=lambda self, analysis, extra: None)().collect()


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (ONE_COLUMN, "but gave StructType"),
        (AnalyzeResult(ONE_COLUMN, orderBy=[PartitioningColumn("n")]), "orderBy must be a list of OrderingColumn"),  # type: ignore[list-item]
        (AnalyzeResult(ONE_COLUMN, withSinglePartition=True), "sets withSinglePartition"),
    ],
)
def test_the_fault_in_an_analysis_is_named(spark: SparkSession, result: object, fault: str) -> None:
    with pytest.raises(AnalysisException, match=fault):
        table_function(analyze=staticmethod(lambda: result))().collect()


def test_arguments_that_analyze_does_not_take(spark: SparkSession) -> None:
    with pytest.raises(AnalysisException, match="do not fit its analyze method"):
        table_function(analyze=staticmethod(lambda: None))(F.lit(1)).collect()


def test_the_kind_of_join_is_named_as_in_sql(spark: SparkSession) -> None:
    equal = F.udf(lambda a, b: a == b, "boolean")("a", "b")
    with pytest.raises(AnalysisException) as raised:
        spark.range(1).toDF("a").join(spark.range(1).toDF("b"), equal, "semi").collect()
    assert raised.value.getMessageParameters() == {"joinType": "LEFT SEMI"}


def test_a_failing_metric_is_raised_by_its_observation(spark: SparkSession) -> None:
    observation = Observation()
    assert spark.range(2).observe(observation, F.sum("id") / 0).count() == 2
    with pytest.raises(PySparkException, match="DIVIDE_BY_ZERO"):
        _ = observation.get
