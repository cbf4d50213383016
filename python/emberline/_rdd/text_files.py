"""Files of lines or of bytes, cut into the partitions that Hadoop's input formats make."""

import codecs
import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from .._local_paths import file_uri
from .paths import is_compressed, open_file

#: Hadoop's block size for local files.
LARGEST_SPLIT = 32 * 2**20
#: The last split of a file may be this many times as large as the others.
SLACK = 1.1
CHUNK = 2**20

#: Gives the items of one partition. It can be pickled.
Reader = Callable[[], Iterable[Any]]


class Split(NamedTuple):
    path: str
    start: int
    end: float


def splits_of(files: Sequence[str], fewest: int) -> list[Split]:
    sizes = list(map(os.path.getsize, files))
    step = max(1, min(sum(sizes) // max(fewest, 1), LARGEST_SPLIT))
    splits = []
    for path, size in zip(files, sizes, strict=True):
        start = 0
        while (size - start) / step > SLACK and not is_compressed(path):
            splits.append(Split(path, start, start + step))
            start += step
        splits.append(Split(path, start, math.inf if is_compressed(path) else size))
    return splits


def positioned_lines(split: Split) -> Iterator[tuple[int, bytes]]:
    """A split has the lines that start after its first byte, up to one that starts just past its last."""
    with open_file(split.path, "rb") as file:
        file.seek(position := split.start)
        while chunk := file.read(CHUNK) + file.readline():
            for line in chunk.splitlines(keepends=True):
                if position > split.end:
                    return
                if position == 0:
                    yield 0, line.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n")
                elif position > split.start:
                    yield position, line.rstrip(b"\r\n")
                position += len(line)


def lines(split: Split, use_unicode: bool) -> Iterator[str | bytes]:
    texts = (line.decode(errors="replace") for _, line in positioned_lines(split))
    return texts if use_unicode else map(str.encode, texts)


def groups_of(files: Sequence[str], largest: int) -> list[list[str]]:
    """Whole files are put together until a partition has this many bytes."""
    groups: list[list[str]] = []
    filled = math.inf
    for path in files:
        if filled >= largest > 0 or not groups:
            groups.append([])
            filled = 0
        groups[-1].append(path)
        filled += os.path.getsize(path)
    return groups


def whole_texts(files: Sequence[str], use_unicode: bool) -> Iterator[tuple[str | bytes, str | bytes]]:
    for path in files:
        with open_file(path, "rb") as file:
            name, text = file_uri(path), file.read().decode(errors="replace")
        yield (name, text) if use_unicode else (name.encode(), text.encode())


def whole_binaries(files: Sequence[str]) -> Iterator[tuple[str, bytes]]:
    for path in files:
        with open(path, "rb") as file:
            yield file_uri(path), file.read()


def fixed_records(path: str, length: int) -> Iterator[bytes]:
    with open(path, "rb") as file:
        for record in iter(partial(file.read, length), b""):
            if len(record) < length:
                raise EOFError(f"{path} ends in the middle of a record of {length} bytes.")
            yield record
