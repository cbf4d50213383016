"""The files that a SparkContext hands to its tasks, which find them with `SparkFiles.get`."""

import importlib
import os
import shutil
import sys
from pathlib import Path
from typing import Any

from ._local_paths import file_uri, local_of

PACKAGE_ENDINGS = (".zip", ".egg", ".jar", ".whl")


class AddedFiles:
    """RDD functions and the driver read copies in `root`. UDFs get the files as artifacts of the session."""

    def __init__(self, spark: Any, root: str) -> None:
        self.root = root
        self.files: list[str] = []
        self.archives: list[str] = []
        self._spark = spark
        self._import_path: list[str] = []
        os.mkdir(root)

    def add_file(self, path: str, recursive: bool, kind: str = "file") -> str:
        source = _local(path)
        copy = os.path.join(self.root, os.path.basename(source))
        if file_uri(source) in self.files:
            return copy
        if not os.path.isdir(source):
            shutil.copy(source, copy)
            self._spark.addArtifacts(_url(source), **{kind: True})
        elif recursive:
            shutil.copytree(source, copy)
            archive = shutil.make_archive(f"{self.root}-{len(self.files)}", "zip", source)
            self._spark.addArtifacts(_url(archive, os.path.basename(source)), archive=True)
        else:
            raise IsADirectoryError(f"{source} is a folder, which addFile takes only with recursive=True.")
        self.files.append(file_uri(source))
        return copy

    def add_python_file(self, path: str) -> None:
        copy = self.add_file(path, recursive=False, kind="pyfile")
        self._import_path.append(copy if copy.lower().endswith(PACKAGE_ENDINGS) else self.root)
        sys.path.insert(1, self._import_path[-1])
        importlib.invalidate_caches()

    def add_archive(self, path: str) -> None:
        source, _, alias = _local(path).partition("#")
        if file_uri(source) not in self.archives:
            target = os.path.join(self.root, alias or os.path.basename(source))
            options: Any = {"format": "zip"} if source.endswith((".zip", ".jar")) else {"filter": "data"}
            shutil.unpack_archive(source, target, **options)
            self._spark.addArtifacts(_url(source, alias), archive=True)
            self.archives.append(file_uri(source))

    @property
    def has_modules(self) -> bool:
        return bool(self._import_path)


def _url(local: str, alias: str = "") -> str:
    """PySpark would take a drive for a scheme, or the alias for a part of the name."""
    return Path(local).absolute().as_uri() + (f"#{alias}" if alias else "")


def _local(path: str) -> str:
    return local_of(path)
