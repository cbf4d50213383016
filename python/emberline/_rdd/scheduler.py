"""Runs jobs: one task for each partition, on as many workers as pay off."""

import itertools
import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from .errors import JobError, java_error, job_failed
from .lineage import Node, Task
from .pool import Worker, WorkerEnded, import_path, pool, worker_environment
from .records import deserialize
from .worker import Surroundings

if TYPE_CHECKING:
    from .._context import SparkContext

#: Takes a partition's number and its records, and gives the task's result. It can be pickled.
Action = Callable[[int, Iterable[bytes]], Any]

#: A job that is over sooner than this gains nothing from another process, which takes as long to start.
SECONDS_BEFORE_ANOTHER_WORKER = 1.0


class Scheduler:
    """The jobs of one SparkContext."""

    def __init__(self, context: "SparkContext") -> None:
        self.context = context
        self.folder = context._temp_dir
        self.rdd_ids, self._stage_ids = itertools.count(), itertools.count()
        self.jobs: set[Job] = set()
        #: RDDs that the server may ask for. A view can outlive every DataFrame, so they stay until the context stops.
        self.kept: list[Node] = []

    def run(self, node: Node, action: Action, indexes: Iterable[int] | None = None) -> list[Any]:
        __tracebackhide__ = True
        wanted = list(range(node.count) if indexes is None else indexes)
        if absent := [index for index in wanted if not 0 <= index < node.count]:
            raise java_error("java.lang.IllegalArgumentException", f"There is no partition {absent[0]}.")
        results = self.run_tasks({index: node.task(index) for index in wanted}, action)
        return [results[index] for index in wanted]

    def run_tasks(self, tasks: Mapping[int, Task], action: Action) -> dict[int, Any]:
        __tracebackhide__ = True
        if self.context._spark.is_stopped:
            raise java_error("java.lang.IllegalStateException", "This RDD's SparkContext has been stopped.")
        if not any(task.needs_worker for task in tasks.values()):
            return {index: _run_here(task, index, action) for index, task in tasks.items()}
        job = Job(tasks, action, self.surroundings(), self.context.getJobTags())
        self.jobs.add(job)
        try:
            return job.run(min(len(tasks), self.context._threads))
        finally:
            self.jobs.discard(job)

    def surroundings(self) -> Surroundings:
        context = self.context
        environment = worker_environment() | context.environment
        stage, properties = next(self._stage_ids), dict(context._thread.properties)
        return Surroundings(import_path(), os.getcwd(), environment, context._files.root, stage, properties)

    def cancel(self, is_meant: Callable[["Job"], bool]) -> None:
        for job in filter(is_meant, list(self.jobs)):
            job.fail(job_failed("The job was cancelled."))

    def close(self) -> None:
        self.cancel(lambda job: True)
        self.kept.clear()
        if self.context._files.has_modules:
            pool.close()  # The next context may have other modules of the same names.


def _run_here(task: Task, index: int, action: Action) -> Any:
    __tracebackhide__ = True
    try:
        return action(index, task.partition())
    except (OSError, ValueError, EOFError) as error:
        raise job_failed(f"The task for partition {index} failed: {error}") from error


class Job:
    def __init__(self, tasks: Mapping[int, Task], action: Action, surroundings: Surroundings, tags: set[str]) -> None:
        self.surroundings, self.tags = surroundings, tags
        self._waiting, self._action = deque(tasks.items()), action
        self._results: dict[int, Any] = {}
        self._failure: BaseException | None = None
        self._busy: set[Worker] = set()
        self._lock = threading.Lock()
        self._is_all_taken = threading.Event()

    def run(self, slots: int) -> dict[int, Any]:
        __tracebackhide__ = True
        with ThreadPoolExecutor(slots) as threads:
            try:
                first = pool.take_idle() or Worker()
                helpers = [threads.submit(self._help) for _ in range(slots - 1)]
                self._serve(first)
                for helper in helpers:
                    helper.result()
            except BaseException as interruption:
                self.fail(interruption)
        if self._failure:
            raise self._failure
        return self._results

    def fail(self, failure: BaseException) -> None:
        """The only way to stop a function in mid-course is to end its process."""
        with self._lock:
            self._failure = self._failure or failure
            self._waiting.clear()
            self._is_all_taken.set()
            for worker in self._busy:
                worker.kill()

    def _help(self) -> None:
        worker = pool.take_idle()
        if worker or not self._is_all_taken.wait(SECONDS_BEFORE_ANOTHER_WORKER):
            self._serve(worker or Worker())

    def _serve(self, worker: Worker) -> None:
        while taken := self._take(worker):
            index, task = taken
            try:
                succeeded, result = worker.ask(pickle.dumps((self.surroundings, index, self._action, task.partition)))
            except WorkerEnded as error:
                return self.fail(_task_failed(index, str(error)))
            with self._lock:
                self._busy.discard(worker)
                if self._failure:  # It may have been killed just now.
                    worker.close()
                    return
            if succeeded:
                self._results[index] = result
            else:
                self.fail(_task_failed(index, f"org.apache.spark.api.python.PythonException: {result}"))
        pool.give_back(worker)

    def _take(self, worker: Worker) -> tuple[int, Task] | None:
        with self._lock:
            if len(self._waiting) <= 1:
                self._is_all_taken.set()
            if not self._waiting:
                return None
            self._busy.add(worker)
            return self._waiting.popleft()


def _task_failed(index: int, reason: str) -> JobError:
    return job_failed(f"The task for partition {index} failed. {reason}")


def _collect_records(index: int, partition: Iterable[bytes]) -> list[bytes]:
    return list(partition)


def items_of(rdd: Any, indexes: Iterable[int] | None = None) -> Iterator[Any]:
    """Runs a job that brings these partitions, or all, to the driver."""
    __tracebackhide__ = True
    partitions = rdd._jrdd.scheduler.run(rdd._jrdd, _collect_records, indexes)
    return deserialize(itertools.chain.from_iterable(partitions), rdd._jrdd_deserializer)
