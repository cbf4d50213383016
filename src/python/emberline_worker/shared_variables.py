"""Broadcasts and accumulators as functions see them. The client is on this machine, and they reach it through files."""

import copy
import itertools
import os
import pickle
import time
from functools import cached_property
from typing import Any, NoReturn


class Broadcast:
    def __init__(self, path: str) -> None:
        self._path = path

    @cached_property
    def value(self) -> Any:
        with open(self._path, "rb") as file:
            return pickle.load(file)

    def __reduce__(self) -> Any:
        return broadcast_at, (self._path,)


class Accumulator:
    """Holds what has been added since it last posted an update."""

    def __init__(self, inbox: str, aid: int, zero: Any, param: Any) -> None:
        self.aid, self.accum_param = aid, param
        self._inbox, self._zero, self._sum, self._has_news = inbox, zero, copy.deepcopy(zero), False

    def add(self, term: Any) -> None:
        self._sum, self._has_news = self.accum_param.addInPlace(self._sum, term), True

    def __iadd__(self, term: Any) -> "Accumulator":
        self.add(term)
        return self

    @property
    def value(self) -> NoReturn:
        from pyspark.errors import PySparkRuntimeError

        raise PySparkRuntimeError(None, "VALUE_NOT_ACCESSIBLE", {"value": "Accumulator.value"})

    def post(self) -> None:
        if not self._has_news:
            return
        draft = os.path.join(self._inbox, f"{time.time_ns():020}-{os.getpid()}-{next(_serial_numbers):09}")
        with open(draft, "wb") as file:
            pickle.dump(self._sum, file)
        os.rename(draft, draft + UPDATE)
        self._sum, self._has_news = copy.deepcopy(self._zero), False


UPDATE = ".update"

_serial_numbers = itertools.count()
_accumulators: dict[str, Accumulator] = {}
#: Those of this task, and those of the one before, which it is likely to use again.
_broadcasts: dict[str, Broadcast] = {}
_earlier_broadcasts: dict[str, Broadcast] = {}


def broadcast_at(path: str) -> Broadcast:
    if not os.path.exists(path):
        raise RuntimeError("The function uses a broadcast that has been destroyed.")
    return _broadcasts.setdefault(path, _earlier_broadcasts.get(path) or Broadcast(path))


def accumulator_at(inbox: str, aid: int, zero: Any, param: Any) -> Accumulator:
    return _accumulators.setdefault(inbox, Accumulator(inbox, aid, zero, param))


def start_task() -> None:
    """What a failed task added and did not post is dropped."""
    _accumulators.clear()
    _earlier_broadcasts.clear()
    _earlier_broadcasts.update(_broadcasts)
    _broadcasts.clear()


def post_updates() -> None:
    for accumulator in _accumulators.values():
        accumulator.post()


def take_updates(inbox: str) -> list[Any]:
    """For the client: removes the updates that have been posted, and gives them in the order of their posting."""
    updates = []
    for name in sorted(name for name in os.listdir(inbox) if name.endswith(UPDATE)):
        with open(path := os.path.join(inbox, name), "rb") as file:
            updates.append(pickle.load(file))
        os.remove(path)
    return updates
