"""The processes that run users' RDD functions. They are shared by all contexts, and end with this process."""

import atexit
import json
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from .. import _launch

START = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from emberline._rdd.worker import main; main()"


class WorkerEnded(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-u", "-c", START, json.dumps(import_path())]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=worker_environment()
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: bytes) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise WorkerEnded(f"The Python worker exited unexpectedly (crashed) with {self.close()}.") from None

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> str:
        """Says how the process ended."""
        with suppress(OSError, ValueError, subprocess.TimeoutExpired):
            self._process.communicate(timeout=1)
        self._process.kill()
        status = self._process.wait()
        return f"signal {-status}" if status < 0 else f"status {status}"


def worker_environment() -> dict[str, str]:
    # As on Spark, all workers agree on the hash of a string, which decides the partition of a key.
    environment = {"PYTHONHASHSEED": "0", **os.environ}
    environment.pop(_launch.VARIABLE, None)  # A worker is no driver, and needs PySpark as it is.
    return environment


def import_path() -> list[str]:
    return [os.path.abspath(entry) for entry in sys.path]


class Pool:
    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._lock = threading.Lock()

    def take_idle(self) -> Worker | None:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.is_alive]
            return self._idle.pop() if self._idle else None

    def give_back(self, worker: Worker) -> None:
        with self._lock:
            self._idle.append(worker)

    def close(self) -> None:
        while worker := self.take_idle():
            worker.close()


pool = Pool()
atexit.register(pool.close)
