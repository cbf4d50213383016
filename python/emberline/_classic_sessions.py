"""Gives Connect's sessions the members and the life cycle that they have on classic Spark."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

import pyspark
from pyspark.sql.connect.conf import RuntimeConf
from pyspark.sql.connect.session import SparkSession

from ._builder import Builder, builder_for_context
from ._context import SparkContext, is_classic
from ._patching import add, around, replace, require
from ._sessions import PASSED_OVER
from ._sql_context import HiveContext, SQLContext

STAND_INS = {
    SparkContext: ["pyspark", "pyspark.context", "pyspark.core.context"],
    SQLContext: ["pyspark", "pyspark.sql", "pyspark.sql.context"],
    HiveContext: ["pyspark", "pyspark.sql", "pyspark.sql.context"],
}


class _DefaultSession:
    def __get__(self, instance: object, owner: type) -> SparkSession | None:
        return SparkSession._default_session


def install() -> None:
    add(SparkContext, new_builder=staticmethod(builder_for_context))
    for stand_in, modules in STAND_INS.items():
        for module in filter(None, map(sys.modules.get, modules)):
            add(module, **{stand_in.__name__: stand_in})
    require(SparkSession, "_default_session", "_set_default_and_active_session", "version")
    server_version = vars(SparkSession)["version"].__get__

    def version(spark: SparkSession) -> str:
        """Libraries choose by it which of PySpark's functions to call."""
        return pyspark.__version__ if is_classic(spark) else str(server_version(spark))

    replace(SparkSession, version=property(version))
    add(SparkSession, __new__=staticmethod(_new), newSession=_new_session)
    add(SparkSession, _instantiatedSession=_DefaultSession(), _activeSession=_DefaultSession())
    around(SparkSession, "__init__")(_from_context)
    around(SparkSession, "stop")(_stop)
    around(RuntimeConf, "get")(_get_setting)


def _get_setting(method: Callable[..., object], conf: RuntimeConf, key: str, *args: Any, **kwargs: Any) -> object:
    """The builder's settings of the JVM never reach the server, but can be read back."""
    passed_over = vars(conf._client).get(PASSED_OVER, {})
    return passed_over[key] if key in passed_over else method(conf, key, *args, **kwargs)


def _new(cls: type, *args: Any, **kwargs: Any) -> Any:
    context = _context_in(args, kwargs)
    return context._spark if context else object.__new__(cls)


def _from_context(method: Callable[..., None], spark: SparkSession, *args: Any, **kwargs: Any) -> None:
    if not _context_in(args, kwargs):
        method(spark, *args, **kwargs)


def _context_in(args: tuple[object, ...], kwargs: Mapping[str, object]) -> SparkContext | None:
    """`SparkSession(sc)` is the session that the context belongs to."""
    first = args[0] if args else kwargs.get("sparkContext")
    return first if isinstance(first, SparkContext) else None


def _new_session(spark: Any) -> SparkSession:
    options = dict(spark.sparkContext._options)
    if not is_classic(spark):
        del options["spark.master"]
    return Builder().config(map=options).create()


def _stop(method: Callable[..., None], spark: SparkSession) -> None:
    try:
        if is_classic(spark) and not spark.is_stopped and not vars(spark)["_emberline"].keeps_tables:
            _forget_catalog(spark)
    finally:
        method(spark)


def _forget_catalog(spark: SparkSession) -> None:
    """Without Hive, the databases and tables of a classic session end with it."""
    if spark.sparkContext.getConf().get("spark.sql.catalogImplementation") == "hive":
        return

    def quoted(name: str) -> str:
        return "`" + name.replace("`", "``") + "`"

    for (database,) in spark.sql("SHOW DATABASES").collect():
        if database != "default":
            spark.sql(f"DROP DATABASE {quoted(database)} CASCADE")
    for table in spark.catalog.listTables("default"):
        if not table.isTemporary:
            spark.sql(f"DROP {'VIEW' if table.tableType == 'VIEW' else 'TABLE'} default.{quoted(table.name)}")
    for namespace, name, _ in spark.sql("SHOW VIEWS IN global_temp").collect():
        if namespace:
            spark.catalog.dropGlobalTempView(name)
