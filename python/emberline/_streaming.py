"""In a classic session, the function of `foreachBatch` and all listeners run on threads of this process."""

import json
import threading
import traceback
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timezone
from typing import Any

import grpc
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.connect.streaming.query import StreamingQuery, StreamingQueryManager
from pyspark.sql.connect.streaming.readwriter import DataStreamWriter
from pyspark.sql.streaming import listener as events

from ._context import is_classic
from ._patching import around, replace, require
from ._sessions import VERSION

#: By the kind that the server gives, the listener's method and the class of its argument.
EVENTS: dict[str, tuple[str, Any]] = {
    "started": ("onQueryStarted", events.QueryStartedEvent),
    "progress": ("onQueryProgress", events.QueryProgressEvent),
    "idle": ("onQueryIdle", events.QueryIdleEvent),
    "terminated": ("onQueryTerminated", events.QueryTerminatedEvent),
}
#: What a call raises once its session or its channel has been closed.
CLOSED = (grpc.RpcError, ValueError)

#: By run id, the threads that call a `foreachBatch` function.
_callers: dict[str, threading.Thread] = {}


def install() -> None:
    require(SparkSession, "_create_remote_dataframe")
    around(DataStreamWriter, "foreachBatch")(_for_each_batch)
    around(DataStreamWriter, "_start_internal")(_start)
    around(StreamingQuery, "stop")(_stop)
    around(StreamingQueryManager, "addListener")(_add_listener)
    around(StreamingQueryManager, "removeListener")(_remove_listener)
    replace(StreamingQuery, name=property(lambda query: query._name or None))


def _for_each_batch(method: Callable[..., Any], writer: DataStreamWriter, func: Callable[..., object]) -> Any:
    if not is_classic(writer._session):
        return method(writer, func)
    writer._write_proto.foreach_batch.SetInParent()
    vars(writer)["_emberline_function"] = func
    return writer


def _start(method: Callable[..., StreamingQuery], writer: DataStreamWriter, *args: Any, **kwargs: Any) -> object:
    __tracebackhide__ = True
    session = writer._session
    listeners = vars(session).get("_emberline_listeners")
    if not listeners:
        return _with_caller(method(writer, *args, **kwargs), writer)
    # The query's later events wait for this one.
    with listeners.lock:
        query = method(writer, *args, **kwargs)
        now = datetime.now(timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        listeners.post("started", {"id": query.id, "runId": query.runId, "name": query.name, "timestamp": now})
    return _with_caller(query, writer)


def _with_caller(query: StreamingQuery, writer: DataStreamWriter) -> StreamingQuery:
    if function := vars(writer).get("_emberline_function"):
        _callers[query.runId] = _in_thread(writer._session, lambda: _call_for_batches(query, function))
    return query


def _call_for_batches(query: StreamingQuery, function: Callable[..., object]) -> None:
    session, run_id = query._session, query.runId
    outcome: dict[str, object] | None = None
    unused: list[str] = []
    try:
        while True:
            released = [unused.pop() for _ in range(len(unused))]
            request = {"runId": run_id, "outcome": outcome, "released": released}
            [batch] = _answers(_command(session, "emberline/NextMicroBatch", request))
            if batch is None:
                return
            frame = session._create_remote_dataframe(batch["relationId"])
            # The function may keep its DataFrame. Later versions tell the server by themselves when it is dropped.
            if VERSION < (4, 0):
                weakref.finalize(frame._plan, unused.append, batch["relationId"])
            outcome = {"batchId": batch["batchId"], "error": _failure_of(function, frame, batch["batchId"])}
            del frame
    finally:
        _callers.pop(run_id, None)


def _failure_of(function: Callable[..., object], *args: object) -> str | None:
    try:
        function(*args)
    except BaseException:  # pytest's own failures are no Exceptions, and must end the query too.
        return traceback.format_exc()
    return None


def _stop(method: Callable[..., None], query: StreamingQuery) -> None:
    """No call of the function is under way once the query has stopped."""
    method(query)
    caller = _callers.get(query.runId)
    if caller and caller is not threading.current_thread():
        caller.join()


class _Listeners:
    """Those of one session, and the call that brings their events."""

    def __init__(self, session: SparkSession) -> None:
        self.lock = threading.RLock()
        self.all: list[Any] = []
        self.call = _command(session, "emberline/ListenerEvents", {})
        answers = _answers(self.call)
        next(answers)  # The server is listening now.
        _in_thread(session, lambda: self._post_each(answers))

    def _post_each(self, answers: Iterator[Any]) -> None:
        for answer in answers:
            self.post(answer["kind"], answer["event"])

    def post(self, kind: str, event: dict[str, Any]) -> None:
        name, event_class = EVENTS[kind]
        with self.lock:
            for listener in self.all[:]:
                try:
                    getattr(listener, name)(event_class.fromJson(event))
                except Exception as error:
                    warnings.warn(f"{name} of the listener {listener} raised {error!r}", stacklevel=1)


def _add_listener(method: Callable[..., None], manager: StreamingQueryManager, listener: Any) -> None:
    session = manager._session
    if not is_classic(session):
        return method(manager, listener)
    if "_emberline_listeners" not in vars(session):
        vars(session)["_emberline_listeners"] = _Listeners(session)
    if hasattr(listener, "_set_spark_session"):
        listener._set_spark_session(session)
    vars(session)["_emberline_listeners"].all.append(listener)


def _remove_listener(method: Callable[..., None], manager: StreamingQueryManager, listener: Any) -> None:
    session = manager._session
    if not is_classic(session):
        return method(manager, listener)
    listeners = vars(session).get("_emberline_listeners")
    if listeners and listener in listeners.all:
        listeners.all.remove(listener)
        if not listeners.all:
            vars(session).pop("_emberline_listeners").call.cancel()


def _command(session: SparkSession, type_url: str, body: object) -> Any:
    """Sends one of Emberline's own commands, which PySpark's client would not know the responses of."""
    client = session.client
    request = client._execute_plan_request_with_metadata()
    request.plan.command.extension.type_url = type_url
    request.plan.command.extension.value = json.dumps(body).encode()
    return client._stub.ExecutePlan(request, metadata=client._builder.metadata())


def _answers(call: Any) -> Iterator[Any]:
    return (json.loads(response.extension.value) for response in call if response.HasField("extension"))


def _in_thread(session: SparkSession, work: Callable[[], None]) -> threading.Thread:
    """Like the JVM's, these threads do not keep the program from ending."""

    def run() -> None:
        SparkSession._active_session.session = session
        with suppress(*CLOSED):
            work()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread
