"""Writes the protocol that the installed PySpark and delta-spark speak to stdout, as a binary FileDescriptorSet."""

import sys

from delta.connect.proto import commands_pb2, relations_pb2
from google.protobuf.descriptor import FileDescriptor
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from google.rpc import error_details_pb2, status_pb2
from pyspark.sql.connect.proto import base_pb2


def add_with_imports(file: FileDescriptor, descriptors: FileDescriptorSet) -> None:
    if any(added.name == file.name for added in descriptors.file):
        return
    for dependency in file.dependencies:
        add_with_imports(dependency, descriptors)
    file.CopyToProto(descriptors.file.add())


def main() -> None:
    descriptors = FileDescriptorSet()
    for module in (base_pb2, status_pb2, error_details_pb2, commands_pb2, relations_pb2):
        add_with_imports(module.DESCRIPTOR, descriptors)
    sys.stdout.buffer.write(descriptors.SerializeToString())


if __name__ == "__main__":
    main()
