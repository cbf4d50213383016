"""`Bucketizer`."""

from itertools import pairwise
from typing import Any

from emberline_worker.pickled_results import _java_double
from pyspark.sql import functions as F

from .columns import choice, column_pairs, failure, reject, require_numeric, with_output


def transform(stage: Any, frame: Any) -> Any:
    pairs, on_invalid = column_pairs(stage), choice(stage, "handleInvalid", "error", "skip", "keep")
    name = "splitsArray" if stage.isSet("inputCols") else "splits"
    given = stage.getOrDefault(name) if stage.isSet(name) else []
    all_splits = given if stage.isSet("inputCols") else [given]
    if len(all_splits) != len(pairs) or not all(map(_are_valid, all_splits)):
        reject(f"The parameter {name} of {stage.uid} needs three or more increasing numbers for each column.")
    for source, _ in pairs:
        require_numeric(frame, source)
    if on_invalid == "skip":
        frame = frame.na.drop(subset=[source for source, _ in pairs])
    for (source, target), splits in zip(pairs, all_splits, strict=True):
        labels = [", ".join(map(_java_double, bounds)) for bounds in pairwise(splits)]
        attributes = {"type": "nominal", "vals": labels, "ord": True}
        frame = with_output(frame, target, _bucket(source, splits, on_invalid), attributes)
    return frame


def _are_valid(splits: list[float]) -> bool:
    return len(splits) >= 3 and all(low < high for low, high in pairwise(splits))


def _bucket(source: str, splits: list[float], on_invalid: str) -> Any:
    """A bucket has its lower bound, and the last one its upper bound too."""
    value = F.col(source).cast("double")
    not_a_number = failure(f"Bucketizer encountered NaN in {source}. Set handleInvalid to skip or keep.")
    outside = failure("Feature value ", value, f" in {source} is out of Bucketizer bounds [{splits[0]}, {splits[-1]}].")
    bucket = F.when(F.isnan(value), float(len(splits) - 1) if on_invalid == "keep" else not_a_number)
    bucket = bucket.when((value < splits[0]) | (value > splits[-1]), outside)
    for index, bound in enumerate(splits[1:-1]):
        bucket = bucket.when(value < bound, float(index))
    return bucket.when(value.isNotNull(), float(len(splits) - 2))
