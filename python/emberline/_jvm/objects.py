"""Python objects that stand in for Java's, and refuse by name whatever they lack."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, TypeVar

from pyspark.sql.connect.session import SparkSession

from .._context import refuse

if TYPE_CHECKING:
    Py4JJavaError = Exception
else:
    try:
        from py4j.protocol import Py4JJavaError
    except ImportError:  # pyspark-client comes without Py4J.
        Py4JJavaError = Exception

T = TypeVar("T")
Class = TypeVar("Class", bound=type["JavaObject"])

CLASSES: dict[str, type["JavaObject"]] = {}


def refuse_member(name: str) -> NoReturn:
    __tracebackhide__ = True
    refuse(f"the JVM's {name}")


def active_session() -> SparkSession:
    return SparkSession.active()


class JavaObject:
    #: The names of its class and of those that it derives from.
    _java_names: ClassVar[tuple[str, ...]] = ("java.lang.Object",)

    def __init__(self, *_: object) -> None:
        refuse_member(f"{self._java_names[0]}(...)")

    def __getattr__(self, name: str) -> Any:
        __tracebackhide__ = True
        if name.startswith("_"):
            raise AttributeError(name)
        refuse_member(f"{self._java_names[0]}.{name}")

    def __str__(self) -> str:
        return str(self.toString()) if hasattr(type(self), "toString") else repr(self)

    def getClass(self) -> "ClassObject":
        return ClassObject(self._java_names[0])


def java_class(*names: str) -> Callable[[Class], Class]:
    """Makes a class reachable from `_jvm`: by its own name, and then by those that it also answers for."""

    def register(cls: Class) -> Class:
        cls._java_names = names
        CLASSES.update(dict.fromkeys(names, cls))
        return cls

    return register


class Value(JavaObject):
    """Equal to another of its class that has the same text."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and str(other) == str(self)

    def __hash__(self) -> int:
        return hash(str(self))

    def equals(self, other: object) -> bool:
        return self == other


@java_class("java.lang.Class")
class ClassObject(JavaObject):
    def __init__(self, name: str) -> None:
        self._name = name

    def getName(self) -> str:
        return self._name

    def getSimpleName(self) -> str:
        return self._name.rpartition(".")[2]

    getCanonicalName = getName


@java_class("java.lang.Throwable")
class Throwable(JavaObject):
    def __init__(self, class_name: str, message: str) -> None:
        self._class_name, self._message = class_name, message

    def getMessage(self) -> str:
        return self._message

    def getCause(self) -> None:
        return None

    def getClass(self) -> ClassObject:
        return ClassObject(self._class_name)

    def toString(self) -> str:
        return f"{self._class_name}: {self._message}"


class JavaError(Py4JJavaError):
    """What Py4J raises for an exception in a Java method."""

    def __init__(self, class_name: str, message: str) -> None:
        self.args = (class_name, message)
        self.java_exception = Throwable(class_name, message)
        self.errmsg = message

    def __str__(self) -> str:
        return self.java_exception.toString()


@java_class("scala.Option")
class Option(JavaObject, Generic[T]):
    def __init__(self, value: T | None) -> None:
        self._value = value

    def isEmpty(self) -> bool:
        return self._value is None

    def nonEmpty(self) -> bool:
        return self._value is not None

    isDefined = nonEmpty

    def get(self) -> T:
        if self._value is None:
            raise JavaError("java.util.NoSuchElementException", "None.get")
        return self._value


@java_class("java.util.Iterator")
class JavaIterator(JavaObject, Generic[T]):
    def __init__(self, items: Iterable[T]) -> None:
        self._rest = list(items)[::-1]

    def hasNext(self) -> bool:
        return bool(self._rest)

    def next(self) -> T:
        if not self._rest:
            raise JavaError("java.util.NoSuchElementException", "The iterator has no more items.")
        return self._rest.pop()

    def __iter__(self) -> Any:
        while self._rest:
            yield self._rest.pop()
