"""The ways from DataFrames to RDDs and back. RDDs themselves are loaded when one of these is first taken."""

import inspect
from collections.abc import Callable
from typing import Any

import pyspark
from pyspark.sql import functions as F
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.readwriter import DataFrameReader
from pyspark.sql.connect.session import SparkSession

from ._context import SparkContext, is_classic
from ._context_tasks import load_rdds
from ._patching import add, around, replace, require


def install() -> None:
    require(DataFrameReader, "_set_opts", "_df")
    add(DataFrame, rdd=property(_rdd), toJSON=_to_json)
    around(DataFrame, "__getattr__")(_attribute)
    around(SparkSession, "createDataFrame")(_create_data_frame)
    around(SparkSession, "stop")(_stop)
    for name in filter(vars(DataFrameReader).__contains__, ("json", "csv", "xml")):
        around(DataFrameReader, name)(_read)
    # `pyspark-client` has neither this class nor that of RDDs.
    if spark_files := getattr(pyspark, "SparkFiles", None):
        replace(spark_files, getRootDirectory=staticmethod(_root_directory))


def _root_directory() -> str:
    context = SparkContext._active_spark_context
    if not context:
        raise RuntimeError("SparkFiles needs a SparkContext or a SparkSession to be open.")
    return str(context._files.root)


def _is_rdd(value: object) -> bool:
    return isinstance(value, getattr(pyspark, "RDD", ()))


def _rdd(frame: DataFrame) -> object:
    __tracebackhide__ = True
    state = vars(frame)
    if "_emberline_rdd" not in state:
        state["_emberline_rdd"] = load_rdds("from_frames", "DataFrame.rdd").rdd_of(frame)
    return state["_emberline_rdd"]


def _attribute(method: Callable[..., object], frame: DataFrame, name: str) -> object:
    """A refusal in a property is an AttributeError and so leads here, where PySpark would replace its message."""
    __tracebackhide__ = True
    return _rdd(frame) if name == "rdd" else method(frame, name)


def _to_json(frame: DataFrame, use_unicode: bool = True) -> object:
    spark = frame._session
    if not is_classic(spark) or spark.conf.get("spark.sql.pyspark.toJSON.returnDataFrame") == "true":
        return frame.select(F.to_json(F.struct("*")).alias("value"))
    if not hasattr(pyspark, "RDD"):
        return JsonLines(frame, use_unicode)
    return load_rdds("from_frames", "DataFrame.toJSON").json_lines(frame, use_unicode)


class JsonLines:
    """What can be done with the result of `toJSON` where PySpark has no class for RDDs."""

    def __init__(self, frame: DataFrame, use_unicode: bool) -> None:
        self._lines = frame.select(F.to_json(F.struct("*")))
        self._convert: Callable[[str], str | bytes] = str if use_unicode else str.encode

    def collect(self) -> list[str | bytes]:
        return [self._convert(line) for (line,) in self._lines.collect()]

    def take(self, num: int) -> list[str | bytes]:
        return [self._convert(line) for (line,) in self._lines.take(num)]

    def first(self) -> str | bytes:
        (line,) = self.take(1)
        return line

    def __getattr__(self, name: str) -> object:
        return load_rdds("from_frames", f"toJSON().{name}")


def _create_data_frame(
    method: Callable[..., object], spark: SparkSession, data: Any, *args: Any, **kwargs: Any
) -> object:
    __tracebackhide__ = True
    return _from_rdd(spark, data, *args, **kwargs) if _is_rdd(data) else method(spark, data, *args, **kwargs)


def _from_rdd(
    spark: SparkSession, rdd: Any, schema: Any = None, samplingRatio: float | None = None, verifySchema: bool = True
) -> object:
    __tracebackhide__ = True
    return load_rdds("to_frames", "RDDs").create_data_frame(spark, rdd, schema, samplingRatio, verifySchema)


def _read(method: Callable[..., object], reader: DataFrameReader, path: Any, *args: Any, **kwargs: Any) -> object:
    __tracebackhide__ = True
    if not _is_rdd(path):
        return method(reader, path, *args, **kwargs)
    options = inspect.signature(method).bind(reader, path, *args, **kwargs).arguments
    schema = options.pop("schema", None)
    reader._set_opts(**{name: value for name, value in options.items() if name not in ("self", "path")})
    return load_rdds("to_frames", "RDDs").read_text(reader, method.__name__, path, schema)


def _stop(method: Callable[..., None], spark: SparkSession) -> None:
    try:
        method(spark)
    finally:
        if context := vars(spark).get("sparkContext"):
            context._release()
