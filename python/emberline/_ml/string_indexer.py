"""`StringIndexer` and its model."""

import json
from collections.abc import Sequence
from typing import Any

from pyspark.sql import functions as F
from pyspark.sql.types import NumericType, StringType

from .columns import call, choice, column_pairs, failure, require_new, require_type, with_output

ORDERS = ("frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc")


def fit(estimator: Any, frame: Any) -> dict[str, Any]:
    order = choice(estimator, "stringOrderType", *ORDERS)
    choice(estimator, "handleInvalid", "error", "skip", "keep")
    all_labels = []
    for source, target in column_pairs(estimator):
        field = require_type(frame, source, "string or numeric", StringType, NumericType)
        require_new(frame, target)
        is_label = F.col(source).isNotNull()
        if not isinstance(field.dataType, StringType):
            is_label &= ~F.isnan(source)
        counts = dict(frame.where(is_label).groupBy(F.col(source).cast("string")).count().collect())
        # Java compares strings by their UTF-16 units. Labels of equal frequency stay in this order.
        labels = sorted(counts, key=lambda label: label.encode("utf-16-be"), reverse=order == "alphabetDesc")
        if order.startswith("frequency"):
            labels.sort(key=counts.__getitem__, reverse=order == "frequencyDesc")
        all_labels.append(labels)
    return model_of(all_labels)


def model_of(all_labels: Sequence[Sequence[str]]) -> dict[str, Any]:
    copies = list(map(list, all_labels))
    return {"labelsArray": copies} | ({"labels": copies[0]} if len(copies) == 1 else {})


def transform(model: Any, frame: Any) -> Any:
    on_invalid = choice(model, "handleInvalid", "error", "skip", "keep")
    for (source, target), labels in zip(column_pairs(model), model.labelsArray, strict=True):
        # A label column may be absent from the data that a pipeline later predicts for.
        if source.split(".")[0] not in frame.columns and source not in frame.columns:
            continue
        require_type(frame, source, "string or numeric", StringType, NumericType)
        label = F.col(source).cast("string")
        index = call("label_index", label, F.lit(json.dumps(labels)))
        if on_invalid == "skip":
            frame = frame.where(index.isNotNull())
        advice = "Set handleInvalid to skip or keep."
        null = failure(f"StringIndexer encountered NULL in {source}. {advice}")
        invalid = F.when(label.isNull(), null).otherwise(failure("Unseen label: ", label, f". {advice}"))
        fallbacks = [invalid] if on_invalid == "error" else []
        names = [*labels, "__unknown"] if on_invalid == "keep" else labels
        value = F.coalesce(index, *fallbacks, F.lit(float(len(labels))))
        frame = with_output(frame, target, value, {"type": "nominal", "name": target, "vals": names}, nullable=False)
    return frame
