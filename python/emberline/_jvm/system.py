"""`java.lang.System`."""

import gc
import getpass
import os
import tempfile
import time

from .objects import JavaObject, java_class, refuse_member

#: Properties that only a JVM could tell.
UNKNOWN = ("java.", "os.", "sun.", "user.", "file.", "spark.")

_properties: dict[str, str] = {}


@java_class("java.lang.System")
class System(JavaObject):
    @staticmethod
    def getProperty(key: str, default: str | None = None) -> str | None:
        known = {"user.dir": os.getcwd, "user.name": getpass.getuser, "java.io.tmpdir": tempfile.gettempdir}
        if key in _properties:
            return _properties[key]
        if key in known:
            return known[key]()
        return refuse_member(f"System.getProperty({key!r})") if key.startswith(UNKNOWN) else default

    @staticmethod
    def setProperty(key: str, value: str) -> str | None:
        if key.startswith(("spark.", "user.timezone")):
            refuse_member(f"System.setProperty({key!r})")
        previous, _properties[key] = _properties.get(key), value
        return previous

    @staticmethod
    def getenv(name: str) -> str | None:
        return os.environ.get(name)

    @staticmethod
    def currentTimeMillis() -> int:
        return time.time_ns() // 1_000_000

    @staticmethod
    def gc() -> None:
        gc.collect()
