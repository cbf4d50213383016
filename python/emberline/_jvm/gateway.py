"""`_jvm` and `_gateway`, which find Java's classes by their dotted names as Py4J does."""

from typing import TYPE_CHECKING, Any, NoReturn

# These register classes.
from . import columns, containers, data_types, datasets, delta, file_system, logs, sessions, system  # noqa: F401
from .objects import CLASSES, JavaObject, java_class, refuse_member

if TYPE_CHECKING:
    Py4JClass = object
    Py4JPackage = object
else:
    try:
        from py4j.java_gateway import JavaClass as Py4JClass
        from py4j.java_gateway import JavaPackage as Py4JPackage
    except ImportError:  # pyspark-client comes without Py4J.
        Py4JClass = Py4JPackage = object

#: Java's and PySpark's own imports, by which `_jvm.System` is `_jvm.java.lang.System`.
IMPORTS = [
    "java.lang.*",
    "org.apache.spark.api.python.*",
    "org.apache.spark.sql.*",
    "org.apache.spark.sql.api.python.*",
]


class JavaClass(Py4JClass):
    def __init__(self, name: str) -> None:
        self._fqn = name

    def __call__(self, *args: object) -> JavaObject:
        __tracebackhide__ = True
        return CLASSES[self._fqn](*args)

    def __getattr__(self, name: str) -> Any:
        __tracebackhide__ = True
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "MODULE$":  # A Scala object, whose methods are static ones here.
            return self
        cls = CLASSES[self._fqn]
        return getattr(cls, name) if hasattr(cls, name) else refuse_member(f"{self._fqn}.{name}")

    def __dir__(self) -> list[str]:
        return dir(CLASSES[self._fqn])


class JavaPackage(Py4JPackage):
    """As in Py4J, also any class that is not there. It fails when it is used."""

    def __init__(self, name: str) -> None:
        self._fqn = name

    def __call__(self, *_: object) -> NoReturn:
        __tracebackhide__ = True
        refuse_member(self._fqn)

    def __getattr__(self, name: str) -> Any:
        __tracebackhide__ = True
        if name.startswith("_"):
            raise AttributeError(name)
        if self._fqn.rpartition(".")[2][:1].isupper():
            refuse_member(f"{self._fqn}.{name}")
        return _find(f"{self._fqn}.{name}")

    def __dir__(self) -> list[str]:
        return []


def _find(name: str) -> JavaClass | JavaPackage:
    return JavaClass(name.removesuffix("$")) if name.removesuffix("$") in CLASSES else JavaPackage(name)


class _Importer:
    """Takes the one command that Py4J's `java_import` sends, whose fourth line is the name."""

    def send_command(self, command: str) -> str:
        if not command.startswith("j\ni\n"):
            refuse_member("Py4J connection")
        IMPORTS.append(command.split("\n")[3])
        return "yv"


class View:
    _id = "rj"
    _gateway_client = _Importer()

    def __getattr__(self, name: str) -> JavaClass | JavaPackage:
        if name.startswith("_"):
            raise AttributeError(name)
        imported = (line.replace("*", name) for line in IMPORTS if line.endswith((".*", f".{name}")))
        return _find(next((full for full in imported if full in CLASSES), name))


@java_class("py4j.GatewayServer")
class Gateway(JavaObject):
    jvm = View()

    def __init__(self) -> None:
        pass


@java_class("py4j.reflection.TypeUtil")
class TypeUtil(JavaObject):
    @staticmethod
    def isInstanceOf(class_name: str, value: JavaObject) -> bool:
        """What Py4J's `is_instance_of` calls."""
        return class_name in (value.getClass().getName(), *value._java_names)


def view_for(_: object) -> View:
    return Gateway.jvm


def gateway_for(_: object) -> Gateway:
    return Gateway()
