"""Hadoop's `FileSystem`, for local files and mounts."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .._local_paths import local_of
from .configuration import Configuration
from .file_status import ContentSummary, FileStatus, children, descendants, matching, qualified
from .mounts import is_mounted, mounted_path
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
    if mounted := mounted_path(path):
        return mounted
    if path._scheme not in (None, "file"):
        refuse_member(f"FileSystem for {path._scheme}: paths")
    return local_of(path._path)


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
    def __init__(self, root: Path | None = None) -> None:
        #: Where paths with no scheme start, if not on the local disk.
        self._root = root

    def _whole(self, path: Path) -> Path:
        return Path(self._root, path) if self._root else path

    def _local(self, path: Path) -> str:
        return _local(self._whole(path))

    def _found(self, path: Path, statuses: list[FileStatus]) -> list[FileStatus]:
        for status in statuses:
            status._found_by = self._whole(path)
        return statuses

    @staticmethod
    def get(first: URI | Configuration, configuration: Any = None) -> "FileSystem":
        uri, configuration = (first, configuration) if isinstance(first, URI) else (URI(""), first)
        uri = uri if uri.getScheme() else URI(configuration.get("fs.defaultFS"))
        scheme = str(uri.getScheme())
        if scheme == "file":
            return FileSystem()
        if not is_mounted(scheme):
            refuse_member(f"FileSystem for {scheme}: paths")
        return FileSystem(Path(f"{scheme}://{uri.getAuthority() or ''}/"))

    newInstance = get

    @staticmethod
    def getLocal(_: Configuration) -> "FileSystem":
        return FileSystem()

    def getRawFileSystem(self) -> "FileSystem":
        return self

    def getScheme(self) -> str:
        return str(self.getUri().getScheme())

    def getUri(self) -> URI:
        scheme, authority = (self._root._scheme, self._root._authority) if self._root else ("file", None)
        return URI(f"{scheme}://{authority or '/'}")

    def getWorkingDirectory(self) -> Path:
        return self._root or qualified(".")

    def getHomeDirectory(self) -> Path:
        return qualified(os.path.expanduser("~"))

    def makeQualified(self, path: Path) -> Path:
        whole = self._whole(path)
        return qualified(local_of(whole._path)) if whole._scheme in (None, "file") else whole

    def close(self) -> None:
        """It holds nothing open."""

    def exists(self, path: Path) -> bool:
        return os.path.exists(self._local(path))

    def isDirectory(self, path: Path) -> bool:
        return os.path.isdir(self._local(path))

    def isFile(self, path: Path) -> bool:
        return os.path.isfile(self._local(path))

    @_java_errors()
    def getFileStatus(self, path: Path) -> FileStatus:
        return self._found(path, [FileStatus(self._local(path))])[0]

    @_java_errors()
    def listStatus(self, path: Path) -> list[FileStatus]:
        return self._found(path, children(self._local(path))) if self.isDirectory(path) else [self.getFileStatus(path)]

    def listStatusIterator(self, path: Path) -> JavaIterator[FileStatus]:
        return JavaIterator(self.listStatus(path))

    listLocatedStatus = listStatusIterator

    @_java_errors()
    def listFiles(self, path: Path, recursive: bool) -> JavaIterator[FileStatus]:
        found = descendants(self.getFileStatus(path)) if recursive else self.listStatus(path)
        return JavaIterator(status for status in self._found(path, found) if status.isFile())

    @_java_errors()
    def globStatus(self, pattern: Path) -> list[FileStatus] | None:
        found = self._found(pattern, [FileStatus(local) for local in matching(self._local(pattern))])
        return found if found or set("*?[{") & set(pattern._path) else None

    @_java_errors()
    def getContentSummary(self, path: Path) -> ContentSummary:
        return ContentSummary(descendants(self.getFileStatus(path)))

    @_java_errors()
    def open(self, path: Path, buffer_size: int = 0) -> InputStream:
        return InputStream(open(self._local(path), "rb"))

    @_java_errors()
    def create(self, path: Path, overwrite: bool = True, buffer_size: int = 0) -> OutputStream:
        os.makedirs(os.path.dirname(self._local(path)), exist_ok=True)
        stream = OutputStream(open(self._local(path), "wb" if overwrite else "xb"))  # noqa: SIM115
        _drop_checksum(self._local(path))
        return stream

    @_java_errors()
    def append(self, path: Path) -> OutputStream:
        self.getFileStatus(path)
        _drop_checksum(self._local(path))
        return OutputStream(open(self._local(path), "ab"))

    def createNewFile(self, path: Path) -> bool:
        if self.exists(path):
            return False
        self.create(path).close()
        return True

    @_java_errors()
    def mkdirs(self, path: Path) -> bool:
        os.makedirs(self._local(path), exist_ok=True)
        return True

    @_java_errors()
    def delete(self, path: Path, recursive: bool = True) -> bool:
        local = self._local(path)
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
        source, target = self._whole(source), self._whole(target)
        if self.isFile(target):
            return False
        self.getFileStatus(source)
        takes_its_place = self.isDirectory(source) and self.isDirectory(target) and not os.listdir(_local(target))
        local = _local(target) if takes_its_place else _destination(source, target)
        os.makedirs(os.path.dirname(local), exist_ok=True)
        if os.path.isdir(local) and not takes_its_place:
            return _copy(source, target, deletes_source=True)
        if takes_its_place and not os.path.samefile(_local(source), local):
            os.rmdir(local)
        if local != _local(source):
            shutil.move(_local(source), local)
        _drop_checksum(_local(source))
        _drop_checksum(local)
        return True

    def copyToLocalFile(self, *args: Any) -> None:
        """The two paths may follow whether to delete the source, and then whether to overwrite."""
        source, target = (each for each in args if isinstance(each, Path))
        _copy(self._whole(source), target, deletes_source=args[0] is True, overwrites=args[1] is not False)

    def copyFromLocalFile(self, *args: Any) -> None:
        source, target = (each for each in args if isinstance(each, Path))
        _copy(source, self._whole(target), deletes_source=args[0] is True, overwrites=args[1] is not False)

    def moveFromLocalFile(self, source: Path, target: Path) -> None:
        _copy(source, self._whole(target), deletes_source=True)

    def moveToLocalFile(self, source: Path, target: Path) -> None:
        _copy(self._whole(source), target, deletes_source=True)


@java_class("org.apache.hadoop.fs.FileUtil")
class FileUtil(JavaObject):
    @staticmethod
    def copy(here: FileSystem, source: Path, there: FileSystem, target: Path, deletes_source: bool, *rest: Any) -> bool:
        return _copy(here._whole(source), there._whole(target), deletes_source, overwrites=rest[0] is not False)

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
