"""`VectorAssembler`."""

from typing import Any

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, DoubleType, NumericType, StructField

from .columns import ATTRIBUTES, call, choice, failure, fields_of, group_of, reject, slots_of, with_output


def transform(stage: Any, frame: Any) -> Any:
    on_invalid, names = choice(stage, "handleInvalid", "error", "skip", "keep"), stage.getInputCols()
    fields = dict(zip(names, fields_of(frame, names), strict=True))
    for name, field in fields.items():
        if not isinstance(field.dataType, NumericType | BooleanType | VectorUDT):
            reject(f"Data type {field.dataType.simpleString()} of column {name} is not supported.")
    if on_invalid == "skip":
        frame = frame.na.drop(subset=names)
    slots, parts = [], []
    for name in names:
        is_vector = isinstance(fields[name].dataType, VectorUDT)
        own = _vector_slots(frame, name, fields[name], on_invalid) if is_vector else [_number_slot(name, fields[name])]
        slots += own
        parts.append(_values(name, is_vector, len(own), on_invalid == "keep"))
    vector = call("compressed_vector", F.concat(*parts) if parts else F.array().cast("array<double>"))
    return with_output(frame, stage.getOutputCol(), vector, group_of(slots))


def _number_slot(name: str, field: StructField) -> dict[str, Any]:
    declared = field.metadata.get(ATTRIBUTES, {}) if isinstance(field.dataType, DoubleType) else {}
    return {"type": "numeric", **declared, "name": name}


def _vector_slots(frame: Any, name: str, field: StructField, on_invalid: str) -> list[dict[str, Any]]:
    slots = slots_of(field)
    if slots is None:
        first = None if on_invalid == "keep" else frame.select(name).first()
        if not first or first[0] is None:
            reject(f"VectorAssembler cannot tell the size of the vectors in {name}.")
        slots = [{"type": "numeric"}] * len(first[0])
    return [{**slot, "name": f"{name}_{slot.get('name', index)}"} for index, slot in enumerate(slots)]


def _values(name: str, is_vector: bool, size: int, keeps: bool) -> Any:
    column, advice = F.col(name), "Set handleInvalid to skip or keep."
    null = F.array_repeat(F.lit(float("nan")), size) if keeps else failure(f"Encountered null in {name}. {advice}")
    values = F.when(column.isNull(), null)
    if is_vector:
        return values.otherwise(call("vector_to_array", column, F.lit("float64")))
    number = column.cast("double") + 0.0  # Which makes -0.0 a plain zero.
    if not keeps:
        values = values.when(F.isnan(number), failure(f"Encountered NaN in {name}. {advice}"))
    return values.otherwise(F.array(number))
