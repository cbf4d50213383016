"""`emberline.activate()`."""

from collections.abc import Mapping

from ._layer import Route, install
from ._loading import load_pyspark
from ._server import shared_server


def activate(flags: Mapping[str, object]) -> None:
    """`flags` are the server's, as environment variables. One that is None stays as it is."""
    server = shared_server()
    options = server.options | {name: str(value) for name, value in flags.items() if value is not None}
    if options != server.options:
        _require_no_session()
        before = server.options
        server.restart_with(options)
        try:
            server.url()
        except RuntimeError:
            server.options = before
            raise
    server.start()
    install(Route(server))


def _require_no_session() -> None:
    load_pyspark()
    from ._sessions import live_session

    if live_session(shared_server()):
        raise RuntimeError("To change the warehouse, the memory limit or the mounts, first call spark.stop().")
