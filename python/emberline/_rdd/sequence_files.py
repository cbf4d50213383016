"""Hadoop's sequence files, and the pickle files that Spark keeps in them. Spark reads ours, and we read its."""

import bz2
import gzip
import io
import mmap
import os
import pickle
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, BinaryIO

from .text_files import Split
from .writables import PACKAGE, class_of, decode, encode, read_number, read_variable_int

MAGIC = b"SEQ\x06"
#: It stands in place of a record's length, before the 16 bytes by which a reader finds its way into the file.
ESCAPE = b"\xff" * 4
BYTES_BETWEEN_MARKERS = 100 * 1024
DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "DefaultCodec": zlib.decompress,
    "DeflateCodec": zlib.decompress,
    "GzipCodec": gzip.decompress,
    "BZip2Codec": bz2.decompress,
}

#: Java's serialized form of a `byte[][]` up to its length, and of the first and later `byte[]` in it up to theirs.
JAVA_ARRAYS = bytes.fromhex("aced0005 7572 0003 5b5b42 4bfd19156767db37 020000 7870")
JAVA_FIRST_ARRAY = bytes.fromhex("7572 0002 5b42 acf317f8060854e0 020000 7870")
JAVA_LATER_ARRAY = bytes.fromhex("7571 007e0002")


def write_pairs(classes: tuple[str, str], file: BinaryIO, pairs: Iterable[tuple[Any, Any]]) -> None:
    marker = os.urandom(16)
    # It is not compressed, and has no metadata.
    file.write(MAGIC + encode(classes[0]) + encode(classes[1]) + bytes(6) + marker)
    marked = file.tell()
    for key, value in pairs:
        if (given := (PACKAGE + class_of(key), PACKAGE + class_of(value))) != classes:
            raise TypeError(f"The file is for pairs of {classes}, and this one is of {given}.")
        if file.tell() >= marked + BYTES_BETWEEN_MARKERS:
            file.write(ESCAPE + marker)
            marked = file.tell()
        head, tail = encode(key), encode(value)
        file.write(struct.pack("!ii", len(head) + len(tail), len(head)) + head + tail)


def read_pairs(split: Split) -> Iterator[tuple[Any, Any]]:
    """A split has the records that follow the markers in it."""
    with open(split.path, "rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            raise ValueError(f"{split.path} is not a sequence file.")
        key_class, value_class = decode(file, "Text"), decode(file, "Text")
        is_compressed, is_in_blocks = file.read(2)
        decompress = _decompressor(decode(file, "Text")) if is_compressed else bytes
        for _ in range(2 * read_number(file, "!i")):
            decode(file, "Text")
        marker = file.read(16)
        if split.start > 0:
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as whole:
                found = whole.find(ESCAPE + marker, split.start)
            file.seek(found if found >= 0 else os.path.getsize(split.path))
        while head := file.read(4):
            if head != ESCAPE:
                key = file.read(read_number(file, "!i"))
                value = decompress(file.read(int.from_bytes(head, "big") - len(key)))
                yield decode(io.BytesIO(key), key_class), decode(io.BytesIO(value), value_class)
            elif file.tell() - len(ESCAPE) >= split.end:
                return
            elif file.read(len(marker)) and is_in_blocks:
                count = read_variable_int(file)
                _, keys, _, values = (io.BytesIO(decompress(file.read(read_variable_int(file)))) for _ in range(4))
                yield from ((decode(keys, key_class), decode(values, value_class)) for _ in range(count))


def _decompressor(codec: str) -> Callable[[bytes], bytes]:
    if not (decompress := DECOMPRESSORS.get(codec.rpartition(".")[2])):
        raise ValueError(f"Emberline does not support {codec} in a sequence file.")
    return decompress


def write_pickles(batch_size: int, file: BinaryIO, items: Iterable[Any]) -> None:
    rest = iter(items)
    batches = map(pickle.dumps, iter(lambda: list(islice(rest, batch_size)), []))
    head = JAVA_ARRAYS + struct.pack("!i", 1) + JAVA_FIRST_ARRAY
    pairs = ((None, head + encode(batch)) for batch in batches)
    write_pairs((f"{PACKAGE}NullWritable", f"{PACKAGE}BytesWritable"), file, pairs)


def read_pickles(split: Split) -> Iterator[Any]:
    for _, value in read_pairs(split):
        if not (isinstance(value, bytearray) and value.startswith(JAVA_ARRAYS)):
            raise ValueError(f"{split.path} was not written by saveAsPickleFile.")
        stream = io.BytesIO(value[len(JAVA_ARRAYS) :])
        for index in range(read_number(stream, "!i")):
            stream.read(len(JAVA_LATER_ARRAY if index else JAVA_FIRST_ARRAY))
            yield from pickle.loads(decode(stream, "BytesWritable"))
