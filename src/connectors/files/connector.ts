import { illegalArgumentError, unsupported } from "../../errors/query-error.js";
import type { Connector } from "../connector.js";
import { fileScan } from "./file-scan.js";
import type { Format } from "./format.js";
import { discoverFileSet, nullableFields, schemaOf, tableFileSet } from "./read.js";
import { checkTypes } from "./registry.js";
import { beginWrite } from "./write.js";

const streams = () => import("./streaming/provider.js");
const sinks = () => import("./streaming/sink.js");

/** Folders of files in one format, in Spark's layout. */
export function fileConnector(format: Format): Connector {
  const description = `${format.name} files`;
  return {
    async load(source, context) {
      const { roots, ...set } = await discoverFileSet(format, source, context);
      const fields = schemaOf(set, context.settings);
      const partitionBy = set.partitionFields.map(({ name }) => name);
      return {
        description,
        schema: fields,
        partitionBy,
        scan: async () => fileScan(set, fields, context),
        write(info) {
          if (roots.length !== 1) throw unsupported("INSERT into a view of several paths");
          return beginWrite(format, { ...info, path: roots[0], fields, partitionBy, options: source.options }, context);
        },
      };
    },

    save({ path, ...target }, context) {
      if (!path) throw illegalArgumentError("_LEGACY_ERROR_TEMP_2047", "Writing files needs a path.");
      return beginWrite(format, { ...target, path }, context);
    },

    readStream: async (source, context) => (await streams()).pathStream(format, source, context),

    async writeStream({ path, ...info }, context) {
      if (!path) throw illegalArgumentError("_LEGACY_ERROR_TEMP_2047", "Writing files needs a path.");
      return (await sinks()).fileSink(format, path, info, context);
    },

    async table(table, context) {
      const { fields, partitionBy } = table;
      checkTypes(format, fields.slice(0, fields.length - partitionBy.length), "read", context.settings);
      const schema = nullableFields(fields);
      return {
        description,
        schema,
        partitionBy,
        scan: async () => fileScan(await tableFileSet(format, table, context), schema, context),
        write: (info) => beginWrite(format, { ...table, ...info, fields: schema }, context),
        async readStream() {
          const folder = { ...table, path: context.storage.resolve(table.path), schema };
          return (await streams()).folderStream(format, folder, context);
        },
        writeStream: async (info) =>
          (await sinks()).fileSink(format, table.path, { ...info, partitionBy, options: table.options }, context),
      };
    },
  };
}
