import { unclassifiedError } from "../../../errors/query-error.js";
import { parseAvroSchema } from "../../../functions/documents/avro/schema.js";
import type { Options } from "../../../plan/relation-node.js";
import { containsType } from "../../../types/data-type.js";
import type { FileContext } from "../context.js";
import type { Format } from "../format.js";
import { AvroReader } from "./reader.js";
import { avroWriter } from "./writer.js";

export const format: Format = {
  name: "Avro",
  holds: (type) => !containsType(type, ({ kind }) => kind === "calendarInterval" || kind === "variant"),

  async reader(options, context) {
    const given = await givenSchema(options, context);
    return new AvroReader(given === undefined ? undefined : parseAvroSchema(given), options, context);
  },

  writer: async (fields, options, context) => avroWriter(fields, await givenSchema(options, context), options, context),
};

/** The JSON that `avroSchema` holds, or that `avroSchemaUrl` names. */
async function givenSchema({ avroschema, avroschemaurl }: Options, { storage }: FileContext) {
  if (avroschema !== undefined || avroschemaurl === undefined) return avroschema;
  const path = storage.resolve(avroschemaurl);
  const status = await storage.status(path);
  if (!status || status.isFolder) throw unclassifiedError("JavaException", `avroSchemaUrl names no file: ${path}`);
  return String(await storage.readAll(path));
}
