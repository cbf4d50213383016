import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runtimeError } from "../errors/query-error.js";
import type { DataType } from "../types/data-type.js";
import { typeFromJson, typeToJson } from "../types/type-json.js";
import type { Database, SqlRoutine, Table, View } from "./entries.js";

const FILE_NAME = "_catalog.json";
const FORMAT_VERSION = 1;

export interface CatalogContents {
  readonly databases: readonly Database[];
  readonly relations: readonly (Table | View)[];
  readonly functions: readonly SqlRoutine[];
}

/** The members that hold a data type. Users' properties may have these keys too, but their values are strings. */
const TYPE_KEYS = ["type", "returns", "timestampType"];

/** Writes a draft, and gives what puts it in the file's place in one step, so that a crash leaves either one whole. */
export function draftCatalogFile(
  folder: string,
  contents: CatalogContents,
  draft = join(folder, `${FILE_NAME}.new`),
): () => void {
  const replacer = (key: string, value: DataType) =>
    TYPE_KEYS.includes(key) && typeof value === "object" ? { spark: JSON.parse(typeToJson(value)) } : value;
  const text = `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...contents }, replacer, 2)}\n`;
  const path = join(folder, FILE_NAME);
  const attempt = (step: () => void) => {
    try {
      step();
    } catch (error) {
      throw unusable(path, `cannot be written: ${messageOf(error)}`);
    }
  };
  attempt(() => writeFileSync(draft, text, { flush: true }));
  return () => attempt(() => renameSync(draft, path));
}

export function readCatalogFile(folder: string): CatalogContents | undefined {
  const path = join(folder, FILE_NAME);
  if (!existsSync(path)) return undefined;
  const reviver = (key: string, value: { spark?: unknown } | null) =>
    TYPE_KEYS.includes(key) && value?.spark ? typeFromJson(JSON.stringify(value.spark)) : value;
  let stored: (CatalogContents & { formatVersion?: unknown }) | null;
  try {
    stored = JSON.parse(readFileSync(path, "utf8"), reviver);
  } catch (error) {
    throw unusable(path, `cannot be read: ${messageOf(error)}`);
  }
  if (stored?.formatVersion !== FORMAT_VERSION) {
    throw unusable(
      path,
      `has format version ${stored?.formatVersion}, and this Emberline reads version ${FORMAT_VERSION}`,
    );
  }
  if (![stored.databases, stored.relations, stored.functions].every(Array.isArray))
    throw unusable(path, "is incomplete");
  return stored;
}

function unusable(path: string, reason: string) {
  return runtimeError("EMBERLINE_WAREHOUSE_UNUSABLE", `The catalog file ${path} ${reason}.`, { path });
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
