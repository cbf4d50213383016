import { analysisError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { asNullable, type Field, sameType, structType } from "../../../types/data-type.js";
import { withOptions } from "../../context.js";
import type { StreamProvider } from "../../stream.js";
import { changeSchema } from "../change-feed/change-scan.js";
import { DeltaLog } from "../log/delta-log.js";
import { scanFiles } from "../read/scan.js";
import { sourceOptions } from "./options.js";
import { DeltaSource } from "./source.js";

/** For `spark.readStream`. `schema` is the user's, which can only repeat the table's. */
export async function openStream(log: DeltaLog, given: Options, schema?: readonly Field[]): Promise<StreamProvider> {
  const options = sourceOptions(given);
  const snapshot = await log.latest();
  if (!snapshot || snapshot.schema.length === 0)
    throw analysisError("DELTA_SCHEMA_NOT_SET", `There is no Delta table with columns in ${log.path} yet.`);
  if (schema && !sameType(asNullable(structType(schema)), asNullable(structType(snapshot.schema))))
    throw analysisError("DELTA_READ_SOURCE_SCHEMA_CONFLICT", "The schema that is given is not the Delta table's.");
  const { metadata, origin } = scanFiles([], snapshot, log);
  return {
    format: "delta",
    ...(options.readsChanges
      ? { schema: changeSchema(snapshot) }
      : { schema: snapshot.visibleSchema, metadata, origin }),
    open: async (context) =>
      new DeltaSource(new DeltaLog(log.path, withOptions(context, given)), snapshot, options, context.folder),
  };
}
