"""What libraries ask of the JVM behind a DataFrame or a session."""

from typing import Any

import pytest
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

NESTED = "id INT NOT NULL COMMENT 'key', `a b` ARRAY<STRUCT<x: DECIMAL(4,1)>>, m MAP<STRING, BIGINT>"


def test_a_schema_as_text(spark: Any) -> None:
    schema = spark.createDataFrame([], NESTED)._jdf.schema()
    assert schema.toDDL() == "id INT NOT NULL COMMENT 'key',`a b` ARRAY<STRUCT<x: DECIMAL(4,1)>>,m MAP<STRING, BIGINT>"
    assert schema.treeString(1) == (
        "root\n |-- id: integer (nullable = false)\n |-- a b: array (nullable = true)\n |-- m: map (nullable = true)\n"
    )
    assert " |    |    |-- x: decimal(4,1) (nullable = true)\n" in schema.treeString()
    assert schema.simpleString() == "struct<id:int,a b:array<struct<x:decimal(4,1)>>,m:map<string,bigint>>"
    assert list(schema.fieldNames()) == ["id", "a b", "m"]


def test_types_from_text(spark: Any) -> None:
    python_type = T._parse_datatype_string("a array<date>")
    assert python_type == T.StructType().add("a", T.ArrayType(T.DateType()))
    parsed = spark._jsparkSession.parseDataType(python_type.json())
    assert parsed.json() == (
        '{"type":"struct","fields":[{"name":"a","type":{"type":"array","elementType":"date","containsNull":true},'
        '"nullable":true,"metadata":{}}]}'
    )
    assert parsed.sql() == "STRUCT<a: ARRAY<DATE>>"
    assert parsed.equals(spark._jvm.org.apache.spark.sql.types.StructType.fromDDL("a array<date>"))


@pytest.mark.parametrize(
    ("first", "second", "wider"),
    [
        ("int", "bigint", "bigint"),
        ("int", "string", "string"),
        ("decimal(15,5)", "decimal(15,6)", "decimal(16,6)"),
        ("array<int>", "array<float>", "array<float>"),
        ("array<int>", "int", None),
        ("boolean", "string", None),
    ],
)
def test_the_wider_of_two_types(spark: Any, first: str, second: str, wider: str | None) -> None:
    coercion = getattr(getattr(spark._jvm.org.apache.spark.sql.catalyst.analysis, "TypeCoercion$"), "MODULE$")
    parser = spark._jsparkSession.sessionState().sqlParser()
    found = coercion.findWiderTypeForTwo(parser.parseDataType(first), parser.parseDataType(second))
    assert (found.get().simpleString() if found.nonEmpty() else None) == wider


def test_rows_as_text(frame: Any) -> None:
    assert frame._jdf.showString(2, 0, False) == "+---+---+\n|id |x  |\n+---+---+\n|1  |10 |\n|2  |20 |\n+---+---+\n"


def test_a_columns_name(spark: Any) -> None:
    columns: list[Any] = [F.col("a.b"), F.col("a").alias("b")]
    assert [column._jc.toString() for column in columns] == ["a.b", "a AS b"]


@pytest.mark.filterwarnings("ignore:DataFrame")
def test_a_frame_from_its_handle(spark: Any, frame: Any) -> None:
    assert DataFrame(frame._jdf, frame.sql_ctx).collect() == frame.collect()
    rows = frame._jdf.toJavaRDD()
    rows.cache()
    again = DataFrame(spark._jsparkSession.createDataFrame(rows, frame._jdf.schema()), spark)
    assert isinstance(again, DataFrame) and again.collect() == frame.collect()


def test_the_session_and_its_context(spark: Any, frame: Any) -> None:
    frame.createOrReplaceTempView("seen")
    catalog = spark._jsparkSession.catalog()
    assert (catalog.tableExists("seen"), catalog.tableExists("default", "unseen")) == (True, False)
    assert not spark.sparkContext._jsc.sc().isStopped()
    assert spark._jsc.sc().applicationId() == spark.sparkContext.applicationId


def test_loggers_keep_their_level(spark: Any) -> None:
    log4j = spark.sparkContext._jvm.org.apache.log4j
    log4j.LogManager.getLogger("shop.orders").setLevel(log4j.Level.ERROR)
    logger = log4j.Logger.getLogger("shop.orders")
    assert (logger.getName(), logger.getEffectiveLevel().toString()) == ("shop.orders", "ERROR")
    assert (logger.isInfoEnabled(), logger.isEnabledFor(log4j.Level.FATAL)) == (False, True)


def test_py4js_own_helpers(spark: Any) -> None:
    py4j = pytest.importorskip("py4j.java_gateway")
    py4j.java_import(spark._jvm, "org.apache.hadoop.fs.*")
    files = spark._jvm.FileSystem.get(spark._jsc.hadoopConfiguration())
    assert py4j.is_instance_of(spark.sparkContext._gateway, files, spark._jvm.ChecksumFileSystem)
    assert not py4j.is_instance_of(spark.sparkContext._gateway, files, "org.apache.hadoop.fs.Path")
    assert isinstance(spark._jvm.com.example.Absent, py4j.JavaPackage)


def test_plans_as_text(frame: Any) -> None:
    execution = frame.where("x > 10")._jdf.queryExecution()
    whole, analysed = execution.toString(), execution.analyzed().toString()
    assert analysed.startswith("Filter") and f"== Analyzed Logical Plan ==\nid: bigint, x: bigint\n{analysed}" in whole
    assert f"== Optimized Logical Plan ==\n{execution.optimizedPlan().toString()}" in whole
    assert whole.rstrip().endswith(f"== Physical Plan ==\n{execution.executedPlan().toString()}".rstrip())


def test_a_column_is_made_again_from_its_handle(frame: Any) -> None:
    column = F.col("x") + 1
    again = type(column)(column._jc)
    assert [value for (value,) in frame.select(again).collect()] == [11, 21]
