"""Opens PySpark's Connect sessions on our server."""

import os
import re
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pyspark
from pyspark.errors import AnalysisException, PySparkException
from pyspark.serializers import CloudPickleSerializer
from pyspark.sql.connect.client import core
from pyspark.sql.connect.session import SparkSession

from ._patching import around
from ._server import Server
from ._settings_cache import applied_options, remember_settings

VERSION = tuple(int(part) for part in pyspark.__version__.split(".")[:2])

#: Settings that Spark turned on by default in a version. Code that was written for an earlier one expects them off.
ON_SINCE = {
    "spark.sql.ansi.enabled": (4, 0),
    "spark.sql.execution.pandas.convertToArrowArraySafely": (4, 1),
    "spark.sql.execution.pythonUDF.arrow.enabled": (4, 2),
    "spark.sql.execution.pythonUDTF.arrow.enabled": (4, 2),
    # By its older name, so that either name overrides it.
    "spark.sql.execution.arrow.enabled": (4, 2),
}

#: The server has Delta tables with or without it.
DELTA_CATALOG = ("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")

#: Without the second, gRPC starts a thread for each query and hands every response over from it.
CHANNEL_OPTIONS = [("grpc.enable_http_proxy", 0), ("SingleThreadedUnaryStream", 1)]

#: The attribute of a client that holds the settings which `configure` passed over.
PASSED_OVER = "_emberline_passed_over"


def get_or_create(server: Server, options: Mapping[str, object]) -> SparkSession:
    with SparkSession._lock:
        spark = live_session(server)
        if not spark:
            return create(server, options)
        configure(spark, options)
        return spark


def live_session(server: Server | None) -> SparkSession | None:
    """The session of this thread or else of the process, on the given server or on any."""
    candidates = (SparkSession.getActiveSession(), SparkSession._default_session)
    live = (spark for spark in candidates if spark and not spark.is_stopped)
    return next((spark for spark in live if not server or is_on(server, spark)), None)


def is_on(server: Server, spark: SparkSession) -> bool:
    return vars(spark).get("_emberline") is server


def create(server: Server, options: Mapping[str, object], is_plain: bool = False) -> SparkSession:
    """A plain session has the server's defaults, and only warns of a bad setting, as Spark Connect's builder does."""
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    _share_import_path_when_pickling(server)
    channel_builder: Any = getattr(core, "DefaultChannelBuilder", core.ChannelBuilder)
    spark = SparkSession(channel_builder(server.url_for_session(), list(CHANNEL_OPTIONS)))
    vars(spark)["_emberline"] = server
    # Loopback does not break, so resumable results would only cost round trips, and retries only hide a dead server.
    spark.client.disable_reattachable_execute()
    if VERSION >= (4, 0):
        spark.client.set_retry_policies([])
    else:
        vars(spark.client)["_retry_policy"]["max_retries"] = 1
    remember_settings(spark.client)
    defaults = {key: value for key, value in _defaults(options).items() if key not in server.settings}
    configure(spark, options if is_plain else {**defaults, **options}, is_lenient=is_plain)
    SparkSession._set_default_and_active_session(spark)
    return spark


def _defaults(options: Mapping[str, object]) -> dict[str, object]:
    defaults: dict[str, object] = {key: False for key, since in ON_SINCE.items() if since > VERSION}
    defaults["spark.python.sql.dataFrameDebugging.enabled"] = True
    if VERSION < (4, 0):
        defaults["spark.emberline.spark3ColumnNames"] = True
        defaults["spark.sql.legacy.timeParserPolicy"] = "EXCEPTION"
        defaults["spark.databricks.delta.vacuum.retentionWindowIgnore.enabled"] = False
    if options.get("spark.sql.catalogImplementation") == "hive":
        # That setting itself is fixed when the server starts.
        defaults["spark.emberline.hiveSupport"] = True
        defaults["spark.sql.legacy.createHiveTableByDefault"] = VERSION < (4, 0)
    # A session's zone is by default that of its JVM.
    if zone := re.search(r"-Duser\.timezone=(\S+)", str(options.get("spark.driver.extraJavaOptions"))):
        defaults["spark.sql.session.timeZone"] = zone[1].strip("'\"")
    return defaults


def configure(spark: SparkSession, options: Mapping[str, object], is_lenient: bool = False) -> None:
    """Passes over settings that describe a JVM."""
    texts = {key: setting_text(value) for key, value in options.items() if value is not None}
    if texts in applied_options(spark.client):
        return
    has_failed = False
    for key, text in texts.items():
        try:
            if not _set(spark, key, text):
                vars(spark.client).setdefault(PASSED_OVER, {}).setdefault(key, text)
        except PySparkException as error:
            if not is_lenient:
                raise
            has_failed = True
            warnings.warn(f"{key} was not set: {error}", stacklevel=3)
    if not has_failed:
        applied_options(spark.client).append(texts)


def _set(spark: SparkSession, key: str, text: str) -> bool:
    if key in ("spark.master", "spark.remote") or (key, text) == DELTA_CATALOG:
        return False
    try:
        spark.conf.set(key, text)
    except AnalysisException as error:
        if "[CANNOT_MODIFY_" not in str(error):
            raise
        return False
    return True


def setting_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


@cache
def _share_import_path_when_pickling(server: Server) -> None:
    @around(CloudPickleSerializer, "dumps")
    def dumps(method: Callable[..., bytes], *args: object) -> bytes:
        server.share_import_path()
        return method(*args)
