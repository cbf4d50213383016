"""Everything private that we use of PySpark, in the forms that 3.5 to 4.3 share.

Values are converted by the user's own PySpark, so that functions see what they see on that version's cluster.
"""

import importlib
import inspect
import os
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from types import ModuleType
from typing import Any

import pyarrow as pa
from pyspark.errors.utils import ErrorClassesReader
from pyspark.sql import types
from pyspark.sql.pandas import types as pandas_types
from pyspark.sql.types import DataType, StructField, StructType
from pyspark.taskcontext import TaskContext

Converter = Callable[[Any], Any]


def parse_schema(text: str) -> StructType:
    schema = types._parse_datatype_json_string(text)
    assert isinstance(schema, StructType)
    return schema


def worded_by_pyspark(condition: str, parameters: Mapping[str, object]) -> str | None:
    """None where this version lacks the condition, or gives it other parameters."""
    try:
        return ErrorClassesReader().get_error_message(condition, {name: str(each) for name, each in parameters.items()})
    except (ValueError, AssertionError):
        return None


def start_task_context(partition: int = 0, properties: Mapping[str, str] | None = None) -> None:
    """Every task is the first attempt at its partition."""
    context = TaskContext._getOrCreate()
    context._partitionId = context._taskAttemptId = partition
    context._stageId = context._attemptNumber = 0
    context._cpus, context._localProperties, context._resources = 1, dict(properties or {}), {}


@contextmanager
def joined_session(url: str) -> Iterator[Callable[[str], Any]]:
    """Makes this process a client of a session that is open, and gives what turns an id there into a DataFrame."""
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    TaskContext._taskContext = None
    # The session knows DataFrames by their plan ids, and its owner counts those from 0.
    importlib.import_module("pyspark.sql.connect.plan").LogicalPlan._nextPlanId = (1 + secrets.randbits(24)) << 32
    session_class = importlib.import_module("pyspark.sql.connect.session").SparkSession
    session = session_class(url)
    session_class._default_session = session_class._active_session.session = session
    try:
        yield session._create_remote_dataframe
    finally:
        # Stopping it would end the session for its owner too.
        session_class._default_session = session_class._active_session.session = None
        session.client.close()


def group_state(value: Any, schema: StructType, has_timed_out: bool, batch: Mapping[str, Any]) -> Any:
    """Every call starts with no timeout set."""
    from pyspark.sql.streaming.state import GroupState

    return GroupState(
        optionalValue=value,
        batchProcessingTimeMs=batch["processingTimeMs"],
        eventTimeWatermarkMs=batch["watermarkMs"],
        timeoutConf=batch["timeout"],
        hasTimedOut=has_timed_out,
        watermarkPresent=batch["hasWatermark"],
        defined=value is not None,
        updated=False,
        removed=False,
        timeoutTimestamp=GroupState.NO_TIMESTAMP,
        keyAsUnsafe=b"",
        valueSchema=schema,
    )


def group_state_change(state: Any) -> tuple[int | None, bool]:
    """The timeout that a call has set, and whether it has updated or removed the state."""
    timeout = state._timeout_timestamp
    return None if timeout == state.NO_TIMESTAMP else int(timeout), state._updated or state._removed


def arrow_to_python(data_type: DataType, binary_as_bytes: bool) -> Converter:
    create = _conversion().ArrowTableToRowsConversion._create_converter
    return _create(create, data_type, binary_as_bytes=binary_as_bytes)


def python_to_arrow(data_type: DataType, ints_as_decimals: bool) -> Converter:
    create = _conversion().LocalDataToArrowConversion._create_converter
    return _create(create, data_type, int_to_decimal_coercion_enabled=ints_as_decimals)


def arrow_to_pandas(arrow_type: pa.DataType, time_zone: str, struct_as_frame: bool, nullable_ints: bool) -> Converter:
    """Takes an Arrow array. PySpark's worker knows only its Arrow type, so a user-defined type arrives as stored."""
    data_type = pandas_types.from_arrow_type(arrow_type, prefer_timestamp_ntz=True)
    conversion: Any = getattr(_conversion(), "ArrowArrayToPandasConversion", None)
    if not hasattr(conversion, "convert"):
        return _arrow_to_pandas_before_4_2(data_type, time_zone, struct_as_frame)
    options = {"timezone": time_zone, "df_for_struct": struct_as_frame, "prefer_int_ext_dtype": nullable_ints}
    return partial(conversion.convert, spark_type=data_type, **_known(conversion.convert, options))


def _arrow_to_pandas_before_4_2(data_type: DataType, time_zone: str, struct_as_frame: bool) -> Converter:
    if struct_as_frame and isinstance(data_type, StructType):
        import pandas as pd

        members = [_arrow_to_pandas_before_4_2(field.dataType, time_zone, False) for field in data_type]
        return lambda structs: pd.concat(
            [read(array) for read, array in zip(members, structs.flatten(), strict=True)], axis=1, keys=data_type.names
        )
    create = pandas_types._create_converter_to_pandas
    convert = _create(create, data_type, nullable=True, timezone=time_zone, struct_in_pandas="dict")
    return lambda array: convert(array.to_pandas(date_as_object=True, coerce_temporal_nanoseconds=True))


def pandas_to_arrow(data_type: DataType, time_zone: str, ints_as_decimals: bool) -> Converter:
    return _create(
        pandas_types._create_converter_from_pandas,
        data_type,
        timezone=time_zone,
        error_on_duplicated_field_names=False,
        int_to_decimal_coercion_enabled=ints_as_decimals,
    )


def raise_pandas_error(series: Any, field: StructField, **options: object) -> None:
    """Has PySpark convert a column that we could not, since tests match on its error. Before 4.2 nothing is raised."""
    if conversion := getattr(_conversion(), "PandasToArrowConversion", None):
        known = _known(conversion.convert, {**options, "arrow_cast": True})
        conversion.convert([series], StructType([field]), **known)


def raise_arrow_error(batch: pa.RecordBatch, schema: pa.Schema) -> None:
    """The same for a batch whose columns we could not find or cast."""
    if enforce := getattr(getattr(_conversion(), "ArrowBatchTransformer", None), "enforce_schema", None):
        enforce(batch, schema)


def read_as_arrow(rows: Iterator[Any], batch_rows: int, schema: StructType, source: Any) -> Iterator[pa.RecordBatch]:
    """Checks and converts what a data source's `read` gives, be it rows or Arrow batches."""
    reading = importlib.import_module("pyspark.sql.worker.plan_data_source_read")
    yield from reading.records_to_arrow_batches(rows, batch_rows, schema, source)


def stream_reader(source: Any, schema: StructType) -> Any:
    return importlib.import_module("pyspark.sql.datasource_internal")._streamReader(source, schema)


def _create(create: Callable[..., Converter], data_type: DataType, **options: object) -> Converter:
    return create(data_type, **_known(create, options))


def _known(function: Callable[..., object], options: Mapping[str, object]) -> dict[str, object]:
    """The options that this version's function takes."""
    parameters = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in parameters}


def _conversion() -> ModuleType:
    try:
        return importlib.import_module("pyspark.sql.conversion")
    except ModuleNotFoundError:
        return importlib.import_module("pyspark.sql.connect.conversion")
