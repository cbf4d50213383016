"""What a classic session has and a Connect session lacks: a SparkContext, as far as one can do without a JVM."""

import getpass
import importlib
import os
import time
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NoReturn

import pyspark
from pyspark.errors import PySparkRuntimeError
from pyspark.sql.connect.session import SparkSession

from ._context_tasks import TaskMembers
from ._job_labels import JobLabels
from ._layer import current_route
from ._next_steps import next_step
from ._sessions import configure, setting_text

EXECUTOR_ENVIRONMENT = "spark.executorEnv."

_default_options: dict[str, str] = {}


class JvmUnavailable(AttributeError, NotImplementedError):
    """An AttributeError, so that code which looks before it leaps takes its path for Spark Connect."""


class _ActiveContext:
    def __get__(self, context: object, owner: type) -> "SparkContext | None":
        spark = SparkSession._default_session
        return vars(spark)["sparkContext"] if spark and is_classic(spark) and not spark.is_stopped else None


class _NoJvm:
    """PySpark asks the class whether a JVM runs, and users ask their context for that JVM."""

    def __get__(self, context: object, owner: type) -> None:
        if context is not None:
            raise AttributeError  # Which leads to `__getattr__`.


class SparkContext(TaskMembers, JobLabels):
    """Belongs to the sessions that were opened since the last `stop`."""

    new_builder: ClassVar[Callable[[], Any]]
    _active_spark_context = _ActiveContext()
    _jvm = _gateway = _NoJvm()
    uiWebUrl = None
    _spark: SparkSession
    _options: dict[str, str]
    is_classic: bool
    startTime: int

    def __new__(
        cls,
        master: str | None = None,
        appName: str | None = None,
        sparkHome: str | None = None,
        pyFiles: list[str] | None = None,
        environment: Mapping[str, str] | None = None,
        batchSize: int = 0,
        serializer: Any = None,
        conf: Any = None,
        **_: object,
    ) -> Any:
        given = {key: value for key, value in {"spark.master": master, "spark.app.name": appName}.items() if value}
        given |= {EXECUTOR_ENVIRONMENT + name: value for name, value in (environment or {}).items()}
        context = cls.new_builder().config(map=dict(conf.getAll() if conf else {}) | given).getOrCreate().sparkContext
        context._batchSize = batchSize or context._batchSize
        context._unbatched_serializer = serializer or context._unbatched_serializer
        for path in pyFiles or []:
            context.addPyFile(path)
        return context

    @classmethod
    def getOrCreate(cls, conf: Any = None) -> Any:
        return cls(conf=conf)

    @classmethod
    def setSystemProperty(cls, key: str, value: str) -> None:
        """One that is named like a setting is a default for later contexts."""
        if key.startswith("spark."):
            _default_options[key] = value
        else:
            importlib.import_module(f"{__package__}._jvm.system").System.setProperty(key, value)

    @classmethod
    def getSystemProperty(cls, key: str) -> Any:
        return _default_options.get(key) or importlib.import_module(f"{__package__}._jvm.system").System.getProperty(
            key
        )

    @property
    def appName(self) -> str:
        return self._options["spark.app.name"]

    @property
    def master(self) -> str:
        return self._options["spark.master"]

    @property
    def applicationId(self) -> str:
        return f"local-{self._spark.client._session_id}"

    @property
    def version(self) -> str:
        return self._spark.version

    @property
    def _threads(self) -> int:
        threads = self.master.removeprefix("local").strip("[]").partition(",")[0] or "1"
        return int(threads) if threads.isdigit() else os.cpu_count() or 1

    @property
    def defaultParallelism(self) -> int:
        return int(self._options.get("spark.default.parallelism", self._threads))

    @property
    def defaultMinPartitions(self) -> int:
        return min(self.defaultParallelism, 2)

    @property
    def environment(self) -> dict[str, str]:
        chosen = (key for key in self._options if key.startswith(EXECUTOR_ENVIRONMENT))
        return {key.removeprefix(EXECUTOR_ENVIRONMENT): self._options[key] for key in chosen}

    @property
    def resources(self) -> dict[str, object]:
        return {}

    def sparkUser(self) -> str:
        return os.environ.get("SPARK_USER") or getpass.getuser()

    def getConf(self) -> pyspark.SparkConf:
        return pyspark.SparkConf(loadDefaults=False).setAll(list(self._options.items()))

    @property
    def _conf(self) -> pyspark.SparkConf:
        """Unlike that of `getConf`, it is no copy."""
        conf = pyspark.SparkConf(loadDefaults=False)
        conf._conf = self._options
        return conf

    def setLogLevel(self, logLevel: str) -> None:
        """There is no JVM whose log it could quieten."""

    def stop(self) -> None:
        self._spark.stop()

    def __enter__(self) -> "SparkContext":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<SparkContext master={self.master} appName={self.appName}>"

    def __reduce__(self) -> NoReturn:
        raise PySparkRuntimeError(None, "CONTEXT_ONLY_VALID_ON_DRIVER", {})

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__"):
            raise AttributeError(name)
        refuse(f"sparkContext.{name}")


def refuse(what: str, reason: str | None = None) -> NoReturn:
    __tracebackhide__ = True
    current_route().on_refusal(what)
    reason = reason or f"It needs Spark's JVM, and there is none. {next_step(what)}"
    raise JvmUnavailable(f"Emberline does not support {what}. {reason}")


def adopt(spark: SparkSession, options: Mapping[str, object], is_classic: bool) -> None:
    """The builder that made a session decides what kind it is."""
    if "sparkContext" not in vars(spark):
        context = object.__new__(SparkContext)
        context._spark, context.is_classic = spark, is_classic
        context.startTime = int(time.time() * 1000)
        context._start_labels()
        context._options = {"spark.master": "local[*]", "spark.app.name": "pyspark-shell"}
        context._options |= {"spark.app.id": context.applicationId, **_default_options}
        context._options |= {key: setting_text(value) for key, value in options.items()}
        vars(spark).update(sparkContext=context, _sc=context)
        configure(spark, {key: value for key, value in _default_options.items() if key not in options})
        context._add_configured_files(context._options)
        if is_classic:
            spark.conf.set("spark.emberline.classicDataFrames", "true")


def is_classic(spark: SparkSession | None) -> bool:
    context = vars(spark).get("sparkContext") if spark else None
    return context is not None and context.is_classic
