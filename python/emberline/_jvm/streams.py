"""The streams of Hadoop's files, and the classes that programs read and write them through."""

import io
import shutil
from typing import IO, Any

from .objects import JavaError, JavaObject, java_class


class _Stream(JavaObject):
    _file: Any

    def close(self) -> None:
        self._file.close()


@java_class("org.apache.hadoop.fs.FSDataInputStream", "java.io.BufferedInputStream")
class InputStream(_Stream):
    def __init__(self, source: "IO[bytes] | InputStream") -> None:
        self._file = source._file if isinstance(source, InputStream) else source

    def read(self) -> int:
        return int((self._file.read(1) or [-1])[0])

    def readAllBytes(self) -> bytes:
        return bytes(self._file.read())

    def readLine(self) -> str | None:
        line = self._file.readline()
        return str(line.decode("latin-1").rstrip("\r\n")) if line else None

    def seek(self, position: int) -> None:
        self._file.seek(position)

    def getPos(self) -> int:
        return int(self._file.tell())


@java_class("org.apache.hadoop.fs.FSDataOutputStream", "java.io.BufferedOutputStream")
class OutputStream(_Stream):
    def __init__(self, target: "IO[bytes] | OutputStream") -> None:
        self._file = target._file if isinstance(target, OutputStream) else target

    def write(self, data: bytes | int, start: int = 0, length: int | None = None) -> None:
        self._file.write(bytes([data & 0xFF]) if isinstance(data, int) else data[start:][:length])

    def writeBytes(self, text: str) -> None:
        """Keeps the low byte of each character."""
        self._file.write(text.encode("utf-16-le")[::2])

    def flush(self) -> None:
        self._file.flush()

    hflush = hsync = flush


@java_class("java.io.BufferedReader", "java.io.InputStreamReader")
class Reader(_Stream):
    def __init__(self, source: "InputStream | Reader", encoding: str = "utf-8") -> None:
        self._file = source._file if isinstance(source, Reader) else io.TextIOWrapper(source._file, encoding, "replace")

    def readLine(self) -> str | None:
        line = self._file.readline()
        return str(line.removesuffix("\n")) if line else None


@java_class("java.io.BufferedWriter", "java.io.OutputStreamWriter")
class Writer(_Stream):
    def __init__(self, target: "OutputStream | Writer", encoding: str = "utf-8") -> None:
        is_text = isinstance(target, Writer)
        self._file = target._file if is_text else io.TextIOWrapper(target._file, encoding, "replace", newline="")

    def write(self, text: str) -> None:
        self._file.write(text)

    def newLine(self) -> None:
        self.write("\n")

    def flush(self) -> None:
        self._file.flush()


@java_class("java.nio.charset.StandardCharsets")
class StandardCharsets(JavaObject):
    UTF_8, US_ASCII, ISO_8859_1 = "utf-8", "ascii", "latin-1"


@java_class("scala.io.Source")
class Source(JavaObject):
    def __init__(self, stream: InputStream, encoding: str) -> None:
        self._stream, self._encoding = stream, encoding

    @staticmethod
    def fromInputStream(stream: InputStream, encoding: str) -> "Source":
        return Source(stream, encoding)

    def mkString(self) -> str:
        try:
            return self._stream.readAllBytes().decode(self._encoding)
        except UnicodeDecodeError as error:
            raise JavaError("java.nio.charset.MalformedInputException", str(error)) from None

    def close(self) -> None:
        self._stream.close()


@java_class("org.apache.commons.io.IOUtils")
class CommonsIO(JavaObject):
    toByteArray = staticmethod(InputStream.readAllBytes)

    @staticmethod
    def toString(stream: InputStream, encoding: str = "utf-8") -> str:
        return stream.readAllBytes().decode(encoding, "replace")


@java_class("org.apache.hadoop.io.IOUtils")
class HadoopIO(JavaObject):
    closeStream = staticmethod(_Stream.close)

    @staticmethod
    def copyBytes(source: InputStream, target: OutputStream, size: object, closes: bool | None = None) -> None:
        """`size` is that of a buffer, or a configuration. With the latter, the streams are closed by default."""
        shutil.copyfileobj(source._file, target._file)
        if not isinstance(size, int) if closes is None else closes:
            source.close()
            target.close()
