"""Runs PySpark code on a local server that starts at once and needs no Java."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

__all__ = ["activate", "session"]


def activate(
    *,
    warehouse: str | os.PathLike[str] | None = None,
    memory_limit: str | None = None,
    mounts: Mapping[str, str | os.PathLike[str]] | None = None,
) -> None:
    """Makes classic PySpark code in this process, such as a notebook's, run on Emberline.

    `warehouse` is a folder that keeps tables from one process to the next, and `memory_limit` a size such as "4GB".
    `mounts` gives local folders that stand in for other places, as in `{"s3a://bucket/": "data"}`.
    Calling it again with the same arguments changes nothing.

    >>> activate(memory_limit="1GB")
    >>> from pyspark.sql import SparkSession
    >>> SparkSession.builder.master("local[*]").getOrCreate().range(3).count()
    3
    """
    from ._activation import activate
    from ._server import mount_variable

    activate(
        {
            "EMBERLINE_WAREHOUSE": warehouse and os.path.abspath(warehouse),
            "EMBERLINE_MEMORY_LIMIT": memory_limit,
            "EMBERLINE_MOUNT": None if mounts is None else mount_variable(mounts.items()),
        }
    )


def session(conf: Mapping[str, object] | None = None) -> "SparkSession":
    """Gives a session on a server that lives as long as this process, with the settings in `conf`.

    Later calls give the same session until it is stopped.

    >>> session().sql("SELECT hypot(3, 4) AS h").collect()
    [Row(h=5.0)]
    """
    # pytest loads this package in every run, with or without the flag, so nothing heavy is imported before now.
    from ._loading import load_pyspark
    from ._server import shared_server

    server = shared_server()
    server.start()
    load_pyspark()
    from ._sessions import get_or_create

    return get_or_create(server, conf or {})  # type: ignore[return-value]


def load_ipython_extension(shell: object) -> None:
    """`%load_ext emberline` calls `activate()`, and adds `%%sql`, tables for DataFrames and a progress bar."""
    from ._loading import load_pyspark

    activate()
    load_pyspark()
    from ._notebook import install

    install(shell)
