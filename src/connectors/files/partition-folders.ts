import { sameFolder } from "../../storage/errors.js";
import { joinPath } from "../../storage/paths.js";
import type { Storage } from "../../storage/storage.js";

/**
 * Fails if the disk takes one of these partition folders for another that is there already, as `c=us` for `c=US`. Rows
 * would be read back with the other's value, and an overwrite would delete the other's rows.
 */
export async function requireOwnFolders(root: string, folders: Iterable<string>, storage: Storage): Promise<void> {
  const children = new Map<string, string[]>();
  for (const [name, ...rest] of [...folders].filter(Boolean).map((folder) => folder.split("/"))) {
    if (!children.has(name)) children.set(name, []);
    children.get(name)?.push(rest.join("/"));
  }
  if (children.size === 0) return;
  const existing = [];
  for (const name of children.keys()) if (await storage.status(joinPath(root, name))) existing.push(name);
  // Listed second, so that it has any folder that another writer is making just now.
  const listed = existing.length > 0 ? await storage.list(root) : [];
  const spellings = new Set(listed.map(spelling));
  for (const name of existing) {
    if (!spellings.has(spelling(name))) throw sameFolder(name, listed);
    await requireOwnFolders(joinPath(root, name), children.get(name) ?? [], storage);
  }
}

/** The letter case of the column's name does not matter. */
function spelling(folder: string): string {
  return folder.replace(/^[^=]*/, (column) => column.toLowerCase());
}
