import { illegalArgumentError } from "../../../errors/query-error.js";
import { booleanOption } from "../../../functions/documents/options.js";
import type { FileReadNode, Options } from "../../../plan/relation-node.js";
import { slashed } from "../../../storage/paths.js";
import type { Field } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { StreamProvider } from "../../stream.js";
import { indexOfName } from "../column-names.js";
import type { FileContext } from "../context.js";
import { fileScan } from "../file-scan.js";
import type { Format } from "../format.js";
import { expandGlob, isGlob } from "../glob.js";
import type { DataFile } from "../listing.js";
import { discoverFileSet, pathsOf, schemaOf, withValues } from "../read.js";
import { partitionOf } from "./new-files.js";
import { fileSource } from "./source.js";

export interface WatchedFolder {
  readonly path: string;
  readonly schema: readonly Field[];
  /** Those known so far. A column of the schema that a later file's folder names is taken from there too. */
  readonly partitionBy: readonly string[];
  readonly options: Options;
}

/** For `readStream.load(path)`. */
export async function pathStream(
  format: Format,
  source: Omit<FileReadNode, "kind" | "format">,
  context: FileContext,
): Promise<StreamProvider> {
  const { storage, settings } = context;
  const [written] = pathsOf(source);
  if (written === undefined) throw illegalArgumentError("_LEGACY_ERROR_TEMP_2047", "A stream of files needs a path.");
  const path = storage.absolute(written);
  const infers = format.name.toLowerCase() === "text" || isEnabled(settings, "spark.sql.streaming.schemaInference");
  if (!source.schema && !infers) {
    const detail = "A stream of files needs a schema(), unless spark.sql.streaming.schemaInference is set.";
    throw illegalArgumentError("_LEGACY_ERROR_TEMP_2048", detail);
  }
  const options = { ...source.options, path: undefined };
  // What a pattern matches may yet appear.
  const paths = isGlob(path) && (await expandGlob(path, storage)).length === 0 ? [] : [path];
  const set = await discoverFileSet(format, { paths, schema: source.schema, options }, context);
  const partitionBy = set.partitionFields.map(({ name }) => name);
  return folderStream(format, { path, schema: schemaOf(set, settings), partitionBy, options }, context);
}

export async function folderStream(
  format: Format,
  folder: WatchedFolder,
  analysis: FileContext,
): Promise<StreamProvider> {
  const { metadata, origin } = await scanOf(format, folder, [], analysis);
  return {
    format: format.name.toLowerCase(),
    schema: folder.schema,
    metadata,
    origin,
    open(query) {
      // A table's storage is open in the warehouse, where the query's may not be.
      const context = { ...query, storage: analysis.storage };
      const read = (files: readonly DataFile[]) => scanOf(format, folder, files, context);
      return fileSource(folder.path, folder.options, read, context, query);
    },
  };
}

async function scanOf(format: Format, folder: WatchedFolder, files: readonly DataFile[], context: FileContext) {
  const { settings } = context;
  const { schema, options } = folder;
  const isFlat = booleanOption(options, "recursiveFileLookup", false);
  const parts = files.map((file) => (isFlat ? [] : partitionOf(file, baseOf(folder, file, context))));
  const names = [...new Set([...folder.partitionBy, ...parts.flat().map(({ name }) => name)])];
  const partitionFields = schema.filter(({ name }) => indexOfName(names, name, settings) >= 0);
  const partitioned = files.map((file, i) => {
    const own = parts[i].map(({ name }) => name);
    const partition = partitionFields.map(({ name }) => parts[i][indexOfName(own, name, settings)]?.value ?? null);
    return { ...file, partition };
  });
  const set = {
    format,
    reader: await format.reader(options, context),
    files: withValues(partitioned, partitionFields, options, settings),
    dataFields: schema.filter((member) => !partitionFields.includes(member)),
    partitionFields,
  };
  return fileScan(set, schema, context);
}

/** The folder below which names such as `day=1` are partitions. For a pattern it is the match that holds the file. */
function baseOf({ path, options }: WatchedFolder, file: DataFile, { storage }: FileContext): string {
  if (options.basepath !== undefined) return storage.absolute(options.basepath);
  const depth = slashed(path).split("/").length;
  return isGlob(path) ? slashed(file.path).split("/").slice(0, depth).join("/") : path;
}
