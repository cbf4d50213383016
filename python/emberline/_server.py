"""The server that this Python process opens its sessions on."""

import atexit
import contextlib
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import IO

from ._bundle_paths import command_line

#: Variables that mean nothing to the server or to users' functions.
IRRELEVANT = ("PYTEST_", "SPARK_", "PYSPARK_", "JAVA_", "COV_")


class Server(ABC):
    #: The keys of the settings that it starts sessions with.
    settings: frozenset[str] = frozenset()

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._shared_path: list[str] | None = None

    @property
    @abstractmethod
    def keeps_tables(self) -> bool:
        """Whether it has a warehouse that outlasts it."""

    @abstractmethod
    def url(self) -> str: ...

    def url_for_session(self) -> str:
        return self.url()

    def owns(self, url: str) -> bool:
        return url == self.url()

    def share_import_path(self) -> None:
        """Lets workers import whatever this process can import now."""
        if self._shared_path != sys.path:
            self._shared_path = list(sys.path)
            draft = self.folder / f"path-{secrets.token_hex(4)}"
            draft.write_text(json.dumps(self._for_workers([os.path.abspath(entry) for entry in sys.path])))
            _replace(draft, self.folder / "path.json")

    def _for_workers(self, path: list[str]) -> list[str]:
        return path


class GivenServer(Server):
    """That of `emberline run`."""

    keeps_tables = False

    def __init__(self, url: str, folder: str, keeps_tables: bool, settings: frozenset[str]) -> None:
        super().__init__(Path(folder))
        self._url, self.keeps_tables, self.settings = url, keeps_tables, settings

    def url(self) -> str:
        return self._url

    def _for_workers(self, path: list[str]) -> list[str]:
        """Its workers may be another Python, with packages of its own, and serve other processes too."""
        own = [entry for entry in path if not Path(entry).is_relative_to(sys.prefix)]
        own = [entry for entry in own if not Path(entry).is_relative_to(sys.base_prefix)]
        return list(dict.fromkeys([*own, *json.loads((self.folder / "path.json").read_bytes())]))


class OwnServer(Server):
    """A child of this process."""

    def __init__(self) -> None:
        super().__init__(Path(tempfile.mkdtemp(prefix="emberline-python-")))
        self.command: list[str] | None = None
        #: Where its standard error goes, if not to ours.
        self.log: Path | None = None
        #: Flags in the form of environment variables, which other users cannot see.
        self.options: dict[str, str] = {}
        self._process: subprocess.Popen[bytes] | None = None
        self._url: str | None = None
        self._token = secrets.token_hex(16)
        self._surroundings: object = None
        self._is_in_use = False
        self._owner = os.getpid()
        # Handlers run last to first, so the server outlasts the farewells of all its clients.
        atexit.register(self._close)

    @property
    def keeps_tables(self) -> bool:
        return bool(self.options.get("EMBERLINE_WAREHOUSE") or os.environ.get("EMBERLINE_WAREHOUSE"))

    def start(self) -> None:
        """Returns at once, so that the server gets ready while PySpark is imported."""
        if self._process:
            return
        self.share_import_path()
        self._surroundings = _surroundings()
        variables = {"EMBERLINE_TOKEN": self._token, "EMBERLINE_CLIENT_PATH_FILE": str(self.folder / "path.json")}
        flags = ["--host=127.0.0.1", "--port=0", "--session-timeout=8760h", "--stop-with-stdin"]
        log = os.open(self.log, os.O_WRONLY | os.O_APPEND | os.O_CREAT) if self.log else None
        self._process = subprocess.Popen(
            [*(self.command or command_line()), "serve", *flags, f"--python={sys.executable}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env={**_inherited(), **variables, **self.options},
            # Ctrl-C is for the client, which still needs the server in order to interrupt its query.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        if log is not None:
            os.close(log)

    def url(self) -> str:
        """Waits until the server listens."""
        self.start()
        if not self._url:
            assert self._process and self._process.stdout
            address = re.search(r"sc://\S+", self._process.stdout.readline().decode())
            if not address:
                self._stop()
                reason = self.log.read_text(errors="replace").strip() if self.log else "see its message above"
                raise RuntimeError(f"The Emberline server did not start: {reason}")
            # Given as `token`, it would make PySpark insist on TLS.
            self._url = f"{address[0]}/;authorization=Bearer%20{self._token}"
            threading.Thread(target=_pass_on, args=(self._process.stdout,), daemon=True).start()
            self._process.stdout = None
        return self._url

    def owns(self, url: str) -> bool:
        """True also of the URL from before a restart."""
        return self._token in url

    def url_for_session(self) -> str:
        """A JVM gets its directory and environment when the first session is made, and so does the server."""
        if not self._is_in_use and self._surroundings != _surroundings():
            self._stop()
        self._is_in_use = True
        return self.url()

    def restart_with(self, options: dict[str, str]) -> None:
        self._stop()
        self.options, self._is_in_use = options, False
        self.start()

    def _stop(self) -> None:
        process, self._process, self._url = self._process, None, None
        if not process:
            return
        try:
            process.communicate(timeout=2)
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()

    def _close(self) -> None:
        if os.getpid() == self._owner:
            self._stop()
            shutil.rmtree(self.folder, ignore_errors=True)


def mount_variable(mounts: Iterable[tuple[str, str | os.PathLike[str]]]) -> str:
    """`EMBERLINE_MOUNT` for pairs of a place and its folder. Folders are fixed now, since a test may change its own."""
    pairs = [f"{point.removesuffix('/')}/={os.path.abspath(os.path.expanduser(folder))}" for point, folder in mounts]
    if any(";" in pair for pair in pairs):
        raise ValueError("A mount cannot have a semicolon in its place or folder.")
    return ";".join(pairs)


def _replace(draft: Path, file: Path) -> None:
    """Windows refuses for the moment that a worker is reading the file."""
    for _ in range(100):
        with contextlib.suppress(PermissionError):
            return os.replace(draft, file)
        time.sleep(0.01)
    os.replace(draft, file)


def _pass_on(output: IO[bytes]) -> None:
    """What a console sink prints goes to our own standard output, as the JVM's does."""
    output.readline()  # The rest of the greeting.
    # Reading below the buffer holds no lock, which would otherwise stop Python from ending.
    with output:
        while data := os.read(output.fileno(), 1 << 16):
            with contextlib.suppress(OSError):
                os.write(1, data)


def _inherited() -> dict[str, str]:
    """Under `emberline run`, workers would otherwise take themselves for its program."""
    return {name: value for name, value in os.environ.items() if name != "EMBERLINE_LAUNCH"}


def _surroundings() -> object:
    return os.getcwd(), {name: value for name, value in os.environ.items() if not name.startswith(IRRELEVANT)}


@cache
def shared_server() -> OwnServer:
    return OwnServer()
