"""Hadoop's `Path` and Java's `URI`."""

import posixpath
import re
from urllib.parse import quote, unquote

from pyspark.errors import IllegalArgumentException

from .._local_paths import in_hadoop_form, without_slash_before_drive
from .objects import Value, java_class

PARTS = re.compile(r"(?:([^:/]+):)?(?://([^/]*))?(.*)", re.DOTALL)
#: What Java leaves as it is in the path of a URI, besides letters and digits.
UNESCAPED = re.compile(r"[^\w/!$&'()*+,;=:@~.\-\u00a1-\U0010ffff]")


def _split(text: str) -> tuple[str | None, str | None, str]:
    match = PARTS.fullmatch(text)
    assert match
    return match[1], match[2], match[3]


def _join(scheme: str | None, authority: str | None, path: str) -> str:
    return (f"{scheme}:" if scheme else "") + ("" if authority is None else f"//{authority}") + path


@java_class("java.net.URI")
class URI(Value):
    def __init__(self, text: str) -> None:
        self._text = text
        self._scheme, self._authority, self._path = _split(text)

    @staticmethod
    def create(text: str) -> "URI":
        return URI(text)

    def getScheme(self) -> str | None:
        return self._scheme

    def getAuthority(self) -> str | None:
        return self._authority or None

    def getHost(self) -> str | None:
        return (self._authority or "").rpartition("@")[2].partition(":")[0] or None

    def getPath(self) -> str:
        return unquote(self._path)

    def getRawPath(self) -> str:
        return self._path

    def toString(self) -> str:
        return self._text


@java_class("org.apache.hadoop.fs.Path")
class Path(Value):
    SEPARATOR = "/"

    def __init__(self, first: "Path | URI | str", child: "Path | str | None" = None) -> None:
        self._scheme, self._authority, path = _parts_of(first)
        if child is not None:
            scheme, authority, rest = _parts_of(child)
            if scheme:
                self._scheme, self._authority, path = scheme, authority, rest
            else:
                self._authority = self._authority or None
                path = posixpath.join(path or "/", rest)
        normal = posixpath.normpath(re.sub("/+", "/", path))
        self._path: str = "" if normal == "." else normal

    @staticmethod
    def getPathWithoutSchemeAndAuthority(path: "Path") -> "Path":
        return Path(path._path)

    def getName(self) -> str:
        return self._path.rpartition("/")[2]

    def getParent(self) -> "Path | None":
        if self._path in ("", "/"):
            return None
        return Path(_join(self._scheme, self._authority or None, posixpath.dirname(self._path) or "."))

    def isAbsolute(self) -> bool:
        return self._path.startswith("/")

    def isRoot(self) -> bool:
        return self.getParent() is None

    def depth(self) -> int:
        return len(self._path.removeprefix("/").split("/")) if self._path.strip("/") else 0

    def suffix(self, text: str) -> "Path":
        return Path(f"{self}{text}")

    def toUri(self) -> URI:
        return URI(_join(self._scheme, self._authority, UNESCAPED.sub(lambda found: quote(found[0]), self._path)))

    def toString(self) -> str:
        return without_slash_before_drive(_join(self._scheme, self._authority or None, self._path))

    def getFileSystem(self, configuration: object) -> object:
        from .file_system import FileSystem

        return FileSystem.get(self.toUri(), configuration)


def _parts_of(source: Path | URI | str) -> tuple[str | None, str | None, str]:
    if isinstance(source, str):
        if not source:
            raise IllegalArgumentException("A Path cannot be made from an empty string.")
        return _split(in_hadoop_form(source))
    return source._scheme, source._authority, source.getPath() if isinstance(source, URI) else source._path
