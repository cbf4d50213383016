"""A process that runs one task after another, until the driver goes away."""

import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO

from emberline_worker import shared_variables
from emberline_worker.surroundings import set_environment
from pyspark import SparkFiles, TaskContext


@dataclass(frozen=True)
class Surroundings:
    """What all the tasks of a job share."""

    import_path: list[str]
    directory: str
    environment: dict[str, str]
    files: str
    stage: int
    properties: dict[str, str]


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Users' code reads nothing, and prints to standard error.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests, tasks], daemon=True).start()
    while True:
        pickle.dump(_run(*pickle.loads(tasks.get())), replies)
        replies.flush()


def _listen(requests: BinaryIO, tasks: "queue.SimpleQueue[bytes]") -> None:
    """Reading goes on during a task, in order to notice that the driver has died."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    finally:
        os._exit(0)


def _run(surroundings: Surroundings, index: int, action: Callable[..., Any], partition: Any) -> tuple[bool, Any]:
    """Gives whether the task succeeded, with its result or its traceback."""
    shared_variables.start_task()
    try:
        _enter(surroundings, index)
        result = action(index, partition())
        shared_variables.post_updates()
        return True, result
    except BaseException as error:
        report = traceback.TracebackException.from_exception(error)
        report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(os.path.dirname(__file__))]
        return False, "".join(report.format())


def _enter(surroundings: Surroundings, index: int) -> None:
    sys.path[:] = surroundings.import_path
    importlib.invalidate_caches()
    os.chdir(surroundings.directory)
    set_environment(surroundings.environment)
    SparkFiles._root_directory, SparkFiles._is_running_on_worker = surroundings.files, True
    context = TaskContext._getOrCreate()
    context._stageId, context._partitionId, context._attemptNumber = surroundings.stage, index, 0
    context._taskAttemptId = surroundings.stage << 20 | index
    context._cpus, context._localProperties, context._resources = 1, surroundings.properties, {}
