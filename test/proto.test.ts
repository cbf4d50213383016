import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createFileRegistry, type DescFile, type DescMessage, type DescService, fromBinary } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { type FieldDescriptorProto, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describe, expect, test } from "vitest";
import { file_delta_connect_commands } from "../gen/delta/connect/commands_pb.js";
import { file_delta_connect_relations } from "../gen/delta/connect/relations_pb.js";
import { file_google_rpc_error_details } from "../gen/google/rpc/error_details_pb.js";
import { file_google_rpc_status } from "../gen/google/rpc/status_pb.js";
import { file_spark_connect_base } from "../gen/spark/connect/base_pb.js";
import { python } from "./support/python.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** The only messages that may be declared without Spark's fields. */
const unsupported = /^(Ml|Pipeline|CreateResourceProfile|TransformWithStateInfo)/;

const OURS_ALONE = "field delta.connect.CreateDeltaTable.Column.metadata";

function withImports(file: DescFile): DescFile[] {
  return [file, ...file.dependencies.flatMap(withImports)];
}

function fieldShape(field: FieldDescriptorProto) {
  const { name, number, type, typeName, label, proto3Optional } = field;
  return { name, number, type, typeName, label, proto3Optional };
}

function fieldsOf(message: DescMessage) {
  return message.fields
    .filter((field) => field.toString() !== OURS_ALONE)
    .toSorted((a, b) => a.number - b.number)
    .map((field) => ({
      ...fieldShape(field.proto),
      oneof: field.oneof?.name,
      // A map's key and value types live in a synthetic entry message, which `nestedTypes` skips.
      mapEntry: message.proto.nestedType
        .find((nested) => nested.options?.mapEntry && field.proto.typeName === `.${message.typeName}.${nested.name}`)
        ?.field.map(fieldShape),
    }));
}

function methodsOf(service: DescService) {
  return Object.fromEntries(
    service.methods.map(({ name, methodKind, input, output }) => [name, [methodKind, input.typeName, output.typeName]]),
  );
}

// The health service is not compared: PySpark's environment has no descriptor for it.
describe("our protocol matches PySpark's", () => {
  const dump = execFileSync(python, [join(root, "test/support/dump_descriptors.py")]);
  const spark = createFileRegistry(fromBinary(FileDescriptorSetSchema, dump));
  const files = [file_spark_connect_base, file_google_rpc_status, file_google_rpc_error_details]
    .concat(file_delta_connect_commands, file_delta_connect_relations)
    .flatMap(withImports)
    .filter((file) => file.proto.package !== "google.protobuf");
  const ours = [...new Set(files)].flatMap((file) => [...nestedTypes(file)]);

  test("in every field of every message", () => {
    for (const message of ours.filter((type) => type.kind === "message")) {
      const theirs = spark.getMessage(message.typeName);
      expect.soft(theirs, message.typeName).toBeDefined();
      if (!theirs || (message.fields.length === 0 && unsupported.test(message.name))) continue;
      expect.soft(fieldsOf(message), message.typeName).toEqual(fieldsOf(theirs));
    }
  });

  test("in every enum value", () => {
    for (const { typeName, values } of ours.filter((type) => type.kind === "enum")) {
      const theirs = spark.getEnum(typeName)?.values;
      expect
        .soft(
          values.map(({ name, number }) => [name, number]),
          typeName,
        )
        .toEqual(theirs?.map(({ name, number }) => [name, number]));
    }
  });

  test("in every RPC", () => {
    const services = ours.filter((type) => type.kind === "service");
    expect(services.map((service) => service.typeName)).toEqual(["spark.connect.SparkConnectService"]);
    for (const service of services) {
      const theirs = spark.getService(service.typeName);
      expect(methodsOf(service)).toEqual(theirs && methodsOf(theirs));
    }
  });
});
