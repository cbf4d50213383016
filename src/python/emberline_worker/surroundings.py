"""Gives users' code the import path, environment and files that it would have on Spark."""

import importlib
import json
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

#: Names a file in which the `emberline` package keeps the client's `sys.path`.
CLIENT_PATH_FILE = os.environ.get("EMBERLINE_CLIENT_PATH_FILE")
OWN_PATH = list(sys.path)
OWN_ENVIRONMENT = dict(os.environ)


def enter(task: dict[str, Any]) -> None:
    set_environment({**OWN_ENVIRONMENT, **task["environment"]})
    clients = json.loads(Path(CLIENT_PATH_FILE).read_bytes()) if CLIENT_PATH_FILE else []
    sys.path[:] = dict.fromkeys([*clients, *OWN_PATH])
    if artifacts := task.get("artifacts"):
        sys.path[:0] = open_artifacts(Path(artifacts))
        importlib.invalidate_caches()


def set_environment(wanted: dict[str, str]) -> None:
    # As on a cluster, a function cannot open a session of its own.
    wanted.pop("SPARK_REMOTE", None)
    for name in os.environ.keys() - wanted.keys():
        del os.environ[name]
    os.environ.update({name: value for name, value in wanted.items() if os.environ.get(name) != value})
    if hasattr(time, "tzset"):
        time.tzset()
    elif sys.platform != "win32":
        # A Python that was cross-compiled, such as conda-forge's for arm64, lacks the function but not the C library's.
        import ctypes

        ctypes.CDLL(None).tzset()


def open_artifacts(folder: Path) -> list[str]:
    """Makes the session's files the working directory, and gives the import path of its Python files."""
    files, modules = folder / "files", folder / "pyfiles"
    files.mkdir(exist_ok=True)
    for archive in sorted(folder.glob("archives/*")):
        name, _, alias = archive.name.partition("#")
        unpack(archive, name, files / (alias if alias.strip(".") else name))
    if any(files.iterdir()):
        os.chdir(files)
    # The client-only distribution has no SparkFiles.
    if spark_files := getattr(importlib.import_module("pyspark"), "SparkFiles", None):
        spark_files._root_directory, spark_files._is_running_on_worker = str(files), True
    packages = [path for path in sorted(modules.glob("*")) if path.suffix in (".zip", ".egg", ".jar", ".whl")]
    return [str(path) for path in (modules, *packages, files)]


def unpack(archive: Path, name: str, target: Path) -> None:
    if target.exists():
        return
    staging = tempfile.mkdtemp(dir=archive.parent.parent)
    if name.endswith((".zip", ".jar")):
        shutil.unpack_archive(archive, staging, "zip")
    else:
        shutil.unpack_archive(archive, staging, "tar", filter="data")
    try:
        os.rename(staging, target)
    except OSError:
        if not target.exists():  # Otherwise another worker was first.
            raise
