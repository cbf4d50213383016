"""`StandardScaler`, `MinMaxScaler`, `MaxAbsScaler` and `RobustScaler`, and their models."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

from pyspark.ml.linalg import DenseVector, SparseVector
from pyspark.sql import functions as F

from .columns import call, column_pairs, doubles, failure, reject, require_new, require_vector, with_output

VALUE = "value"


def _statistics(estimator: Any, frame: Any, *aggregates: Any) -> list[list[Any]]:
    """Gives each aggregate of `VALUE` for each slot of the vectors."""
    ((source, target),) = column_pairs(estimator)
    require_vector(frame, source)
    require_new(frame, target)
    values = frame.select(F.posexplode(_dense(source)).alias("slot", VALUE))
    rows = sorted(values.groupBy("slot").agg(F.count("*"), *aggregates).collect(), key=lambda row: row[0])
    if not rows:
        reject(f"{estimator.uid} cannot be fitted on no data.")
    if rows[0][1] != rows[-1][1]:
        reject(f"The vectors in {source} differ in size.")
    return [list(column) for column in zip(*rows, strict=True)][2:]


def _dense(source: str) -> Any:
    return call("vector_to_array", source, F.lit("float64"))


def _without_nan() -> Any:
    return F.when(~F.isnan(VALUE), F.col(VALUE))


def _compressed(values: Sequence[float]) -> Any:
    """Whichever form takes less memory, as in Spark."""
    present = {index: value for index, value in enumerate(values) if value != 0}
    return SparseVector(len(values), present) if 1.5 * len(present) + 2 < len(values) else DenseVector(values)


def fit_standard(estimator: Any, frame: Any) -> dict[str, Any]:
    means, deviations = _statistics(estimator, frame, F.avg(VALUE), F.coalesce(F.stddev(VALUE), F.lit(0.0)))
    return {"mean": _compressed(means), "std": _compressed(deviations)}


def fit_min_max(estimator: Any, frame: Any) -> dict[str, Any]:
    _target_range(estimator)
    largest = sys.float_info.max
    extremes = F.coalesce(F.min(_without_nan()), F.lit(largest)), F.coalesce(F.max(_without_nan()), F.lit(-largest))
    lows, highs = _statistics(estimator, frame, *extremes)
    return {"originalMin": _compressed(lows), "originalMax": _compressed(highs)}


def fit_max_abs(estimator: Any, frame: Any) -> dict[str, Any]:
    (largest,) = _statistics(estimator, frame, F.coalesce(F.max(F.abs(_without_nan())), F.lit(sys.float_info.max)))
    return {"maxAbs": _compressed(largest)}


def fit_robust(estimator: Any, frame: Any) -> dict[str, Any]:
    lower, upper, error = estimator.getLower(), estimator.getUpper(), estimator.getRelativeError()
    if not 0 < lower < upper < 1:
        reject(f"{estimator.uid} needs 0 < lower < upper < 1, and has {lower} and {upper}.")
    accuracy = min(round(1 / error), 2**31 - 1) if error else 2**31 - 1
    (quantiles,) = _statistics(estimator, frame, F.percentile_approx(_without_nan(), [lower, 0.5, upper], accuracy))
    if None in quantiles:
        reject(f"Slot {quantiles.index(None)} of the vectors has only NaN.")
    return {
        "median": _compressed([median for _, median, _ in quantiles]),
        "range": _compressed([high - low for low, _, high in quantiles]),
    }


def transform_standard(model: Any, frame: Any) -> Any:
    factors = _reciprocals(model.std, 0.0) if model.getWithStd() else [1.0] * len(model.std)
    return _scaled(model, frame, model.mean.toArray() if model.getWithMean() else None, factors)


def transform_robust(model: Any, frame: Any) -> Any:
    factors = _reciprocals(model.range, 0.0) if model.getWithScaling() else [1.0] * len(model.range)
    return _scaled(model, frame, model.median.toArray() if model.getWithCentering() else None, factors)


def transform_max_abs(model: Any, frame: Any) -> Any:
    return _scaled(model, frame, None, _reciprocals(model.maxAbs, 1.0))


def transform_min_max(model: Any, frame: Any) -> Any:
    low, high = _target_range(model)
    lows = model.originalMin.toArray().tolist()
    widths = (most - least for least, most in zip(lows, model.originalMax.toArray().tolist(), strict=True))
    factors, shifts = doubles([(high - low) / width if width else 0.0 for width in widths]), doubles(lows)

    def rescaled(value: Any, slot: Any) -> Any:
        factor = F.get(factors, slot)
        constant = F.when(F.isnan(value), value).when(factor == 0, (low + high) / 2)
        return constant.otherwise((value - F.get(shifts, slot)) * factor + low)

    return _with_vector(
        model, frame, len(lows), lambda name: call("compressed_vector", F.transform(_dense(name), rescaled))
    )


def _target_range(stage: Any) -> tuple[float, float]:
    if stage.getMin() >= stage.getMax():
        reject(f"The min of {stage.uid} must be less than its max.")
    return stage.getMin(), stage.getMax()


def _reciprocals(vector: Any, for_zero: float) -> list[float]:
    return [1 / value if value else for_zero for value in vector.toArray().tolist()]


def _scaled(model: Any, frame: Any, shifts: Sequence[float] | None, factors: Sequence[float]) -> Any:
    """A sparse vector stays sparse unless it is shifted."""

    def scaled(value: Any, slot: Any) -> Any:
        return (value if shifts is None else value - F.get(doubles(shifts), slot)) * F.get(doubles(factors), slot)

    def vector(name: str) -> Any:
        dense = call("array_to_vector", F.transform(_dense(name), scaled))
        parts = call("unwrap_udt", name)
        sparse = call(
            "sparse_vector", parts["size"], parts["indices"], F.zip_with(parts["values"], parts["indices"], scaled)
        )
        return dense if shifts is not None else F.when(parts["indices"].isNull(), dense).otherwise(sparse)

    return _with_vector(model, frame, len(factors), vector)


def _with_vector(model: Any, frame: Any, size: int, vector: Callable[[str], Any]) -> Any:
    ((source, target),) = column_pairs(model)
    require_vector(frame, source)
    parts = call("unwrap_udt", source)
    fits = F.coalesce(parts["size"], F.size(parts["values"])) == size
    value = F.when(fits, vector(source)).otherwise(failure(f"Each row of {source} must have a vector of size {size}."))
    return with_output(frame, target, value, {"num_attrs": size})
