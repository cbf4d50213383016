"""Messages to and from the server, on descriptors that `print` cannot reach."""

import json
import os
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

from .lifeline import end_process_group

FROM_SERVER, TO_SERVER = 3, 4
LENGTH = struct.Struct("<I")


@dataclass
class Message:
    header: dict[str, Any]
    parts: Sequence[bytes | memoryview] = ()


class Stopped(BaseException):
    """The query wants no more rows. Like `GeneratorExit`, it runs users' `finally` and passes `except Exception`."""


class Channel:
    def __init__(self) -> None:
        self._reader: BinaryIO = os.fdopen(FROM_SERVER, "rb")
        self._writer: BinaryIO = os.fdopen(TO_SERVER, "wb")
        # A process that the user's code starts must not keep them open after we have died.
        os.set_inheritable(FROM_SERVER, False)
        os.set_inheritable(TO_SERVER, False)

    def receive(self) -> Message:
        (length,) = LENGTH.unpack(self._read(LENGTH.size))
        header, sizes = json.loads(self._read(length))
        return Message(header, [self._read(size) for size in sizes])

    def receive_input(self) -> Iterator[Message]:
        """The messages of the current task."""
        while (message := self.receive()).header["kind"] != "end":
            if message.header["kind"] == "stop":
                raise Stopped
            yield message

    def send(self, message: Message) -> None:
        head = json.dumps([message.header, [len(part) for part in message.parts]]).encode()
        for piece in (LENGTH.pack(len(head)), head, *message.parts):
            self._writer.write(piece)
        self._writer.flush()

    def _read(self, size: int) -> bytes:
        data = self._reader.read(size)
        if len(data) < size:
            end_process_group()
        return data
