"""`SparkSession.builder`, which opens its sessions where the route leads."""

import os
import shlex
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from pyspark.sql.connect.session import SparkSession

from . import _context, _sessions
from ._layer import current_route

ConnectBuilder = SparkSession.Builder

APP_NAME = "spark.app.name"
CATALOG = "spark.sql.catalogImplementation"
#: Settings that a classic session always has, and that the server does not know.
OWN_SETTINGS = ("spark.master", "spark.app.id", "spark.submit.deployMode")


class Builder:
    """Stands in for `SparkSession.Builder`, and accepts whatever that of a classic or a Connect session does."""

    def __init__(self) -> None:
        self._options: dict[str, object] = {}
        self._channel_builder: Any = None

    def config(
        self, key: str | None = None, value: object = None, conf: Any = None, *, map: Mapping[str, object] | None = None
    ) -> "Builder":
        self._options.update(conf.getAll() if conf is not None else map if map is not None else {str(key): value})
        return self

    def master(self, master: str) -> "Builder":
        return self.config("spark.master", master)

    def remote(self, url: str = "sc://localhost", *, location: str | None = None) -> "Builder":
        return self.config("spark.remote", location or url)

    def channelBuilder(self, channelBuilder: object) -> "Builder":
        self._channel_builder = channelBuilder
        return self

    def appName(self, name: str) -> "Builder":
        return self.config(APP_NAME, name)

    def enableHiveSupport(self) -> "Builder":
        return self.config(CATALOG, "hive")

    def getOrCreate(self) -> SparkSession:
        route = current_route()
        with SparkSession._lock:
            if spark := _sessions.live_session(route.server if route.takes_every_builder else None):
                if not _sessions.is_on(route.server, spark) or self._is_for_elsewhere():
                    return self._for_pyspark().getOrCreate()
                _sessions.configure(spark, self._options, is_lenient=self._is_plain())
                return self._adopt(spark, self._options)
            return self.create()

    def create(self) -> SparkSession:
        if self._is_for_elsewhere():
            return self._for_pyspark().create()
        route = current_route()
        options = {**(route.settings or _submit_arguments()), **self._options}
        if self._is_plain():
            hive = {"spark.emberline.hiveSupport": True} if options.get(CATALOG) == "hive" else {}
            spark = _sessions.create(route.server, {**hive, **options}, is_plain=True)
        else:
            spark = _sessions.create(route.server, {APP_NAME: "pyspark-shell", **options})
        if _context.is_classic(self._adopt(spark, options)):
            known = vars(spark)["sparkContext"]._options
            known.setdefault("spark.submit.deployMode", "client")
            vars(spark.client).setdefault(_sessions.PASSED_OVER, {}).update({key: known[key] for key in OWN_SETTINGS})
        return spark

    def _remote(self) -> str | None:
        """Under `emberline run`, a program may also name another server in the variable."""
        if remote := self._options.get("spark.remote"):
            return str(remote)
        return os.environ.get("SPARK_REMOTE") if current_route().needs_master else None

    def _is_for_elsewhere(self) -> bool:
        route, remote = current_route(), self._remote()
        names_another = self._channel_builder or (remote and not route.server.owns(remote))
        return bool(names_another) and not route.takes_every_builder

    def _for_pyspark(self) -> ConnectBuilder:
        builder = ConnectBuilder().config(map=self._options)  # type: ignore[arg-type]
        if self._channel_builder:
            return builder.channelBuilder(self._channel_builder)
        return builder.remote(self._remote() or current_route().server.url())

    def _is_plain(self) -> bool:
        """Whether the program may have been written for Spark Connect, and must get just what that gives."""
        return current_route().needs_master and "spark.master" not in self._options

    def _adopt(self, spark: SparkSession, options: Mapping[str, object]) -> SparkSession:
        server = current_route().server
        # Some fixtures pass on SPARK_REMOTE if it is set, and would have made a classic session but for us.
        remote, mode = options.get("spark.remote"), options.get("spark.api.mode")
        asks_for_connect = not server.owns(str(remote)) if remote else mode == "connect"
        os.environ["SPARK_REMOTE"] = server.url()
        _context.adopt(spark, options, is_classic=not (asks_for_connect or self._is_plain()))
        return spark


def builder_for_context() -> Builder:
    """No program for Spark Connect makes a SparkContext, so its session is classic even where it names no master."""
    return Builder().master("local[*]") if current_route().needs_master else Builder()


def _submit_arguments() -> dict[str, str]:
    """The settings that classic PySpark would start its JVM with."""
    words = shlex.split(os.environ.get("PYSPARK_SUBMIT_ARGS", ""))
    keys = {"--master": "spark.master", "--name": "spark.app.name"}
    keys["--driver-java-options"] = "spark.driver.extraJavaOptions"
    pairs = list(pairwise(words))
    flags = {keys[flag]: value for flag, value in pairs if flag in keys}
    return dict(value.split("=", 1) for flag, value in pairs if flag in ("--conf", "-c") and "=" in value) | flags
