"""Changing PySpark's classes in place, and failing clearly on a version whose internals have moved.

Each subject, such as pandas data, has one module that makes all its changes in `install()`, through these helpers.
"""

import functools
import importlib
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar

Wrapper = TypeVar("Wrapper", bound=Callable[..., Any])

_ABSENT = object()


class InternalsMoved(RuntimeError):
    def __init__(self, detail: str) -> None:
        version = getattr(sys.modules.get("pyspark"), "__version__", "of this version")
        super().__init__(
            f"Emberline cannot adapt PySpark {version}: {detail}."
            " Upgrade Emberline, or install a PySpark from 3.5 to 4.3."
        )


def install_subject(module: str, *arguments: object) -> None:
    """Imports a module of this package and calls its `install`. What it imports from PySpark is checked too."""
    try:
        importlib.import_module(f"{__package__}.{module}").install(*arguments)
    except ImportError as error:
        if (error.name or "").partition(".")[0] != "pyspark":
            raise
        raise InternalsMoved(str(error)) from error


def require(owner: object, *names: str) -> None:
    """Checks that a class or module has the members that we call or rely on."""
    for name in names:
        if inspect.getattr_static(owner, name, _ABSENT) is _ABSENT:
            raise InternalsMoved(f"it has no {_name_of(owner)}.{name}")


def require_parameters(owner: object, name: str, *parameters: str) -> None:
    """Checks that a function still has these parameters."""
    require(owner, name)
    present = inspect.signature(getattr(owner, name)).parameters
    for parameter in parameters:
        if parameter not in present:
            raise InternalsMoved(f"its {_name_of(owner)}.{name} has no parameter {parameter}")


def replace(owner: object, **members: object) -> None:
    """Puts these members in place of those that a class or module has."""
    require(owner, *members)
    add(owner, **members)


def add(owner: object, **members: object) -> None:
    """Gives a class or module these members, whether or not it has them in this version."""
    for name, member in members.items():
        setattr(owner, name, member)


def around(owner: object, name: str) -> Callable[[Wrapper], Wrapper]:
    """Makes the decorated function run in place of a method. It gets the method, and then the call's arguments."""
    require(owner, name)

    def install(wrapper: Wrapper) -> Wrapper:
        method = getattr(owner, name)

        @functools.wraps(method)
        def replacement(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            return wrapper(method, *args, **kwargs)

        setattr(owner, name, replacement)
        return wrapper

    return install


def _name_of(owner: Any) -> str:
    return f"{owner.__module__}.{owner.__qualname__}" if isinstance(owner, type) else str(owner.__name__)
