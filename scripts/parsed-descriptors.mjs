// Generated modules hold their protobuf descriptors as bytes, which are slower to decode at start-up than JSON.
import { readFileSync } from "node:fs";
import { fromBinary } from "@bufbuild/protobuf";
import { protoCamelCase } from "@bufbuild/protobuf/reflect";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";

const FILE_OF_JSON = `
import { create, createFileRegistry } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
function fileOfJson(json, imports = []) {
  const dependency = imports.map((file) => file.proto.name);
  const proto = create(FileDescriptorProtoSchema, { ...JSON.parse(json), dependency });
  return createFileRegistry(proto, (name) => imports[dependency.indexOf(name)]).getFile(proto.name);
}`;

function asJson(/** @type {string} */ base64) {
  return JSON.stringify(fromBinary(FileDescriptorProtoSchema, Buffer.from(base64, "base64")), (key, value) => {
    if (key === "$typeName" || (Array.isArray(value) && value.length === 0)) return undefined;
    const isField = value.$typeName === "google.protobuf.FieldDescriptorProto";
    return isField ? { jsonName: protoCamelCase(value.name), ...value } : value;
  });
}

/** @type {import("esbuild").Plugin} */
export const parsedDescriptors = {
  name: "parsed-descriptors",
  setup: (bundler) =>
    bundler.onLoad({ filter: /[\\/]gen[\\/].*_pb\.ts$/ }, ({ path }) => {
      const parsed = readFileSync(path, "utf8").replace(
        /fileDesc\("([^"]+)"/,
        (_, base64) => `fileOfJson(${JSON.stringify(asJson(base64))}`,
      );
      return { contents: parsed + FILE_OF_JSON, loader: "ts" };
    }),
};
