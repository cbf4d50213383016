"""A program that `emberline run` or `emberline submit` started. It gets the layer when it imports PySpark."""

import importlib.util
import json
import os
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: Holds a `Launch` of `src/cli/python-launch.ts`.
VARIABLE = "EMBERLINE_LAUNCH"


class _AroundImport:
    """An import hook that runs once, in place of the loading of a package, which it is given as a function."""

    def __init__(self, package: str, wrapper: Callable[[Callable[[], None]], None]) -> None:
        self._package, self._wrapper, self._is_searching = package, wrapper, False

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name != self._package or self._is_searching:
            return None
        self._is_searching = True
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._is_searching = False
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader, self._load)  # type: ignore[assignment]
        return spec

    def _load(self, load: Callable[[], None]) -> None:
        sys.meta_path.remove(self)
        self._wrapper(load)


class _Loader:
    def __init__(self, loader: Any, wrapper: Callable[[Callable[[], None]], None]) -> None:
        self._loader, self._wrapper = loader, wrapper

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader
        self._wrapper(lambda: self._loader.exec_module(module))


def prepare() -> None:
    launch = json.loads(os.environ[VARIABLE])
    if launch["command"] == "submit":
        del os.environ[VARIABLE]
        sys.path[1:1] = launch["importPath"]
    enter = {"run": _enter_run, "submit": _enter_submit}[launch["command"]]
    sys.meta_path.insert(0, _AroundImport("pyspark", lambda load: enter(launch, load)))


def _enter_run(launch: dict[str, Any], load: Callable[[], None]) -> None:
    from ._layer import Route, install
    from ._server import GivenServer

    load()
    server = GivenServer(launch["url"], launch["folder"], launch["keepsTables"], frozenset(launch["settingKeys"]))
    try:
        install(Route(server, needs_master=not launch["isClassic"]))
    except (ImportError, RuntimeError) as error:
        # Spark Connect itself may still work, and a program that needs no more must not be stopped.
        print(f"emberline: only Spark Connect is available to this program. {error}", file=sys.stderr)


def _enter_submit(launch: dict[str, Any], load: Callable[[], None]) -> None:
    from ._layer import Route, install
    from ._patching import install_subject
    from ._server import shared_server

    server = shared_server()
    server.command = launch["server"]
    server.options.update(launch["serverOptions"])
    server.start()
    load()
    install(Route(server, settings=launch["settings"], on_spark="give spark-submit the same command line"))
    install_subject("_submitted", server, launch["settings"])
