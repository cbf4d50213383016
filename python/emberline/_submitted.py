"""What a job sees of having been started by spark-submit."""

import atexit
import sys
from collections.abc import Callable, Mapping
from typing import Any

from pyspark import SparkConf
from pyspark.sql.connect.session import SparkSession

from ._context import is_classic
from ._jvm import log_levels
from ._patching import around
from ._server import Server


def install(server: Server, settings: Mapping[str, str]) -> None:
    log_levels[""] = settings.get("spark.log.level", "INFO").upper()

    @around(SparkConf, "__init__")
    def with_settings(method: Callable[..., None], conf: SparkConf, loadDefaults: bool = True, **kwargs: Any) -> None:
        method(conf, loadDefaults, **kwargs)
        if loadDefaults:
            conf.setAll(list(settings.items()))

    @around(SparkSession, "stop")
    def stop(method: Callable[..., None], spark: SparkSession) -> None:
        try:
            _warn_of_tables(spark)
        finally:
            method(spark)

    def _warn_of_tables(spark: SparkSession | None) -> None:
        if spark and is_classic(spark) and not spark.is_stopped and not server.keeps_tables:
            tables = [table for each in spark.catalog.listDatabases() for table in spark.catalog.listTables(each.name)]
            if names := ", ".join(table.name for table in tables if table.tableType == "MANAGED"):
                message = f"These tables end with the job: {names}. To keep them, add --warehouse DIR."
                print(f"emberline: {message}", file=sys.stderr)

    atexit.register(lambda: _warn_of_tables(SparkSession._default_session))
