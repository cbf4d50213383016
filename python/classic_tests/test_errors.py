import json
import re
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyspark
import pytest
from pyspark.errors import AnalysisException, PySparkException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

JAR = next(Path(pyspark.__file__).parent.glob("jars/spark-common-utils_*.jar"), None)
IS_SPARK_3 = pyspark.__version__.startswith("3.")
has_contexts = pytest.mark.skipif(IS_SPARK_3, reason="query contexts came with Spark 4")


def failure(action: Callable[[], object]) -> Any:
    with pytest.raises(PySparkException) as raised:
        action()
    return raised.value


def test_words_are_those_of_the_installed_jar_or_else_ours(spark: SparkSession) -> None:
    with pytest.raises(AnalysisException) as raised:
        spark.read.parquet("/no/such/folder")
    message = str(raised.value)
    if not JAR:
        assert re.match(r"\[PATH_NOT_FOUND\] .*/no/such/folder", message)
        return
    with zipfile.ZipFile(JAR) as jar:
        templates = json.loads(jar.read("error/error-classes.json" if IS_SPARK_3 else "error/error-conditions.json"))
    path = Path("/no/such/folder").absolute().as_uri().replace("///", "/")
    text = "\n".join(templates["PATH_NOT_FOUND"]["message"]).replace("<path>", path)
    assert message == f"[PATH_NOT_FOUND] {text}" + ("" if IS_SPARK_3 else " SQLSTATE: 42K03")


@has_contexts
@pytest.mark.parametrize("engine", ["auto", "duckdb"])
def test_a_failing_column_names_its_line(spark: SparkSession, engine: str) -> None:
    spark.conf.set("spark.emberline.engine", engine)
    try:
        half = F.col("id") / 2
        ratio, line = half / F.col("id"), sys._getframe().f_lineno
        [context] = failure(spark.range(2).select(ratio).collect).getQueryContext()
    finally:
        spark.conf.unset("spark.emberline.engine")
    assert (context.fragment(), context.callSite()) == ("__truediv__", f"{__file__}:{line}")


@has_contexts
def test_sql_gives_the_fragment_at_fault(spark: SparkSession) -> None:
    def fragments(text: str) -> list[str]:
        return [context.fragment() for context in failure(lambda: spark.sql(text).collect()).getQueryContext()]

    assert fragments("SELECT id, nope FROM range(1)") == ["nope"]
    assert fragments("SELECT string(id), CAST('a' || id AS INT) FROM range(1)") == ["CAST('a' || id AS INT)"]
    assert fragments("SELECT 1 / id, 2 / (id + 1) FROM range(1)") in ([], ["1 / id"])
