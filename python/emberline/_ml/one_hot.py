"""`OneHotEncoder` and its model."""

from typing import Any

from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from .columns import ATTRIBUTES, call, choice, column_pairs, failure, group_of, reject, require_numeric, with_output


def _category_names(field: StructField) -> list[str] | None:
    """The categories that an earlier stage has declared for the column."""
    attributes = field.metadata.get(ATTRIBUTES, {})
    if attributes and attributes.get("type", "numeric") == "numeric":
        reject(f"The input column {field.name} is declared to be continuous, and has no categories to encode.")
    count = 2 if attributes.get("type") == "binary" else attributes.get("num_vals")
    return attributes.get("vals", count and list(map(str, range(count))))  # type: ignore[no-any-return]


def fit(estimator: Any, frame: Any) -> dict[str, Any]:
    choice(estimator, "handleInvalid", "error", "keep")
    sizes = []
    for source, _ in column_pairs(estimator):
        names = _category_names(require_numeric(frame, source))
        sizes.append(_count_categories(frame, source) if names is None else len(names))
    return {"categorySizes": sizes}


def _count_categories(frame: Any, source: str) -> int:
    value = F.col(source).cast("double")
    is_index = (value >= 0) & (value < 2**31) & (value == F.floor(value))
    wrong = failure(f"The values of {source} must be indices, and one is ", value, ".")
    (largest,) = frame.agg(F.max(F.when(is_index, value).otherwise(wrong))).first()
    return int(largest or 0) + 1


def transform(model: Any, frame: Any) -> Any:
    keeps = choice(model, "handleInvalid", "error", "keep") == "keep"
    for (source, target), count in zip(column_pairs(model), model.categorySizes, strict=True):
        names = _category_names(require_numeric(frame, source))
        if names is not None and len(names) != count:
            reject(f"OneHotEncoderModel was fitted on {count} categories of {source}, which now has {len(names)}.")
        size = count + keeps - model.getDropLast()
        names = [*(names or map(str, range(count))), "invalidValues"]
        value = F.col(source).cast("double")
        unseen = failure("Unseen value: ", value, f" in {source}. Set handleInvalid to keep.")
        index = F.when((value >= 0) & (value < count), value.cast("int")).otherwise(count if keeps else unseen)
        indices = F.array_remove(F.array(index), size)  # The last category, if it is dropped, has no slot.
        vector = call("sparse_vector", F.lit(size), indices, F.transform(indices, lambda _: F.lit(1.0)))
        slots = [{"type": "binary", "name": name} for name in names[:size]]
        frame = with_output(frame, target, F.when(value.isNotNull(), vector), group_of(slots))
    return frame
