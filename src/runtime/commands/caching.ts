import type { Name } from "../../catalog/entries.js";
import { tableNotFound } from "../../catalog/errors.js";
import { unclassifiedError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import { quoteName } from "../../types/type-names.js";
import type { StorageLevel } from "../cache.js";
import { cacheKey, type Run } from "../name-lookup.js";
import { loadTable } from "./catalogs.js";
import { createView } from "./views.js";

const LEVEL_NAME = /^(?:NONE|OFF_HEAP|DISK_ONLY(?:_[23])?|MEMORY_(?:ONLY|AND_DISK)(?:_SER)?(?:_2)?)$/;

export function storageLevelNamed(name = "MEMORY_AND_DISK"): StorageLevel {
  if (!LEVEL_NAME.test(name)) throw unclassifiedError("IllegalArgumentException", `${name} is not a storage level.`);
  const useOffHeap = name === "OFF_HEAP";
  return {
    useDisk: useOffHeap || name.includes("DISK"),
    useMemory: useOffHeap || name.includes("MEMORY"),
    useOffHeap,
    deserialized: name.includes("MEMORY") && !name.includes("SER"),
    replication: Number(/\d$/.exec(name)?.[0] ?? 1),
  };
}

export async function cacheKeyOf(name: Name, run: Run): Promise<string> {
  const key = await findCacheKey(name, run);
  if (!key) throw tableNotFound(name, run.session.catalog.searchPath());
  return key;
}

async function findCacheKey(name: Name, run: Run): Promise<string | undefined> {
  const inPlugin = run.session.catalog.pluginTable(name);
  if (inPlugin) return (await loadTable(inPlugin, {}, run)) && quoteName(inPlugin);
  const entry = run.session.catalog.relation(name);
  return entry && cacheKey(entry);
}

export async function cacheTable(
  { name, lazy, storageLevel, query, text }: CommandOfKind<"cacheTable">,
  run: Run,
): Promise<void> {
  const level = storageLevelNamed(storageLevel?.toUpperCase());
  if (query) await createView({ kind: "createView", name, scope: "session", ifExists: "fail", query, text }, run);
  run.session.cache.persist(await cacheKeyOf(name, run), level);
  if (!lazy) await countRows(name, run);
}

export async function uncacheTable({ name, ifExists }: CommandOfKind<"uncacheTable">, run: Run): Promise<void> {
  run.session.catalog.shared.revision++;
  const key = await (ifExists ? findCacheKey : cacheKeyOf)(name, run);
  if (key) await run.session.cache.unpersist(key);
}

/** Files are listed anew for each query, so only cached rows and the plans of DataFrames' views can be out of date. */
export async function refreshTable({ name }: CommandOfKind<"refreshTable">, run: Run): Promise<void> {
  const { catalog, cache } = run.session;
  const key = await cacheKeyOf(name, run);
  const level = cache.levelOf(key);
  catalog.shared.revision++;
  await cache.unpersist(key);
  if (level) cache.persist(key, level);
}

export async function countRows(name: Name, { session, signal }: Run): Promise<number> {
  const count = { kind: "call", name: ["count"], args: [{ kind: "star" }] } as const;
  const relation = await session.analyze({ kind: "select", input: { kind: "table", name }, items: [count] }, signal);
  return Number((await session.collect(relation, signal))[0][0]);
}
