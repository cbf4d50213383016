"""Arguments that the classic API takes and the Connect client rejects, or reads in another way."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from pyspark.sql import functions as F
from pyspark.sql.connect.column import Column
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.group import GroupedData

from ._context import is_classic
from ._patching import around

Method = Callable[..., Any]

OPERATORS = ["add", "sub", "mul", "truediv", "mod", "eq", "ne", "lt", "le", "gt", "ge", "and", "or"]
#: In `agg({"x": "mean"})`, the names that stand for another function, which then names the column.
SYNONYMS = {"mean": "avg", "average": "avg", "std": "stddev", "size": "count"}


def install() -> None:
    frames: dict[str, Method] = {
        "agg": _aggregate,
        "withColumns": _with_columns,
        "dropDuplicates": _drop_duplicates,
        "fillna": _fill,
        "repartition": _spread,
        "summary": _spread,
    }
    groups: dict[str, Method] = {"agg": _aggregate, "pivot": _pivot}
    for name, adapt in frames.items():
        around(DataFrame, name)(_if_classic(adapt, lambda frame: frame))
    for name, adapt in groups.items():
        around(GroupedData, name)(_if_classic(adapt, lambda grouped: grouped._df))
    for name in OPERATORS:
        around(Column, f"__{name}__")(_operate)


def _if_classic(adapt: Method, frame_of: Callable[[Any], DataFrame]) -> Method:
    def call(method: Method, owner: object, /, *args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        if is_classic(frame_of(owner)._session):
            return adapt(method, owner, *args, **kwargs)
        return method(owner, *args, **kwargs)

    return call


def _with_columns(method: Method, frame: DataFrame, colsMap: Mapping[str, Column]) -> Any:
    return frame.select("*") if colsMap == {} else method(frame, colsMap)


def _drop_duplicates(method: Method, frame: DataFrame, subset: Sequence[str] | None = None) -> Any:
    """With no columns to tell them apart, all rows are the same."""
    return frame.limit(1) if subset in ([], ()) else method(frame, subset)


def _fill(method: Method, frame: DataFrame, value: Any, subset: Any = None) -> Any:
    if value == {} or (not isinstance(value, dict) and subset in ([], ())):
        return frame.select("*")
    # As a double, the value leaves a column of integers nullable.
    return method(frame, float(value) if type(value) is int else value, subset)


def _spread(method: Method, frame: DataFrame, *args: object, **kwargs: object) -> Any:
    """The last argument may be a list of the rest."""
    return method(frame, *(args[:-1] + tuple(args[-1]) if args and isinstance(args[-1], list) else args), **kwargs)


def _aggregate(method: Method, owner: DataFrame | GroupedData, *exprs: object) -> Any:
    if len(exprs) == 1 and isinstance(exprs[0], dict):
        exprs = ({column: SYNONYMS.get(name.lower(), name) for column, name in exprs[0].items()},)
    return method(owner, *exprs)


def _pivot(method: Method, grouped: GroupedData, pivot_col: str, values: Sequence[object] | None = None) -> Any:
    __tracebackhide__ = True
    grouped._df.select(pivot_col)  # Which fails if there is no such column.
    return method(grouped, pivot_col, None if values is None else list(values))


def _operate(method: Method, column: Column, other: Any) -> Any:
    return method(column, F.lit(other) if isinstance(other, np.generic) else other)
