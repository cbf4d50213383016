import { join } from "node:path";
import { runtimeError } from "../errors/query-error.js";
import { messageOf } from "../storage/errors.js";
import type { Warehouse } from "../storage/local/warehouse.js";
import { type CatalogContents, decodeCatalog, encodeCatalog, type StoredContents } from "./catalog-json.js";

const FILE_NAME = "_catalog.json";
const FORMAT_VERSION = 1;

/** Writes the catalog as a draft, by default beside its file, and gives what puts that in the file's place. */
export function draftCatalogFile(warehouse: Warehouse, contents: CatalogContents, draft?: string): () => void {
  warehouse.checkLock();
  const text = `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...encodeCatalog(contents) }, null, 2)}\n`;
  const adopt = attempt(warehouse, "written", () => warehouse.draft(FILE_NAME, text, draft));
  return () => attempt(warehouse, "written", adopt);
}

export function readCatalogFile(warehouse: Warehouse): CatalogContents | undefined {
  const text = attempt(warehouse, "read", () => warehouse.read(FILE_NAME));
  if (text === undefined) return undefined;
  const stored: (StoredContents & { formatVersion?: unknown }) | null = attempt(warehouse, "read", () =>
    JSON.parse(text),
  );
  if (stored?.formatVersion !== FORMAT_VERSION) {
    const reason = `has format version ${stored?.formatVersion}, and this Emberline reads version ${FORMAT_VERSION}`;
    throw unusable(warehouse, reason);
  }
  if (![stored.databases, stored.relations, stored.functions].every(Array.isArray))
    throw unusable(warehouse, "is incomplete");
  return attempt(warehouse, "read", () => decodeCatalog(stored));
}

function attempt<T>(warehouse: Warehouse, verb: "read" | "written", step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw unusable(warehouse, `cannot be ${verb}: ${messageOf(error)}`);
  }
}

function unusable({ folder }: Warehouse, reason: string) {
  const path = join(folder, FILE_NAME);
  return runtimeError("EMBERLINE_WAREHOUSE_UNUSABLE", `The catalog file ${path} ${reason}.`, { path });
}
