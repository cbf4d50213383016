"""`Observation`, whose metrics the Connect client of PySpark 3.5 receives and does not pass on."""

import uuid
from collections.abc import Callable, Iterable
from typing import Any
from weakref import WeakValueDictionary

from pyspark.sql import Observation
from pyspark.sql.connect.client import core
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import LiteralExpression

from ._patching import around, replace

_waiting: WeakValueDictionary[str, Any] = WeakValueDictionary()


def install() -> None:
    around(DataFrame, "observe")(_observe)
    around(core.SparkConnectClient, "_build_observed_metrics")(_receive)
    replace(Observation, get=property(_metrics))


def _observe(method: Callable[..., object], frame: DataFrame, observation: Any, *exprs: Any) -> object:
    if not isinstance(observation, Observation):
        return method(frame, observation, *exprs)
    name = vars(observation)["_name"] or str(uuid.uuid4())
    observed = method(frame, name, *exprs)
    vars(observation)["_emberline_names"] = frame.agg(*exprs).columns
    _waiting[name] = observation
    return observed


def _receive(method: Callable[..., object], client: object, metrics: Iterable[Any]) -> object:
    """An observation keeps the metrics of the first action."""
    for each in metrics:
        if observation := _waiting.pop(each.name, None):
            values = map(LiteralExpression._to_value, each.values)
            observation._emberline_metrics = dict(zip(observation._emberline_names, values, strict=True))
    return method(client, metrics)


def _metrics(observation: Observation) -> dict[str, object]:
    if "_emberline_metrics" not in vars(observation):
        raise RuntimeError("An Observation has metrics only after an action on the DataFrame that it observes.")
    return dict(vars(observation)["_emberline_metrics"])
