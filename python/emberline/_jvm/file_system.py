"""Hadoop's `FileSystem`, for local files."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .configuration import Configuration
from .file_status import ContentSummary, FileStatus, children, descendants, matching, qualified
from .objects import JavaError, JavaIterator, JavaObject, java_class, refuse_member
from .paths import URI, Path
from .streams import InputStream, OutputStream

EXCEPTIONS = {
    FileNotFoundError: "java.io.FileNotFoundException",
    IsADirectoryError: "java.io.FileNotFoundException",
    FileExistsError: "org.apache.hadoop.fs.FileAlreadyExistsException",
}


@contextmanager
def _java_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"File {error.filename} does not exist" if isinstance(error, FileNotFoundError) else str(error)
        raise JavaError(EXCEPTIONS.get(type(error), "java.io.IOException"), message) from None


def _local(path: Path) -> str:
    if path._scheme not in (None, "file"):
        refuse_member(f"FileSystem for {path._scheme}: paths")
    return os.path.abspath(path._path)


def _drop_checksum(local: str) -> None:
    """Spark would fail to read a file that does not match the checksum beside it."""
    folder, name = os.path.split(local)
    with suppress(FileNotFoundError, NotADirectoryError):
        os.remove(os.path.join(folder, f".{name}.crc"))


@java_class(
    "org.apache.hadoop.fs.LocalFileSystem",
    "org.apache.hadoop.fs.ChecksumFileSystem",
    "org.apache.hadoop.fs.FileSystem",
)
class FileSystem(JavaObject):
    def __init__(self) -> None:
        pass

    @staticmethod
    def get(first: URI | Configuration, configuration: Any = None) -> "FileSystem":
        uri, configuration = (first, configuration) if isinstance(first, URI) else (URI(""), first)
        scheme = uri.getScheme() or URI(configuration.get("fs.defaultFS")).getScheme()
        return FileSystem() if scheme == "file" else refuse_member(f"FileSystem for {scheme}: paths")

    newInstance = get

    @staticmethod
    def getLocal(_: Configuration) -> "FileSystem":
        return FileSystem()

    def getRawFileSystem(self) -> "FileSystem":
        return self

    def getScheme(self) -> str:
        return "file"

    def getUri(self) -> URI:
        return URI("file:///")

    def getWorkingDirectory(self) -> Path:
        return qualified(".")

    def getHomeDirectory(self) -> Path:
        return qualified(os.path.expanduser("~"))

    def makeQualified(self, path: Path) -> Path:
        return qualified(_local(path))

    def close(self) -> None:
        """It holds nothing open."""

    def exists(self, path: Path) -> bool:
        return os.path.exists(_local(path))

    def isDirectory(self, path: Path) -> bool:
        return os.path.isdir(_local(path))

    def isFile(self, path: Path) -> bool:
        return os.path.isfile(_local(path))

    @_java_errors()
    def getFileStatus(self, path: Path) -> FileStatus:
        return FileStatus(_local(path))

    @_java_errors()
    def listStatus(self, path: Path) -> list[FileStatus]:
        return children(_local(path)) if self.isDirectory(path) else [self.getFileStatus(path)]

    def listStatusIterator(self, path: Path) -> JavaIterator[FileStatus]:
        return JavaIterator(self.listStatus(path))

    listLocatedStatus = listStatusIterator

    @_java_errors()
    def listFiles(self, path: Path, recursive: bool) -> JavaIterator[FileStatus]:
        found = descendants(self.getFileStatus(path)) if recursive else self.listStatus(path)
        return JavaIterator(status for status in found if status.isFile())

    @_java_errors()
    def globStatus(self, pattern: Path) -> list[FileStatus] | None:
        found = [FileStatus(local) for local in matching(_local(pattern))]
        return found if found or set("*?[{") & set(pattern._path) else None

    @_java_errors()
    def getContentSummary(self, path: Path) -> ContentSummary:
        return ContentSummary(descendants(self.getFileStatus(path)))

    @_java_errors()
    def open(self, path: Path, buffer_size: int = 0) -> InputStream:
        return InputStream(open(_local(path), "rb"))

    @_java_errors()
    def create(self, path: Path, overwrite: bool = True, buffer_size: int = 0) -> OutputStream:
        os.makedirs(os.path.dirname(_local(path)), exist_ok=True)
        stream = OutputStream(open(_local(path), "wb" if overwrite else "xb"))  # noqa: SIM115
        _drop_checksum(_local(path))
        return stream

    @_java_errors()
    def append(self, path: Path) -> OutputStream:
        self.getFileStatus(path)
        _drop_checksum(_local(path))
        return OutputStream(open(_local(path), "ab"))

    def createNewFile(self, path: Path) -> bool:
        if self.exists(path):
            return False
        self.create(path).close()
        return True

    @_java_errors()
    def mkdirs(self, path: Path) -> bool:
        os.makedirs(_local(path), exist_ok=True)
        return True

    @_java_errors()
    def delete(self, path: Path, recursive: bool = True) -> bool:
        local = _local(path)
        if not os.path.lexists(local):
            return False
        if os.path.isdir(local) and not os.path.islink(local):
            shutil.rmtree(local) if recursive else os.rmdir(local)
        else:
            os.remove(local)
            _drop_checksum(local)
        return True

    @_java_errors()
    def rename(self, source: Path, target: Path) -> bool:
        """The source goes into a target directory, but a directory takes the place of an empty one."""
        if self.isFile(target):
            return False
        self.getFileStatus(source)
        takes_its_place = self.isDirectory(source) and self.isDirectory(target) and not os.listdir(_local(target))
        local = _local(target) if takes_its_place else _destination(source, target)
        os.makedirs(os.path.dirname(local), exist_ok=True)
        if os.path.isdir(local) and not takes_its_place:
            return _copy(source, target, deletes_source=True)
        os.replace(_local(source), local) if takes_its_place else shutil.move(_local(source), local)
        _drop_checksum(_local(source))
        _drop_checksum(local)
        return True

    def copyToLocalFile(self, *args: Any) -> None:
        """The two paths may follow whether to delete the source, and then whether to overwrite."""
        source, target = (each for each in args if isinstance(each, Path))
        _copy(source, target, deletes_source=args[0] is True, overwrites=args[1] is not False)

    copyFromLocalFile = copyToLocalFile

    def moveFromLocalFile(self, source: Path, target: Path) -> None:
        _copy(source, target, deletes_source=True)

    moveToLocalFile = moveFromLocalFile


@java_class("org.apache.hadoop.fs.FileUtil")
class FileUtil(JavaObject):
    @staticmethod
    def copy(_: FileSystem, source: Path, __: FileSystem, target: Path, deletes_source: bool, *rest: object) -> bool:
        return _copy(source, target, deletes_source, overwrites=rest[0] is not False)

    @staticmethod
    def stat2Paths(statuses: list[FileStatus]) -> list[Path]:
        return [status.getPath() for status in statuses]


def _destination(source: Path, target: Path) -> str:
    local = _local(target)
    return os.path.join(local, os.path.basename(_local(source))) if os.path.isdir(local) else local


@_java_errors()
def _copy(source: Path, target: Path, deletes_source: bool, overwrites: bool = True) -> bool:
    start, end = _local(source), _destination(source, target)
    if (end + os.sep).startswith(start + os.sep):
        raise JavaError("java.io.IOException", f"{start} cannot be copied onto or into itself")
    if not overwrites and os.path.exists(end):
        raise JavaError("org.apache.hadoop.fs.PathExistsException", f"{end} already exists")
    for status in descendants(FileStatus(start)):
        copy = end + status._local.removeprefix(start)
        os.makedirs(copy if status.isDirectory() else os.path.dirname(copy), exist_ok=True)
        if status.isFile():
            shutil.copyfile(status._local, copy)
            _drop_checksum(copy)
    return FileSystem().delete(source) if deletes_source else True
