"""What Hadoop tells of files, and how it matches their names."""

import fnmatch
import glob
import os
import re
import stat

from .._local_paths import file_uri
from .mounts import unmounted_path
from .objects import JavaObject, java_class
from .paths import Path

CHECKSUM = re.compile(r"\..*\.crc")
ALTERNATIVES = re.compile(r"\{([^{}]*)\}")


def qualified(local: str) -> Path:
    return Path("file://" + file_uri(local).removeprefix("file:"))


@java_class("org.apache.hadoop.fs.FileStatus")
class FileStatus(JavaObject):
    def __init__(self, local: str) -> None:
        self._local, self._stat = local, os.stat(local)
        #: What it was found by, which decides its name if that lies in a mount.
        self._found_by: Path | None = None

    def getPath(self) -> Path:
        return (self._found_by and unmounted_path(self._found_by, self._local)) or qualified(self._local)

    def getLen(self) -> int:
        return self._stat.st_size

    def isDirectory(self) -> bool:
        return stat.S_ISDIR(self._stat.st_mode)

    def isFile(self) -> bool:
        return not self.isDirectory()

    def getModificationTime(self) -> int:
        return self._stat.st_mtime_ns // 1_000_000

    def getAccessTime(self) -> int:
        return self._stat.st_atime_ns // 1_000_000

    isDir = isDirectory


@java_class("org.apache.hadoop.fs.ContentSummary")
class ContentSummary(JavaObject):
    def __init__(self, statuses: list[FileStatus]) -> None:
        self._files = [status for status in statuses if status.isFile()]
        self._directories = len(statuses) - len(self._files)

    def getLength(self) -> int:
        return sum(file.getLen() for file in self._files)

    def getFileCount(self) -> int:
        return len(self._files)

    def getDirectoryCount(self) -> int:
        return self._directories

    getSpaceConsumed = getLength


def children(local: str) -> list[FileStatus]:
    """Hadoop hides the checksums that it writes beside local files."""
    return [FileStatus(os.path.join(local, name)) for name in sorted(os.listdir(local)) if not CHECKSUM.fullmatch(name)]


def descendants(status: FileStatus) -> list[FileStatus]:
    """Starts with the file or directory itself."""
    inside = children(status._local) if status.isDirectory() else []
    return [status, *(found for child in inside for found in descendants(child))]


def matching(pattern: str) -> list[str]:
    """Unlike a shell's, Hadoop's `*` also matches names that start with a dot."""
    if found := ALTERNATIVES.search(pattern):
        options = (pattern[: found.start()] + option + pattern[found.end() :] for option in found[1].split(","))
        return sorted({path for option in options for path in matching(option)})
    folder, name = os.path.split(pattern)
    if not glob.has_magic(pattern):
        return [pattern] if os.path.exists(pattern) else []
    folders = [each for each in matching(folder or ".") if os.path.isdir(each)]
    inside = (child._local for each in folders for child in children(each))
    return [path for path in inside if fnmatch.fnmatchcase(os.path.basename(path), name.replace("[^", "[!"))]
