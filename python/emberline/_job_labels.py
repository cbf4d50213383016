"""The labels that a thread gives its RDD jobs, and cancelling jobs by them."""

import threading
from collections.abc import Callable
from typing import Any

GROUP = "spark.jobGroup.id"


class _ThreadLabels(threading.local):
    def __init__(self) -> None:
        self.properties: dict[str, str] = {}
        self.tags: set[str] = set()


class JobLabels:
    """A part of `SparkContext`."""

    _thread: _ThreadLabels

    def _start_labels(self) -> None:
        self._thread = _ThreadLabels()

    def setLocalProperty(self, key: str, value: str | None) -> None:
        if value is None:
            self._thread.properties.pop(key, None)
        else:
            self._thread.properties[key] = value

    def getLocalProperty(self, key: str) -> str | None:
        return self._thread.properties.get(key)

    def setJobDescription(self, value: str | None) -> None:
        self.setLocalProperty("spark.job.description", value)

    def setInterruptOnCancel(self, interruptOnCancel: bool) -> None:
        self.setLocalProperty("spark.job.interruptOnCancel", str(interruptOnCancel).lower())

    def setJobGroup(self, groupId: str | None, description: str | None, interruptOnCancel: bool = False) -> None:
        self.setLocalProperty(GROUP, groupId)
        self.setJobDescription(description)
        self.setInterruptOnCancel(interruptOnCancel)

    def addJobTag(self, tag: str) -> None:
        self._thread.tags.add(tag)

    def removeJobTag(self, tag: str) -> None:
        self._thread.tags.discard(tag)

    def getJobTags(self) -> set[str]:
        return set(self._thread.tags)

    def clearJobTags(self) -> None:
        self._thread.tags.clear()

    def cancelJobGroup(self, groupId: str) -> None:
        self._cancel(lambda job: job.surroundings.properties.get(GROUP) == groupId)

    def cancelJobsWithTag(self, tag: str) -> None:
        self._cancel(lambda job: tag in job.tags)

    def cancelAllJobs(self) -> None:
        self._cancel(lambda job: True)

    def _cancel(self, is_meant: Callable[[Any], bool]) -> None:
        if scheduler := vars(self).get("_scheduler"):
            scheduler.cancel(is_meant)
