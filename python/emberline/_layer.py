"""The layer that makes classic PySpark run on Emberline. Every way in installs it, with a route of its own."""

import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

from ._loading import load_pyspark
from ._server import Server


@dataclass(frozen=True)
class Route:
    """Where sessions are opened, and of what kind they are."""

    server: Server
    #: What every builder starts with.
    settings: Mapping[str, str] = field(default_factory=dict)
    #: Whether even a builder that names another server is sent to ours.
    takes_every_builder: bool = False
    #: Whether a builder must name a master in order to get a classic session.
    needs_master: bool = False
    #: How to run on real Spark what Emberline refuses.
    on_spark: str = "set SPARK_REMOTE to its address and leave Emberline out"
    on_refusal: Callable[[str], None] = lambda _: None


_routes: list[Route] = []


def current_route() -> Route:
    return _routes[-1]


def install(route: Route) -> None:
    # Under `emberline run`, this import installs a route too, which the one given here must follow.
    _import_without_collecting()
    _routes[:] = [route]
    _patch()


def _import_without_collecting() -> None:
    """PySpark and pandas are many objects that last as long as the process. Searching them for garbage, now and again
    at exit, is much of the time that a short run takes."""
    collects = gc.isenabled()
    gc.disable()
    try:
        load_pyspark()
    finally:
        if not _routes:
            gc.freeze()
        if collects:
            gc.enable()


@cache
def _patch() -> None:
    from ._redirect import redirect

    redirect()
