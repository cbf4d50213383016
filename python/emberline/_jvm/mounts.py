"""The server's mounts, so that Hadoop's `FileSystem` sees the same files as queries do."""

import json
import os
import re
from typing import NamedTuple

from .._local_paths import file_uri, local_of
from .paths import Path

SETTING = "spark.emberline.mounts"
USUAL_SCHEMES = {"s3": "s3a", "s3n": "s3a", "abfs": "abfss", "wasb": "wasbs"}


class Mount(NamedTuple):
    """As in `src/storage/mounts.ts`."""

    point: str
    folder: str


def _mounts() -> list[Mount]:
    """The longest point first."""
    from .._sessions import live_session

    spark = live_session(None)
    return [Mount(**mount) for mount in json.loads((spark and spark.conf.get(SETTING, None)) or "[]")]


def _prefix(scheme: str) -> str:
    return f"{USUAL_SCHEMES.get(scheme.lower(), scheme.lower())}://"


def is_mounted(scheme: str) -> bool:
    return any(point.startswith(_prefix(scheme)) for point, _ in _mounts())


def mounted_path(path: Path) -> str | None:
    """Where a path really is, if it lies in a mount."""
    if path._scheme and path._scheme != "file":
        written, separator = f"{_prefix(path._scheme)}{path._authority or ''}{path._path}", "/"
    else:
        written, separator = local_of(path._path), os.sep
    for point, folder in _mounts():
        if (written + separator).startswith(point.removesuffix(separator) + separator):
            names = re.split(r"[/\\]" if os.sep == "\\" else "/", written[len(point) :])
            return None if ".." in names else os.path.join(folder, *filter(None, names))
    return None


def unmounted_path(named: Path, local: str) -> Path | None:
    """The name of a file that was found at or below a path, or that matches it, if that lies in a mount."""
    real = mounted_path(named)
    if real is None:
        return None
    way = os.path.relpath(local, real).replace(os.sep, "/")
    start = named if named._scheme else Path(file_uri(local_of(named._path)))
    return Path(f"{start}/{way}")
