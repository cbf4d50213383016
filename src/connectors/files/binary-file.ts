import { unclassifiedError, unsupportedOperationError } from "../../errors/query-error.js";
import { qualified } from "../../storage/paths.js";
import { BINARY, field, LONG, STRING, sameType, TIMESTAMP } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Format } from "./format.js";
import { rowScan } from "./row-scan.js";

const FIELDS = [
  field("path", STRING),
  field("modificationTime", TIMESTAMP),
  field("length", LONG),
  field("content", BINARY),
];

export const format: Format = {
  name: "binaryFile",
  holds: () => true,

  reader: async (options, { settings, storage }) => ({
    inferSchema: async () => FIELDS,
    checkSchema(fields) {
      const hasStranger = fields.some(
        ({ name, type }) => !FIELDS.some((own) => own.name === name && sameType(own.type, type)),
      );
      if (!hasStranger) return;
      const detail = `Binary files have the columns ${FIELDS.map(({ name }) => name).join(", ")}, with fixed types.`;
      throw unclassifiedError("IllegalArgumentException", detail);
    },
    read: async (request) =>
      rowScan("binary files", request, {
        options,
        settings,
        async *read({ path, modified, size }) {
          const names = request.used.map((i) => request.fields[i].name);
          const content = names.includes("content") ? await storage.readAll(path) : null;
          const values: Record<string, Value> = {
            path: qualified(path),
            modificationTime: modified,
            length: BigInt(size),
            content,
          };
          yield [names.map((name) => values[name])];
        },
      }),
  }),

  async writer() {
    throw unsupportedOperationError(
      "UNSUPPORTED_FEATURE.WRITE_FOR_BINARY_SOURCE",
      "The binaryFile format can only be read.",
    );
  },
};
