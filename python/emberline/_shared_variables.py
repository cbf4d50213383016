"""The driver's side of broadcasts and accumulators. `emberline_worker.shared_variables` is the workers' side."""

import itertools
import os
import pickle
import tempfile
import threading
from functools import cached_property
from typing import Any

import pyspark
from emberline_worker import shared_variables
from pyspark import accumulators

DEFAULT_PARAMS = {
    int: accumulators.INT_ACCUMULATOR_PARAM,
    float: accumulators.FLOAT_ACCUMULATOR_PARAM,
    complex: accumulators.COMPLEX_ACCUMULATOR_PARAM,
}

_accumulator_ids = itertools.count()

# `pyspark-client` has no class for broadcasts.
_BroadcastBase: Any = getattr(pyspark, "Broadcast", object)


class Broadcast(_BroadcastBase):  # type: ignore[misc]
    """The value is pickled once, to a file, and each worker loads it once."""

    def __init__(self, folder: str, value: object) -> None:
        try:
            pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        except (TypeError, AttributeError) as error:
            raise pickle.PicklingError(f"The value cannot be broadcast: {error}") from error
        descriptor, self._path = tempfile.mkstemp(prefix="broadcast-", dir=folder)
        with os.fdopen(descriptor, "wb") as file:
            file.write(pickled)

    @cached_property
    def value(self) -> Any:
        with open(self._path, "rb") as file:
            return pickle.load(file)

    def unpersist(self, blocking: bool = False) -> None:
        """Workers drop their copies when a task no longer uses them."""

    def destroy(self, blocking: bool = False) -> None:
        os.remove(self._path)

    def __reduce__(self) -> Any:
        return shared_variables.broadcast_at, (self._path,)


class Accumulator(accumulators.Accumulator[Any]):
    """Workers leave their updates in a folder, and reading the value takes them in."""

    def __init__(self, folder: str, value: Any, param: Any = None) -> None:
        if param is None:
            param = next((param for kind, param in DEFAULT_PARAMS.items() if isinstance(value, kind)), None)
        if param is None:
            raise TypeError(f"An accumulator of {type(value)} needs an AccumulatorParam.")
        self._inbox = tempfile.mkdtemp(prefix="accumulator-", dir=folder)
        self._lock = threading.RLock()
        self.aid, self.accum_param, self._total, self._deserialized = next(_accumulator_ids), param, value, False

    @property
    def _value(self) -> Any:
        with self._lock:
            for update in shared_variables.take_updates(self._inbox):
                self._total = self.accum_param.addInPlace(self._total, update)
            return self._total

    @_value.setter
    def _value(self, value: Any) -> None:
        self._total = value

    @property
    def value(self) -> Any:
        return self._value

    @value.setter
    def value(self, value: Any) -> None:
        with self._lock:
            shared_variables.take_updates(self._inbox)
            self._total = value

    def __reduce__(self) -> Any:
        return shared_variables.accumulator_at, (
            self._inbox,
            self.aid,
            self.accum_param.zero(self._value),
            self.accum_param,
        )
