"""What a SparkContext gives to tasks, and its ways of making RDDs. Each is loaded when it is first used."""

import importlib
import os
import tempfile
import uuid
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import pyspark
from pyspark.serializers import AutoBatchedSerializer, BatchedSerializer, CPickleSerializer

from ._layer import current_route
from ._local_paths import file_uri
from ._patching import add, install_subject

#: The methods of a context that modules of `_rdd` have, under the same names.
RDD_METHODS = {
    "sources": "parallelize range emptyRDD union runJob textFile wholeTextFiles binaryFiles binaryRecords",
    "hadoop_inputs": "pickleFile sequenceFile hadoopFile hadoopRDD newAPIHadoopFile newAPIHadoopRDD",
}


def load_rdds(module: str, feature: str) -> Any:
    """Gives a module of `_rdd`, for a feature that needs it."""
    __tracebackhide__ = True
    if not hasattr(pyspark, "RDD"):
        from ._context import refuse

        advice = "RDDs need the full PySpark, though still no Java: pip uninstall pyspark-client; pip install pyspark"
        refuse(f"{feature} with pyspark-client alone", advice)
    _patch_rdds()
    return importlib.import_module(f"{__package__}._rdd.{module}")


@cache
def _patch_rdds() -> None:
    install_subject("_rdd.patches")


def _method(module: str, name: str) -> Any:
    def method(*args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        return getattr(load_rdds(module, f"sparkContext.{name}"), name)(*args, **kwargs)

    method.__name__ = name
    return method


class TaskMembers:
    """A part of `SparkContext`."""

    _spark: Any
    _batchSize = 0
    _unbatched_serializer = CPickleSerializer()
    _checkpoint_folder: str | None = None
    profiler_collector = None

    @property
    def serializer(self) -> object:
        inner = self._unbatched_serializer
        return BatchedSerializer(inner, self._batchSize) if self._batchSize else AutoBatchedSerializer(inner)

    @cached_property
    def _temp_dir(self) -> str:
        return tempfile.mkdtemp(prefix="context-", dir=current_route().server.folder)

    @cached_property
    def _scheduler(self) -> Any:
        return load_rdds("scheduler", "RDDs").Scheduler(self)

    @cached_property
    def _files(self) -> Any:
        from ._spark_files import AddedFiles

        return AddedFiles(self._spark, os.path.join(self._temp_dir, "files"))

    def broadcast(self, value: object) -> Any:
        from ._shared_variables import Broadcast

        return Broadcast(self._temp_dir, value)

    def accumulator(self, value: object, accum_param: object = None) -> Any:
        from ._shared_variables import Accumulator

        return Accumulator(self._temp_dir, value, accum_param)

    def addFile(self, path: str, recursive: bool = False) -> None:
        self._files.add_file(path, recursive)

    def addPyFile(self, path: str) -> None:
        self._files.add_python_file(path)

    def addArchive(self, path: str) -> None:
        self._files.add_archive(path)

    @property
    def listFiles(self) -> list[str]:
        return list(self._files.files)

    @property
    def listArchives(self) -> list[str]:
        return list(self._files.archives)

    def _add_configured_files(self, options: Mapping[str, str]) -> None:
        methods = {
            "spark.files": self.addFile,
            "spark.submit.pyFiles": self.addPyFile,
            "spark.archives": self.addArchive,
        }
        for key, add_file in methods.items():
            for path in filter(None, options.get(key, "").split(",")):
                add_file(path)

    def setCheckpointDir(self, dirName: str) -> None:
        """Only RDDs write there. The folder is made when one does."""
        self._checkpoint_folder = f"{dirName}/{uuid.uuid4()}"

    def getCheckpointDir(self) -> str | None:
        folder = self._checkpoint_folder
        return folder if not folder or ":/" in folder[2:] else file_uri(folder)

    def _release(self) -> None:
        """Broadcasts and accumulators can still be read after this, so their files stay until the process ends."""
        if scheduler := vars(self).get("_scheduler"):
            scheduler.close()


for _module, _names in RDD_METHODS.items():
    add(TaskMembers, **{name: _method(_module, name) for name in _names.split()})
