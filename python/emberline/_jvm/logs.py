"""The loggers of log4j 1 and 2 and of SLF4J, which write to the loggers of the same names in `logging`."""

import logging
import sys
from typing import Any

from . import log_levels
from .objects import JavaObject, Value, java_class

LEVELS = {"ALL": 1, "TRACE": 5, "DEBUG": 10, "INFO": 20, "WARN": 30, "ERROR": 40, "FATAL": 50, "OFF": 100}
FORMAT = logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s", "%y/%m/%d %H:%M:%S")


@java_class("org.apache.log4j.Level", "org.apache.logging.log4j.Level")
class Level(Value):
    def __init__(self, name: str) -> None:
        self._name = name

    @staticmethod
    def toLevel(name: str) -> "Level":
        return Level(name.upper() if name.upper() in LEVELS else "DEBUG")

    def toString(self) -> str:
        return self._name


for _name in LEVELS:
    setattr(Level, _name, Level(_name))


def _writer(level: str) -> Any:
    return lambda logger, message, *values: logger.log(Level(level), message, *values)


def _test(level: str) -> Any:
    return lambda logger: logger.isEnabledFor(Level(level))


@java_class(
    "org.apache.log4j.Logger",
    "org.apache.log4j.LogManager",
    "org.apache.logging.log4j.LogManager",
    "org.slf4j.LoggerFactory",
)
class Logger(JavaObject):
    """Levels are kept apart from Python's, so that quietening Spark does not silence the program's own logs."""

    def __init__(self, name: str) -> None:
        self._name = name

    @staticmethod
    def getLogger(name: str) -> "Logger":
        return Logger(name)

    @staticmethod
    def getRootLogger() -> "Logger":
        return Logger("")

    def getName(self) -> str:
        return self._name or "root"

    def setLevel(self, level: Level | None) -> None:
        if level is None:
            log_levels.pop(self._name, None)
        else:
            log_levels[self._name] = level._name

    def getLevel(self) -> Level:
        return Level(self._given_level() or "WARN")

    getEffectiveLevel = getLevel

    def isEnabledFor(self, level: Level) -> bool:
        """Until log4j has been given a level, `logging` decides."""
        if given := self._given_level():
            return LEVELS[level._name] >= LEVELS[given]
        return logging.getLogger(self._name).isEnabledFor(LEVELS[level._name])

    def log(self, level: Level, message: object, *values: object) -> None:
        if not self.isEnabledFor(level):
            return
        first, *rest = str(message).split("{}", len(values))
        text = first + "".join(f"{value}{after}" for value, after in zip(values, rest, strict=False))
        logger = logging.getLogger(self._name)
        record = logger.makeRecord(logger.name, LEVELS[level._name], "", 0, text, (), None)
        if logger.hasHandlers():
            logger.handle(record)
        else:
            record.levelname = level._name
            print(FORMAT.format(record), file=sys.stderr)

    trace, debug, info, warn, error, fatal = map(_writer, ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"])
    isTraceEnabled, isDebugEnabled, isInfoEnabled = map(_test, ["TRACE", "DEBUG", "INFO"])
    isWarnEnabled, isErrorEnabled = map(_test, ["WARN", "ERROR"])

    def _given_level(self) -> str | None:
        name = self._name
        while name and name not in log_levels:
            name = name.rpartition(".")[0]
        return log_levels.get(name)


@java_class("org.apache.logging.log4j.core.config.Configurator")
class Configurator(JavaObject):
    @staticmethod
    def setLevel(name: str, level: Level) -> None:
        Logger(name).setLevel(level)

    setRootLevel = staticmethod(Logger("").setLevel)
