import { badRecordsOption, contentFields } from "../../../functions/documents/records.js";
import type { EngineScan, Plan, SqlText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { containsType, type DataType, type Field, structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import { hasEngineNames } from "../column-names.js";
import type { FileContext } from "../context.js";
import { pathList, totalSize } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import { plainCopies } from "../plain/copies.js";
import { allMatch, firstLine, isWorthChecking, proveLaterLines } from "../plain/proof.js";
import { TimeSpelling } from "../plain/times.js";
import { sampleOf } from "../warnings.js";
import { linePattern, shapeOf } from "./plain-lines.js";

/** A scan by DuckDB's reader, which is many times faster than ours. Undefined unless the files are plain. */
export async function engineScan(
  request: ReadRequest,
  options: Options,
  context: FileContext,
): Promise<Plan | undefined> {
  const { files, fileIndex, signal } = request;
  const used = request.used.map((i) => request.fields[i]);
  const stored = contentFields(used, badRecordsOption(options, context.settings));
  const running = { ...context, run: { ...context.run, signal } };
  if (!hasEngineNames(structType(stored)) || stored.some(({ type }) => containsType(type, isUnlike))) return undefined;
  const plain = await plainRecords(files, stored, true, options, running);
  const local = plain && (await plainCopies(files, context, signal));
  if (!plain || !local) return undefined;
  const { times } = plain;
  const scan: EngineScan = {
    description: "JSON files",
    files: files.map(({ path }) => path),
    bytes: totalSize(files),
    reportedRows: plain.records,
    lower(text) {
      const columns = stored.map(
        ({ name, type }) => `${text.string(name)}: ${text.string(namedType(times.scannedType(type), text))}`,
      );
      const parameters = `format = 'newline_delimited', records = true, compression = 'uncompressed', hive_partitioning = false`;
      const names = ["s0", ...stored.slice(1).map((_, i) => `s${i + 1}`)];
      // No record is bad, so the column for bad ones is all NULL.
      const values = used.map((member) =>
        stored.includes(member) ? byPosition(names[stored.indexOf(member)], member.type, 0) : "NULL",
      );
      return {
        from: `read_json(${pathList(local, text)}, ${parameters}, columns = {${columns.join(", ") || "unused: 'JSON'"}}) AS stored(${names})`,
        columns: [...values, "file_index"],
      };
    },
  };
  return times.converted(request.columns, (scanned) => ({ kind: "scan", columns: [...scanned, fileIndex], scan }));
}

/** Whether inference would find nothing in the files beyond these fields. */
export async function fitsAllLines(
  files: readonly DataFile[],
  fields: readonly Field[],
  options: Options,
  context: FileContext,
): Promise<boolean> {
  return (await plainRecords(files, fields, false, options, context)) !== undefined;
}

/** Undefined unless all are plain. */
async function plainRecords(
  files: readonly DataFile[],
  fields: readonly Field[],
  allowsOthers: boolean,
  options: Options,
  context: FileContext,
): Promise<{ records: number; times: TimeSpelling } | undefined> {
  const { settings, run } = context;
  if (!isWorthChecking(files, options, [], run)) return undefined;
  const sample = (await sampleOf(files[0].path, context)).toString();
  const shape = shapeOf(sample.split("\n").slice(0, -1));
  if (!shape) return undefined;
  const times = new TimeSpelling(options, settings, sample);
  const pattern = linePattern(shape, structType(fields), { times, allowsOthers });
  const firstLines = new Set<string>();
  for (const { path } of files) firstLines.add(firstLine(await sampleOf(path, context)));
  if (!allMatch(firstLines, pattern)) return undefined;
  const typed = fields.map(({ name, type }) => name + typeToJson(type));
  const claims = [JSON.stringify([shape, times.key]), ...typed, ...(allowsOthers ? [] : [`only ${typed}`])];
  const later = await proveLaterLines(files, { pattern, ending: "\n", claims }, context);
  return later === undefined ? undefined : { records: later + files.length, times };
}

/** Types that the engine holds in another form than its reader would give. */
function isUnlike(type: DataType): boolean {
  return type.kind === "map" || type.kind === "variant" || (type.kind === "struct" && type.fields.length === 0);
}

function namedType(type: DataType, text: SqlText): string {
  if (type.kind === "array") return `${namedType(type.element, text)}[]`;
  if (type.kind !== "struct") return text.type(type);
  return `STRUCT(${type.fields.map((member) => `${text.identifier(member.name)} ${namedType(member.type, text)}`)})`;
}

/** The engine names the fields of its structs by position. */
function byPosition(sql: string, type: DataType, depth: number): string {
  if (!containsType(type, ({ kind }) => kind === "struct")) return sql;
  if (type.kind === "array")
    return `list_transform(${sql}, lambda e${depth}: ${byPosition(`e${depth}`, type.element, depth + 1)})`;
  const fields = type.kind === "struct" ? type.fields : [];
  const members = fields.map(
    (member, i) => `f${i} := ${byPosition(`struct_extract_at(${sql}, ${i + 1})`, member.type, depth)}`,
  );
  return `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${members.join(", ")}) END`;
}
