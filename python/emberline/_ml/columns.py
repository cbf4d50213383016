"""What the transformers share: their parameters, their input columns, and the columns that they add."""

from collections.abc import Sequence
from typing import Any, NoReturn

from pyspark.errors import IllegalArgumentException
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import functions as F
from pyspark.sql.connect.column import Column
from pyspark.sql.connect.expressions import UnresolvedFunction
from pyspark.sql.types import NumericType, StructField

#: The key of a column's metadata under which Spark describes its categories, or the slots of its vectors.
ATTRIBUTES = "ml_attr"


def reject(message: str) -> NoReturn:
    __tracebackhide__ = True
    raise IllegalArgumentException(message)


def call(name: str, *arguments: Any) -> Any:
    """Calls a function of the server that SQL has no name for."""
    columns: list[Any] = [F.col(argument) if isinstance(argument, str) else argument for argument in arguments]
    return Column(UnresolvedFunction(name, [column._expr for column in columns]))


def doubles(values: Sequence[float]) -> Any:
    """A literal array, which stays one short expression however long it is."""
    return F.split(F.lit(",".join(map(repr, map(float, values)))), ",").cast("array<double>")


def failure(*parts: Any) -> Any:
    texts = (F.lit(part) if isinstance(part, str) else F.coalesce(part.cast("string"), F.lit("NULL")) for part in parts)
    return F.raise_error(F.concat(*texts))


def choice(stage: Any, name: str, *allowed: str) -> str:
    value: str = stage.getOrDefault(name)
    if value not in allowed:
        reject(f"The parameter {name} of {stage.uid} was given the invalid value {value}. Choose from {allowed}.")
    return value


def column_pairs(stage: Any) -> list[tuple[str, str]]:
    """Each input column with its output column."""
    has_many = stage.hasParam("inputCols") and stage.isSet("inputCols")
    if stage.isSet("inputCol") == has_many:
        reject(f"{stage.uid} needs its input columns, in either inputCol or inputCols.")
    if not has_many:
        return [(stage.getInputCol(), stage.getOutputCol())]
    if not stage.isSet("outputCols") or len(stage.getOutputCols()) != len(stage.getInputCols()):
        reject(f"{stage.uid} needs as many outputCols as inputCols.")
    return list(zip(stage.getInputCols(), stage.getOutputCols(), strict=True))


def fields_of(frame: Any, names: Sequence[str]) -> list[StructField]:
    top_level = {field.name: field for field in frame.schema}
    for name in names:
        if name not in top_level and name.split(".")[0] not in top_level and "`" not in name:
            reject(f"{name} does not exist. Available: {', '.join(frame.columns)}")
    return [top_level.get(name) or frame.select(name).schema[0] for name in names]


def require_type(frame: Any, name: str, wanted: str, *kinds: type) -> StructField:
    (field,) = fields_of(frame, [name])
    if not isinstance(field.dataType, kinds):
        reject(f"Column {name} must be of type {wanted}, and is of type {field.dataType.simpleString()}.")
    return field


def require_numeric(frame: Any, name: str) -> StructField:
    return require_type(frame, name, "numeric", NumericType)


def require_vector(frame: Any, name: str) -> StructField:
    return require_type(frame, name, "vector", VectorUDT)


def require_new(frame: Any, name: str) -> None:
    if name in frame.columns:
        reject(f"Output column {name} already exists.")


def with_output(frame: Any, name: str, value: Any, attributes: dict[str, Any] | None, nullable: bool = True) -> Any:
    require_new(frame, name)
    value = F.when(F.lit(0) == 0, value) if nullable else value
    return frame.select("*", value.alias(name, metadata={ATTRIBUTES: attributes}) if attributes else value.alias(name))


def slots_of(field: StructField) -> list[dict[str, Any]] | None:
    """What is known of each slot of a vector column, with its kind as `type`. None if not even their number is."""
    group = field.metadata.get(ATTRIBUTES, {})
    if "num_attrs" not in group:
        return None
    slots = [{"type": "numeric"} for _ in range(group["num_attrs"])]
    for kind, described in group.get("attrs", {}).items():
        for slot in described:
            slots[slot["idx"]] = {**slot, "type": kind}
    return slots


def group_of(slots: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The reverse of `slots_of`."""
    by_kind: dict[str, list[dict[str, Any]]] = {}
    for index, slot in enumerate(slots):
        by_kind.setdefault(slot["type"], []).append({key: slot[key] for key in slot if key != "type"} | {"idx": index})
    return {"attrs": by_kind, "num_attrs": len(slots)}
