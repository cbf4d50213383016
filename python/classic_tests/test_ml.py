"""The transformers of `pyspark.ml.feature`."""

from typing import Any

import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, feature
from pyspark.ml.functions import vector_to_array
from pyspark.ml.linalg import DenseVector, SparseVector

NAN = float("nan")
IN_OUT: dict[str, Any] = {"inputCol": "x", "outputCol": "y"}


def column(spark: Any, kind: str, *values: object) -> Any:
    return spark.createDataFrame([(value,) for value in values], f"x {kind}")


def outputs(frame: Any) -> list[Any]:
    return [row[-1] for row in frame.collect()]


def test_tokenizer(spark: Any) -> None:
    words = feature.Tokenizer(**IN_OUT).transform(column(spark, "string", "Hi  There ", "", " ", " É\tx"))
    assert outputs(words) == [["hi", "", "there"], [""], [], ["", "é", "x"]]
    assert words.schema["y"].simpleString() == "y:array<string>" and words.schema["y"].nullable
    with pytest.raises(IllegalArgumentException, match="already exists"):
        feature.Tokenizer(**IN_OUT).transform(words)


def test_bucketizer(spark: Any) -> None:
    numbers = column(spark, "double", 0.0, 5.0, 18.0, NAN, None)
    buckets = feature.Bucketizer(splits=[0, 5, 18], handleInvalid="keep", **IN_OUT)
    assert outputs(buckets.transform(numbers)) == [0.0, 1.0, 1.0, 2.0, None]
    assert outputs(buckets.transform(numbers, {buckets.handleInvalid: "skip"})) == [0.0, 1.0, 1.0]
    with pytest.raises(Exception, match="out of Bucketizer bounds"):
        buckets.transform(column(spark, "int", 19)).collect()


def test_string_indexer(spark: Any) -> None:
    indexer, letters = feature.StringIndexer(**IN_OUT), column(spark, "string", "c", "b", "a", "c", None)
    assert indexer.fit(letters, {indexer.stringOrderType: "alphabetDesc"}).labels == ["c", "b", "a"]
    model, others = indexer.fit(letters), column(spark, "string", "b", "new")
    assert model.labels == ["c", "a", "b"]
    with pytest.raises(Exception, match="Unseen label: new"):
        model.transform(others).collect()
    assert outputs(model.setHandleInvalid("skip").transform(others)) == [2.0]
    assert outputs(model.setHandleInvalid("keep").transform(others)) == [2.0, 3.0]


def test_one_hot_encoder(spark: Any) -> None:
    model = feature.OneHotEncoder(**IN_OUT).fit(column(spark, "int", 0, 2))
    assert list(map(str, outputs(model.transform(column(spark, "int", 1, 2))))) == ["(2,[1],[1.0])", "(2,[],[])"]
    kept = model.setHandleInvalid("keep").setDropLast(False).transform(column(spark, "int", 7))
    assert list(map(str, outputs(kept))) == ["(4,[3],[1.0])"]


def test_a_pipeline_passes_on_the_names_of_features(spark: Any) -> None:
    people = spark.createDataFrame([("oslo", 30), ("rome", 0), ("oslo", 5), ("bern", 0), ("lima", 0)], ["city", "age"])
    stages: list[Any] = [
        feature.StringIndexer(inputCol="city", outputCol="index"),
        feature.OneHotEncoder(inputCol="index", outputCol="in"),
        feature.VectorAssembler(inputCols=["age", "in"], outputCol="features"),
    ]
    result = Pipeline(stages=stages).fit(people).transform(people)
    assert list(map(str, outputs(result)))[:2] == ["[30.0,1.0,0.0,0.0]", "(4,[],[])"]
    assert outputs(result.select(vector_to_array(result.features)))[3] == [0.0, 0.0, 1.0, 0.0]
    slots = result.schema["features"].metadata["ml_attr"]["attrs"]
    assert [slot["name"] for slot in slots["numeric"] + slots["binary"]] == ["age", "in_oslo", "in_bern", "in_lima"]


def test_the_assembler_and_missing_values(spark: Any) -> None:
    assembler, numbers = feature.VectorAssembler(inputCols=["x"], outputCol="y"), column(spark, "double", 1.0, None)
    with pytest.raises(Exception, match="Encountered null"):
        assembler.transform(numbers).collect()
    assert list(map(str, outputs(assembler.setHandleInvalid("keep").transform(numbers)))) == ["[1.0]", "[nan]"]
    assert assembler.setHandleInvalid("skip").transform(numbers).count() == 1


SCALED: list[tuple[Any, dict[str, Any], list[str]]] = [
    (feature.StandardScaler, {}, ["[-1.0,0.0]", "(2,[1],[0.0])", "[1.0,0.0]"]),
    (feature.StandardScaler, {"withMean": True, "withStd": False}, ["[-4.0,0.0]", "[0.0,0.0]", "[4.0,0.0]"]),
    (feature.MinMaxScaler, {"max": 3}, ["[0.0,1.5]", "[1.5,1.5]", "[3.0,1.5]"]),
    (feature.MaxAbsScaler, {}, ["[-1.0,1.0]", "(2,[1],[1.0])", "[1.0,1.0]"]),
    (feature.RobustScaler, {"withCentering": True}, ["[-0.5,0.0]", "[0.0,0.0]", "[0.5,0.0]"]),
]


@pytest.mark.parametrize(("scaler", "options", "expected"), SCALED)
def test_scalers(spark: Any, scaler: Any, options: dict[str, Any], expected: list[str]) -> None:
    vectors = spark.createDataFrame(
        [(DenseVector([-4, 2]),), (SparseVector(2, {1: 2}),), (DenseVector([4, 2]),)], ["x"]
    )
    assert list(map(str, outputs(scaler(**options, **IN_OUT).fit(vectors).transform(vectors)))) == expected
