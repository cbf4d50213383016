"""Columns as pandas series, and tables and structs as data frames."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd
import pyarrow as pa
from pyspark.sql.types import DataType, StructField, StructType

from .pyspark_internals import arrow_to_pandas, pandas_to_arrow, raise_pandas_error
from .task import Task, check_names, expect, wrong_width


class PandasData:
    table_type: tuple[type, str] = pd.DataFrame, "pandas.DataFrame"

    def __init__(self, task: Task) -> None:
        self.task = task
        self._reader = cache(lambda kind, as_frame: arrow_to_pandas(kind, task.time_zone, as_frame, task.nullable_ints))
        self._writer = cache(lambda data_type: pandas_to_arrow(data_type, task.time_zone, task.ints_as_decimals))

    def column(self, array: pa.Array, field: StructField) -> pd.Series | pd.DataFrame:
        column = self._reader(array.type, self.task.mode == "scalar")(array)
        # Arrow's memory is read-only, and functions often assign to what they are given.
        return column if isinstance(column, pd.DataFrame) else column.copy().rename(field.name)

    def slice(self, column: pd.Series, start: int, size: int) -> pd.Series:
        return column.iloc[start : start + size]

    def table(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> pd.DataFrame:
        if not fields:
            return pd.DataFrame(index=range(batch.num_rows))
        if self.task.mode != "map":
            return pd.concat(list(map(self._series, batch.columns, fields)), axis=1)
        # `mapInPandas` gets its rows as one struct, and that changes the dtypes: beside a string, integers with NULLs
        # are Int64, where they otherwise become floats.
        rows = pa.StructArray.from_arrays(batch.columns, [field.name for field in fields])
        return self._reader(rows.type, True)(rows)

    def key(self, batch: pa.RecordBatch, fields: Sequence[StructField]) -> tuple[Any, ...]:
        return tuple(series.iloc[0] for series in map(self._series, batch.slice(0, 1).columns, fields))

    def _series(self, array: pa.Array, field: StructField) -> pd.Series:
        series = self._reader(array.type, False)(array)
        series.name = field.name
        return series

    def from_column(self, result: Any, data_type: DataType, arrow_type: pa.DataType) -> pa.Array:
        if not isinstance(data_type, StructType):
            return self._array(expect(result, pd.Series, "pandas.Series"), data_type, arrow_type)
        members = self._arrays(result, data_type, list(arrow_type), ignore_extra=True)
        if not members:
            return pa.array([{}] * len(result), arrow_type)
        return pa.StructArray.from_arrays(members, fields=list(arrow_type))

    def from_values(self, results: list[Any], data_type: DataType, arrow_type: pa.DataType) -> pa.Array:
        # In a series of several results, one None or float would make floats of them all.
        if len(set(map(type, results))) == 1:
            return self._array(pd.Series(results), data_type, arrow_type)
        return pa.concat_arrays([self._array(pd.Series([result]), data_type, arrow_type) for result in results])

    def from_table(self, result: Any) -> list[pa.RecordBatch]:
        task = self.task
        return [task.batch_of(self._arrays(result, task.output, task.arrow_output, ignore_extra=task.mode == "map"))]

    def _arrays(self, frame: Any, struct: StructType, fields: Sequence[pa.Field], ignore_extra: bool) -> list[pa.Array]:
        expect(frame, *self.table_type)
        if len(frame.columns) == 0:
            return [pa.nulls(len(frame), field.type) for field in fields]
        labels = frame.columns[: len(struct)] if ignore_extra else frame.columns
        if self.task.columns_by_name and any(isinstance(label, str) for label in frame.columns):
            check_names(labels, struct.names)
            frame = frame if list(labels) == struct.names else frame[struct.names]
        elif len(labels) != len(struct):
            raise wrong_width(len(frame.columns), len(struct))
        return [
            self._array(frame.iloc[:, i], struct[i].dataType, field.type, field.name) for i, field in enumerate(fields)
        ]

    def _array(self, series: pd.Series, data_type: DataType, arrow_type: pa.DataType, name: str = "_0") -> pa.Array:
        """Spark calls the only result of a function `_0`."""
        task = self.task
        try:
            return self._converted(series, data_type, arrow_type)
        except pa.ArrowException as error:
            error_type = TypeError if isinstance(error, TypeError) else ValueError
            failure = error_type(f"The {series.dtype} column '{name}' cannot become {arrow_type}: {error}")
        options = {"safecheck": task.safe_casts, "int_to_decimal_coercion_enabled": task.ints_as_decimals}
        raise_pandas_error(series, StructField(name, data_type), timezone=task.time_zone, **options)
        raise failure

    def _converted(self, series: pd.Series, data_type: DataType, arrow_type: pa.DataType) -> pa.Array:
        if isinstance(series.dtype, pd.CategoricalDtype):
            series = series.astype(series.dtype.categories.dtype)
        series = self._writer(data_type)(series)
        missing = None if hasattr(series.array, "__arrow_array__") else series.isna()
        safe = self.task.safe_casts
        try:
            array = pa.Array.from_pandas(series, missing, arrow_type, safe)
        except pa.ArrowInvalid:
            array = pa.Array.from_pandas(series, missing).cast(arrow_type, safe=safe)
        return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
