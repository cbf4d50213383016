import { analysisError, QueryError, unsupported } from "../../errors/query-error.js";
import { requireStorableCollations } from "../../types/collation/storing.js";
import { ANY_SRID, containsType, type DataType, type Field, isSpatial, structType } from "../../types/data-type.js";
import { requireTimeTypeFor } from "../../types/datetime/time-of-day.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Format } from "./format.js";

const FORMATS = new Map<string, () => Promise<{ format: Format }>>([
  ["parquet", () => import("./parquet/format.js")],
  ["csv", () => import("./csv/format.js")],
  ["json", () => import("./json/format.js")],
  ["avro", () => import("./avro/format.js")],
  ["orc", () => import("./orc/format.js")],
  ["xml", () => import("./xml/format.js")],
  ["text", () => import("./text.js")],
  ["binaryfile", () => import("./binary-file.js")],
]);

/** Sources that Spark or its usual plug-ins have. */
const REFUSED = new Set("hudi kafka libsvm image console memory rate socket statestore".split(" "));

/** Also takes the class names that Spark knows its own formats by. */
function shortName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(?:org\.apache\.spark\.sql\.(?:execution\.datasources\.)?|com\.databricks\.spark\.)(\w+).*/, "$1");
}

/** Whether Spark knows the name, as it must for ``name.`path` `` to mean files. */
export function isFormatName(name: string): boolean {
  return FORMATS.has(shortName(name)) || REFUSED.has(shortName(name));
}

export function requireFormat(name: string): () => Promise<{ format: Format }> {
  const load = FORMATS.get(shortName(name));
  if (load) return load;
  if (REFUSED.has(shortName(name))) throw unsupported(`the ${shortName(name)} data source`);
  const detail = `There is no data source named ${name}. The formats here are ${[...FORMATS.keys()].join(", ")}.`;
  throw new QueryError("ClassNotFoundException", "DATA_SOURCE_NOT_FOUND", detail, { provider: name });
}

export async function loadFormat(name: string | undefined, settings: Settings): Promise<Format> {
  const load = requireFormat(name ?? settings.overrides["spark.sql.sources.default"] ?? "parquet");
  return (await load()).format;
}

export function checkTypes(format: Format, fields: readonly Field[], use: "read" | "write", settings: Settings): void {
  requireTimeTypeFor(structType(fields), settings);
  if (use === "write") requireStorableCollations(fields, settings);
  const isMisfitShape = (type: DataType) => isSpatial(type) && (!format.holdsShapes || type.srid === ANY_SRID);
  const misfit = fields.find(({ type }) => !format.holds(type, use) || containsType(type, isMisfitShape));
  if (!misfit) return;
  const [columnName, columnType] = [quoteName(misfit.name), quoteType(misfit.type)];
  const detail = `${format.name} files cannot hold the column ${columnName}, which is ${columnType}.`;
  throw analysisError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", detail, { format: format.name, columnName, columnType });
}
