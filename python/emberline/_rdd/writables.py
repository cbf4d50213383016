"""Python values in the binary forms of Hadoop's `Writable` classes."""

import struct
from typing import Any, BinaryIO

PACKAGE = "org.apache.hadoop.io."
NUMBERS = {
    "BooleanWritable": "!?",
    "IntWritable": "!i",
    "LongWritable": "!q",
    "FloatWritable": "!f",
    "DoubleWritable": "!d",
}
#: The numbers by which a map names the classes of its entries. It declares any others, as we do doubles, itself.
MAP_IDS = {
    "BooleanWritable": -126,
    "BytesWritable": -125,
    "FloatWritable": -124,
    "IntWritable": -123,
    "LongWritable": -122,
    "MapWritable": -121,
    "NullWritable": -119,
    "Text": -116,
}
DOUBLE_ID = 1


def class_of(value: object) -> str:
    if type(value) is int:
        return "IntWritable" if -(2**31) <= value < 2**31 else "LongWritable"
    names = {bool: "BooleanWritable", float: "DoubleWritable", str: "Text", dict: "MapWritable"}
    names |= {bytes: "BytesWritable", bytearray: "BytesWritable", type(None): "NullWritable"}
    if type(value) not in names:
        raise TypeError(f"Hadoop has no Writable for a {type(value).__name__}.")
    return names[type(value)]


def encode(value: Any) -> bytes:
    match class_of(value):
        case "NullWritable":
            return b""
        case "Text":
            return _variable_int(len(data := value.encode())) + bytes(data)
        case "BytesWritable":
            return struct.pack("!i", len(value)) + bytes(value)
        case "MapWritable":
            declared = f"{PACKAGE}DoubleWritable".encode()
            head = struct.pack("!bbH", 1, DOUBLE_ID, len(declared)) + declared + struct.pack("!i", len(value))
            parts = (part for entry in value.items() for part in entry)
            return head + b"".join(struct.pack("!b", MAP_IDS.get(class_of(p), DOUBLE_ID)) + encode(p) for p in parts)
        case name:
            return struct.pack(NUMBERS[name], value)


def _variable_int(size: int) -> bytes:
    width = (size.bit_length() + 7) // 8
    return bytes([size]) if size < 128 else struct.pack("!b", -112 - width) + size.to_bytes(width, "big")


def read_number(stream: BinaryIO, layout: str) -> Any:
    if len(data := stream.read(struct.calcsize(layout))) < struct.calcsize(layout):
        raise EOFError("The file ends in the middle of a record.")
    return struct.unpack(layout, data)[0]


def read_variable_int(stream: BinaryIO) -> int:
    first: int = read_number(stream, "!b")
    return first if first >= 0 else int.from_bytes(stream.read(-112 - first), "big")


def decode(stream: BinaryIO, class_name: str) -> Any:
    match class_name.removeprefix(PACKAGE):
        case "NullWritable":
            return None
        case "Text":
            return stream.read(read_variable_int(stream)).decode(errors="replace")
        case "BytesWritable":
            return bytearray(stream.read(read_number(stream, "!i")))
        case "MapWritable":
            classes = {number: name for name, number in MAP_IDS.items()}
            for _ in range(read_number(stream, "!b")):
                number = read_number(stream, "!b")
                classes[number] = stream.read(read_number(stream, "!H")).decode()
            count = 2 * read_number(stream, "!i")
            parts = [decode(stream, classes.get(read_number(stream, "!b"), "this class")) for _ in range(count)]
            return dict(zip(parts[::2], parts[1::2], strict=True))
        case name if name in NUMBERS:
            return read_number(stream, NUMBERS[name])
    raise ValueError(f"Emberline does not support {class_name} in a sequence file.")
