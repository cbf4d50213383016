"""Replaces the members through which the classes of `pyspark.ml` reach their Java twins."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from pyspark.ml import Pipeline, PipelineModel, evaluation, feature, stat, util, wrapper
from pyspark.ml.param import Params

from .._context import SparkContext, refuse
from .._patching import add, replace, require
from . import assembler, bucketizer, one_hot, scalers, string_indexer, tokenizer

#: Each takes the stage and a DataFrame. A fit gives the model's attributes, under the names that PySpark asks for.
FITS: dict[type, Callable[[Any, Any], dict[str, Any]]] = {
    feature.StringIndexer: string_indexer.fit,
    feature.OneHotEncoder: one_hot.fit,
    feature.StandardScaler: scalers.fit_standard,
    feature.MinMaxScaler: scalers.fit_min_max,
    feature.MaxAbsScaler: scalers.fit_max_abs,
    feature.RobustScaler: scalers.fit_robust,
}
TRANSFORMS: dict[type, Callable[[Any, Any], Any]] = {
    feature.Bucketizer: bucketizer.transform,
    feature.Tokenizer: tokenizer.transform,
    feature.VectorAssembler: assembler.transform,
    feature.StringIndexerModel: string_indexer.transform,
    feature.OneHotEncoderModel: one_hot.transform,
    feature.StandardScalerModel: scalers.transform_standard,
    feature.MinMaxScalerModel: scalers.transform_min_max,
    feature.MaxAbsScalerModel: scalers.transform_max_abs,
    feature.RobustScalerModel: scalers.transform_robust,
}

UNNAMED_ENTRIES = {
    feature.StopWordsRemover: ["__init__", "loadDefaultStopWords"],
    feature.CountVectorizerModel: ["from_vocabulary"],
    stat.ChiSquareTest: ["test"],
    stat.Correlation: ["corr"],
    stat.KolmogorovSmirnovTest: ["test"],
    stat.Summarizer: ["metrics", "_get_single_metric"],
}

REASON = (
    "Of pyspark.ml it has only Pipeline, Bucketizer, StringIndexer, OneHotEncoder, VectorAssembler, Tokenizer and the"
    " scalers, and it does not save or load them."
)


def install() -> None:
    require(wrapper.JavaEstimator, "_create_model")
    require(Params, "_copyValues", "_resetUid")
    replace(wrapper.JavaWrapper, _new_java_obj=staticmethod(lambda *_: None), _call_java=_attribute, __del__=_forget)
    replace(wrapper.JavaParams, copy=Params.copy, clear=Params.clear)
    replace(wrapper.JavaEstimator, _fit=_fit)
    replace(wrapper.JavaTransformer, _transform=_transform)
    replace(wrapper.JavaModel, __repr__=lambda model: f"{type(model).__name__}: uid={model.uid}")
    replace(evaluation.JavaEvaluator, _evaluate=lambda evaluator, _: _refuse(_name(type(evaluator))))
    replace(
        feature.StringIndexerModel,
        from_labels=classmethod(_from_labels),
        from_arrays_of_labels=classmethod(_from_arrays_of_labels),
    )
    for writable in (util.JavaMLWritable, util.GeneralJavaMLWritable, Pipeline, PipelineModel):
        replace(writable, write=lambda stage: _refuse(f"saving a {_name(type(stage))}"))
    for readable in (util.JavaMLReadable, Pipeline, PipelineModel):
        replace(readable, read=classmethod(lambda kind: _refuse(f"loading a {_name(kind)}")))
    # On Spark Connect these would fail without saying what they are.
    for kind, names in UNNAMED_ENTRIES.items():
        for name in names:
            replace(kind, **{name: staticmethod(partial(_refuse_call, _name(kind)))})
    _name_java_calls()


def _name_java_calls() -> None:
    """Whatever else calls Java, as `ImageSchema` does, is refused by the name of the class that it asks for."""
    for name, module in list(sys.modules.items()):
        if name.startswith("pyspark.ml.") and "_jvm" in vars(module):
            add(module, _jvm=lambda: SparkContext.getOrCreate()._jvm)


def _name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__name__}"


def _refuse(what: str) -> NoReturn:
    __tracebackhide__ = True
    refuse(what, REASON)


def _refuse_call(what: str, *_: object, **__: object) -> NoReturn:
    __tracebackhide__ = True
    _refuse(what)


def _forget(_: object) -> None:
    """No Java object has to be released."""


def _implementation(table: dict[type, Callable[..., Any]], stage: object) -> Callable[..., Any]:
    __tracebackhide__ = True
    return next((table[kind] for kind in type(stage).__mro__ if kind in table), None) or _refuse(_name(type(stage)))


def _transform(stage: Any, dataset: Any) -> Any:
    __tracebackhide__ = True
    return _implementation(TRANSFORMS, stage)(stage, dataset)


def _fit(estimator: Any, dataset: Any) -> Any:
    __tracebackhide__ = True
    attributes = _implementation(FITS, estimator)(estimator, dataset)
    model = estimator._create_model(None)._resetUid(estimator.uid)
    model._fitted = attributes
    return estimator._copyValues(model)


def _attribute(stage: object, name: str, *_: object) -> Any:
    __tracebackhide__ = True
    fitted = vars(stage).get("_fitted", {})
    return fitted[name] if name in fitted else _refuse(f"{_name(type(stage))}.{name}")


def _from_labels(
    kind: Any, labels: list[str], inputCol: str, outputCol: str | None = None, handleInvalid: str | None = None
) -> Any:
    return _indexer(kind, [labels], inputCol=inputCol, outputCol=outputCol, handleInvalid=handleInvalid)


def _from_arrays_of_labels(
    kind: Any,
    arrayOfLabels: list[list[str]],
    inputCols: list[str],
    outputCols: list[str] | None = None,
    handleInvalid: str | None = None,
) -> Any:
    return _indexer(kind, arrayOfLabels, inputCols=inputCols, outputCols=outputCols, handleInvalid=handleInvalid)


def _indexer(kind: Any, labels: list[list[str]], **params: object) -> Any:
    model = kind()
    model._fitted = string_indexer.model_of(labels)
    return model._set(**{name: value for name, value in params.items() if value is not None})
